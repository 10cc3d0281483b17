/** The build embeds a .wasm file as text, which scripts/embed.js encodes. */
declare module "*.wasm" {
  export function bytes(): Uint8Array<ArrayBuffer>;
}
