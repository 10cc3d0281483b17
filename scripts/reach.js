import { buildSync } from "esbuild";

/** An entry and every file that it imports, however indirectly. `options` are esbuild's. */
export function filesReachedBy(entry, options) {
  const { metafile } = buildSync({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    ignoreAnnotations: true,
    format: "esm",
    logLevel: "error",
    ...options,
  });
  return Object.keys(metafile.inputs);
}
