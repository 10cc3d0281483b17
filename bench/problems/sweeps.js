// Many solves of one model, as a loop on the main thread and as a sweep on two workers. Both keep every Solution.
import { compile } from "splinode";
import { sweep } from "splinode/parallel";
import { hardProblems } from "./boundary.js";

const lorenz = {
  equations: ["x' = 10*(y - x)", "y' = x*(r - z) - y", "z' = x*y - 8/3*z"],
  conditions: "x(0) = y(0) = z(0) = 1",
  interval: [0, 100],
  parameters: { r: 28 },
};
const swirl = hardProblems.find(({ name }) => name === "cash-33").problem;

/** `varied` is the parameter that differs a little between the members. */
export const sweeps = {
  boundary: { label: "Cash 33", problem: swirl, varied: "eps", options: {} },
  "end-points": { label: "Lorenz, last state by `keep`", problem: lorenz, varied: "r", options: { keep: [100] } },
  splines: { label: "Lorenz, whole splines", problem: lorenz, varied: "r", options: {} },
};

/** Each way solves all members, and gives the milliseconds that it took. */
export function waysFor(name, members) {
  const { problem, varied, options } = sweeps[name];
  const model = compile(problem);
  const sets = Array.from({ length: members }, (_, k) => ({
    [varied]: problem.parameters[varied] * (1 + (0.05 * k) / members),
  }));
  const timed = (work) => async () => {
    globalThis.gc?.();
    const start = performance.now();
    const results = await work();
    const elapsed = performance.now() - start;
    const failed = results.find(({ error }) => error);
    if (failed) throw failed.error;
    return elapsed;
  };
  return {
    loop: timed(() => sets.map((parameters) => model.solve({ ...options, parameters }))),
    sweep: timed(() => sweep(model, sets, { ...options, workers: 2 })),
  };
}
