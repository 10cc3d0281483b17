// Time and memory against the number of steps, and memory against the number of solves.
import { setTimeout } from "node:timers/promises";
import { compile } from "splinode";
import { collocation, sine } from "../../examples/paper-problems.js";
import { duration, rounded, table } from "../report/format.js";
import { target } from "../report/targets.js";
import { batchOf, sink, time } from "../timing.js";

const PROBLEMS = { initial: sine.problem, boundary: collocation[2].problem };
const STEPS = ["1e4", "1e5"];
const REPEATS = 1e5;

export const cases = Object.keys(PROBLEMS).flatMap((kind) => STEPS.map((steps) => `${kind}-${steps}`));

/** The API does not show the core's memory, so it is noted as the core starts. Gives a function for its size. */
function watchCore() {
  let memory;
  WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(...given) {
      super(...given);
      memory ??= this.exports.memory;
    }
  };
  return () => memory.buffer.byteLength;
}

/** In the typed arrays that are alive. Dead ones are freed on another thread, a little after a collection. */
async function arrayBytes() {
  globalThis.gc();
  await setTimeout(100);
  return process.memoryUsage().arrayBuffers;
}

export async function measure(name) {
  const [kind, steps] = name.split("-");
  const coreBytes = watchCore();
  const model = compile(PROBLEMS[kind]);
  const repeat = batchOf(() => model.solve());
  repeat(REPEATS / 100);
  const settled = coreBytes();
  repeat(REPEATS);
  const leaked = coreBytes() - settled;

  const work = () => model.solve({ degree: 7, steps: Number(steps) });
  const before = await arrayBytes();
  sink.result = work();
  const bytes = coreBytes() + (await arrayBytes()) - before;
  return { kind, steps, leaked, bytes, time: await time(work) };
}

const megabytes = (bytes) => `${rounded(bytes / 1e6)} MB`;

export function report(results) {
  const rows = Object.values(results);
  const cells = ({ kind, steps, time, bytes }) => [`${kind} value`, steps, duration(time), megabytes(bytes)];
  const linear = (kind, field, noun) => {
    const [few, many] = STEPS.map((steps) => results[`${kind}-${steps}`]?.[field]);
    return target(`${kind} value, ${noun} of 1e5 steps`, "at most 12× that of 1e4", many / few, (ratio) => ratio <= 12);
  };
  const largest = results["boundary-1e5"]?.bytes;
  const leaked = Math.max(...rows.map((row) => row.leaked));
  return {
    tables: { scaling: table(["problem", "steps", "time", "memory"], rows.map(cells)) },
    targets: [
      ...Object.keys(PROBLEMS).flatMap((kind) => [linear(kind, "time", "time"), linear(kind, "bytes", "memory")]),
      target("boundary value, memory of 1e5 steps", "at most 100 MB", largest, (bytes) => bytes <= 1e8, megabytes),
      target("growth of the core's memory over 1e5 solves", "none", leaked, (bytes) => bytes === 0, megabytes),
    ],
  };
}
