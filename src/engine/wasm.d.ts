/** The build embeds a .wasm file as a string with one character a byte. */
declare module "*.wasm" {
  const bytes: string;
  export default bytes;
}
