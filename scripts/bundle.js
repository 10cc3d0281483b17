// Bundles the entries into dist/. They share chunks, so a program has one engine and one SplinodeError class.
import { readFileSync } from "node:fs";
import { build } from "esbuild";

const ENTRIES = {
  index: "src/index.ts",
  runtime: "src/runtime.ts",
  cli: "src/cli/main.ts",
  parallel: "src/parallel/browser.ts",
  worker: "src/parallel/browser-worker.ts",
  "parallel.node": "src/parallel/node.ts",
  "worker.node": "src/parallel/node-worker.ts",
};

/** One character a byte: it decodes faster than base64, and gzips smaller. */
const embedWasm = {
  name: "embed-wasm",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ contents: readFileSync(path, "latin1"), loader: "text" })),
};

/** Consoles show a class's name. esbuild's `keepNames` would also rename every closure each time that it is made. */
const nameClasses = {
  name: "name-classes",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/^export class (\w+).*\{$/gm, '$& static name = "$1";'),
      loader: "ts",
    })),
};

/** Returns the paths of the files that left code in the bundles. */
export async function bundle({ minify }) {
  const { metafile } = await build({
    entryPoints: ENTRIES,
    outdir: "dist",
    chunkNames: "chunks/[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    // Comlink's declarations for this module lack a file of code of the same name.
    alias: { "comlink/dist/esm/node-adapter.js": "comlink/dist/esm/node-adapter.mjs" },
    external: ["node:*"],
    minify,
    // Node prints the line that an uncaught error came from.
    lineLimit: minify ? 200 : 0,
    legalComments: "none",
    metafile: true,
    // The core's `.pure.ts` leaves stand in for its SIMD ones.
    resolveExtensions: [".pure.ts", ".ts", ".js"],
    plugins: [embedWasm, nameClasses],
  });
  return Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  );
}
