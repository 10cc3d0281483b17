// A sweep on two workers, against a loop on the main thread. Both keep every Solution.
import { compile } from "splinode";
import { sweep } from "splinode/parallel";
import { hardProblems } from "../problems/boundary.js";
import { duration, table, times } from "../report/format.js";
import { faster } from "../report/targets.js";
import { sink, time, typical } from "../timing.js";

/** A sweep has as many members as the loop solves in this many milliseconds. */
const LENGTH = 1200;
const ROUNDS = 3;

const lorenz = {
  equations: ["x' = 10*(y - x)", "y' = x*(r - z) - y", "z' = x*y - 8/3*z"],
  conditions: "x(0) = y(0) = z(0) = 1",
  interval: [0, 100],
  parameters: { r: 28 },
};
const swirl = hardProblems.find(({ name }) => name === "cash-33").problem;

/** The label, the problem, the parameter that varies a little, and the options. */
const SWEEPS = {
  boundary: ["Cash 33", swirl, "eps", {}],
  "end-points": ["Lorenz, last state by `keep`", lorenz, "r", { keep: [100] }],
  splines: ["Lorenz, whole splines", lorenz, "r", {}],
};

export const cases = Object.keys(SWEEPS);

async function elapsed(work) {
  sink.result = undefined;
  globalThis.gc();
  const start = performance.now();
  sink.result = await work();
  return performance.now() - start;
}

export async function measure(name) {
  const [label, problem, varied, options] = SWEEPS[name];
  const model = compile(problem);
  const members = Math.ceil(LENGTH / (await time(() => model.solve(options))));
  const sets = Array.from({ length: members }, (_, k) => ({
    [varied]: problem.parameters[varied] * (1 + (0.05 * k) / members),
  }));
  const [sweeps, loops] = [[], []];
  for (let round = 0; round <= ROUNDS; round++) {
    sweeps.push(await elapsed(() => sweep(model, sets, { ...options, workers: 2 })));
    const failed = sink.result.find(({ error }) => error);
    if (failed) throw failed.error;
    if (round < ROUNDS)
      loops.push(await elapsed(() => sets.map((parameters) => model.solve({ ...options, parameters }))));
  }
  const loop = typical(loops);
  return { label, members, loop, first: loop / sweeps[0], later: loop / typical(sweeps.slice(1)) };
}

export function report(results) {
  const rows = Object.values(results);
  const cells = ({ label, members, loop, first, later }) => [
    label,
    members,
    duration(loop),
    times(first),
    times(later),
  ];
  return {
    tables: { sweep: table(["sweep", "members", "loop", "first sweep", "later sweeps"], rows.map(cells)) },
    targets: rows.map(({ label, first }) => faster(`first sweep on two workers: ${label}`, 1.7, "a loop", first)),
  };
}
