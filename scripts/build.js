import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import { build } from "esbuild";

const { error } = await asc.main([], { stdout: process.stdout, stderr: process.stderr });
if (error) throw error;

/** One character a byte: it decodes faster than base64, and gzips smaller. */
const embedWasm = {
  name: "embed-wasm",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ contents: readFileSync(path, "latin1"), loader: "text" })),
};

await build({
  entryPoints: ["src/index.ts"],
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2022",
  // The core's `.pure.ts` leaves stand in for its SIMD ones.
  resolveExtensions: [".pure.ts", ".ts", ".js"],
  plugins: [embedWasm],
});

if (existsSync("src/cli/main.ts")) {
  await build({
    entryPoints: { cli: "src/cli/main.ts" },
    outdir: "dist",
    bundle: true,
    platform: "node",
    format: "esm",
    target: "es2022",
    banner: { js: "#!/usr/bin/env node" },
    resolveExtensions: [".pure.ts", ".ts", ".js"],
    plugins: [embedWasm],
  });
}
