// Compiles assembly/ into dist/core.wasm, with the options in asconfig.json.
import asc from "assemblyscript/asc";

/**
 * Picks the standard library's compact exp, log and pow, whose table-driven twins add 8 kB that do not compress.
 * The `shrinkLevel` option would do that too, but it also curbs inlining, which slows the solvers by a third.
 */
class CompactMath {
  afterParse() {
    this.program.options.shrinkLevelHint = 1;
  }
}

export async function compileCore() {
  const { error } = await asc.main([], { stdout: process.stdout, stderr: process.stderr, transforms: [CompactMath] });
  if (error) throw error;
}
