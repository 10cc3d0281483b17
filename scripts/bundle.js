// Bundles the entries into dist/. They share chunks, so a program has one engine and one SplinodeError class.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { minifySync } from "rolldown/utils";
import { embed } from "./embed.js";
import { internalNames } from "./internal-names.js";
import { prune } from "./prune.js";

const ENTRIES = {
  index: "src/index.ts",
  runtime: "src/runtime.ts",
  "runtime.node": "src/runtime.node.ts",
  fallback: "src/fallback.ts",
  cli: "src/cli/main.ts",
  parallel: "src/parallel/browser.ts",
  worker: "src/parallel/browser-worker.ts",
  "parallel.node": "src/parallel/node.ts",
  "worker.node": "src/parallel/node-worker.ts",
};

const embedWasm = {
  name: "embed-wasm",
  setup: (bundler) => bundler.onLoad({ filter: /\.wasm$/ }, ({ path }) => ({ contents: embed(readFileSync(path)) })),
};

const PURE_CORE = "dist/pure-core.cjs";

/**
 * dist/fallback.js holds the pure core, and other entries import that file itself. In a shared chunk, whose name is not
 * known to `sideEffects` in package.json, its one statement would be dropped by users' bundlers.
 */
const linkFallback = {
  name: "link-fallback",
  setup(bundler) {
    bundler.onResolve({ filter: /\/fallback\.js$/ }, () => ({ path: "./fallback.js", external: true }));
    bundler.onResolve({ filter: /\/pure-core\.js$/ }, () => ({ path: resolve(PURE_CORE) }));
  },
};

/** The classes that users see. esbuild's `keepNames` would also rename every closure each time that it is made. */
const PUBLIC_CLASS = /^export class (SplinodeError|CompiledModel|SplineSolution)\b.*\{$/gm;
/** Chunks are cut by which entries reach a file. As every entry then reaches the loaders, the runtime is one chunk. */
const REACH_RUNTIME = `\nimport ${JSON.stringify(resolve("src/saved/load.ts"))};`;

const adjustSource = {
  name: "adjust-source",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const source = readFileSync(path, "utf8").replace(PUBLIC_CLASS, '$& static name = "$1";');
      const isEntry = Object.values(ENTRIES).some((entry) => resolve(entry) === path);
      const fallback = path === resolve(ENTRIES.cli) ? '\nimport "./fallback.js";' : "";
      return { contents: isEntry ? source + REACH_RUNTIME + fallback : source, loader: "ts" };
    }),
};

/** Node prints the line that an uncaught error came from, here a whole bundle, unless these words are on it. */
const QUIET = "//node-do-not-add-exception-line";

/** A second pass, since Oxc's output gzips 5% smaller than esbuild's. */
function squeeze(path) {
  const { code, errors } = minifySync(path, readFileSync(path, "utf8"), {
    module: true,
    compress: { target: "es2022" },
  });
  if (errors.length > 0) throw new Error(`${path}: ${errors[0].message}`);
  // Past the shebang, the only line breaks left are inside strings.
  writeFileSync(path, `${code.trimEnd().replace(/(?<!^#!\S+ node)\n/g, "\\n")}${QUIET}\n`);
}

/** Returns the paths of the files that left code in the bundles. */
export async function bundle({ minify }) {
  const common = {
    bundle: true,
    target: "es2022",
    minify,
    legalComments: "none",
    // The core's `.pure.ts` leaves stand in for its SIMD ones.
    resolveExtensions: [".pure.ts", ".ts", ".js"],
  };
  await build({ ...common, entryPoints: ["src/engine/pure-core.ts"], outfile: PURE_CORE, format: "cjs" });
  const { metafile } = await build({
    ...common,
    entryPoints: ENTRIES,
    outdir: "dist",
    chunkNames: "chunks/[hash]",
    splitting: true,
    format: "esm",
    alias: {
      // Comlink's declarations for this module lack a file of code of the same name.
      "comlink/dist/esm/node-adapter.js": "comlink/dist/esm/node-adapter.mjs",
      // Only the parser's factory is used, and the whole entry would bring a few unrelated functions along.
      "mathjs/number": "./node_modules/mathjs/lib/esm/expression/parse.js",
    },
    external: ["node:*"],
    mangleProps: minify ? new RegExp(`^(${internalNames().join("|")})$`) : undefined,
    metafile: true,
    logOverride: { "ignored-bare-import": "silent" },
    plugins: [embedWasm, linkFallback, adjustSource, prune],
  });
  if (minify) Object.keys(metafile.outputs).forEach(squeeze);
  return Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  );
}
