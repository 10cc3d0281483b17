/** Emits WebAssembly for an image once it has run enough to repay that, and puts it where the core can call it. */
import { Routine } from "../../../assembly/series/layout";
import type { Engine } from "../engine.js";
import type { Image } from "../image.js";
import { assemble, call, type FunctionDefinition, local, ValueType } from "./assembler.js";
import { Cells, Globals } from "./cells.js";
import { emitTask, IMPORTS } from "./recurrences.js";
import { schedule } from "./schedule.js";

/** Emitting an instruction takes about as long as interpreting it this many times. */
const RUNS_TO_REPAY = 800;
/** Compiling any module takes about as long as interpreting this many instructions. */
const FIXED_COST = 100_000;
/** Past this many instructions times orders, emitting would stall a solve for a second or more. */
const MAX_INSTRUCTIONS = 60_000;
/** Operations in one function. The optimising compiler's time grows faster than that. */
const FUNCTION_LENGTH = 4000;
/** The function table is a ring of blocks, one an image, so that code which is no longer used can be collected. */
const BLOCKS = 64;
const BLOCK_SIZE = 12;

const owners: Image[] = [];
let nextBlock = 0;

function lengthOf({ words, below, routines }: Image): number {
  return routines.reduce(
    (sum, { address }) => sum + words[below + address + Routine.Instructions] * words[below + address + Routine.Orders],
    0,
  );
}

function emit(engine: Engine, image: Image): unknown[] {
  const word = (address: number): number => image.words[image.below + address];
  const functions: FunctionDefinition[] = [];
  const globals = new Globals();
  image.routines.forEach(({ address, temporaries: { from, to } }, index) => {
    const isTemporary = (at: number): boolean => at >= from && at < to;
    const cells = new Cells(image.below, isTemporary, globals);
    const tasks = schedule(word, address, isTemporary);
    for (let k = 0; k < word(address + Routine.Orders); k++) {
      for (const task of tasks) {
        if (cells.length > FUNCTION_LENGTH) cells.close();
        emitTask(cells, task, k);
      }
    }
    cells.close();
    const parts = cells.functions;
    const body = parts.map((_, part) => call(IMPORTS.length + functions.length + part, local.get(0)));
    const entry =
      parts.length === 1
        ? (parts.pop() as FunctionDefinition)
        : { params: [ValueType.i32], results: [], locals: [], body };
    functions.push(...parts, { ...entry, exportAs: `${index}` });
  });
  const bytes = assemble(IMPORTS, globals.list, functions);
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { core: { ...engine.core } });
    return image.routines.map((_, index) => exports[index]);
  } catch (error) {
    // A browser may refuse to compile a large module on its main thread. The interpreter gives the same results.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/**
 * Counts `runs` more runs of an image's routines, and points a frame at their emitted code if there is any. Another
 * solve may take the image's block, so a frame is accelerated again after any callback.
 */
export function accelerate(engine: Engine, image: Image, frame: number, runs: number): void {
  if (engine.name !== "wasm") return;
  if (!image.emitted) {
    image.runs += runs;
    if (image.runs < RUNS_TO_REPAY) return;
    const length = lengthOf(image);
    if ((image.runs - RUNS_TO_REPAY) * length < FIXED_COST) return;
    image.emitted = length <= MAX_INSTRUCTIONS ? emit(engine, image) : [];
  }
  const { emitted, routines } = image;
  if (emitted.length === 0) return;
  if (image.block === undefined || owners[image.block] !== image) {
    const { table } = engine.core as unknown as { table: WebAssembly.Table };
    if (owners.length === 0) table.grow(BLOCKS * BLOCK_SIZE);
    image.block = nextBlock++ % BLOCKS;
    owners[image.block] = image;
    for (let index = 0; index < emitted.length; index++)
      table.set(1 + image.block * BLOCK_SIZE + index, emitted[index]);
  }
  for (let index = 0; index < routines.length; index++) {
    engine.heap[frame + routines[index].address + Routine.Emitted] = 1 + image.block * BLOCK_SIZE + index;
  }
}
