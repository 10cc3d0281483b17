import { compile, SplinodeError } from "splinode";
import { sweep } from "splinode/parallel";

/** y = 1/(1 + k x), which has a pole inside the interval for k = -2. */
export async function sweepDecay() {
  const model = compile({ equations: "y' = -k*y^2", conditions: "y(0) = 1", interval: [0, 1], parameters: { k: 1 } });
  let progress;
  const onProgress = (latest) => {
    progress = latest;
  };
  const sets = [1, 3, -2, 4].map((k) => ({ k }));
  const results = await sweep(model, sets, { workers: 2, onProgress });
  return {
    engine: results[0].solution.stats.engine,
    values: results.map(({ solution, error }) => (error instanceof SplinodeError ? error.code : solution.at(1))),
    progress,
  };
}

/** Minutes of work, stopped as soon as any of it is done. */
export function abortSweep() {
  const model = compile({
    equations: "y'' = -k*sin(y)",
    conditions: "y(0) = 1, y'(0) = 0",
    interval: [0, 2e4],
    parameters: { k: 1 },
  });
  const controller = new AbortController();
  const options = { workers: 2, keep: [2e4], signal: controller.signal, onProgress: () => controller.abort() };
  return sweep(model, Array(5000).fill({ k: 1 }), options).catch((error) => error.code);
}
