import { loadModel, loadSolution } from "splinode/runtime";

export function solveSaved(saved) {
  const solution = loadModel(saved).solve({ parameters: { k: 3 } });
  return { engine: solution.stats.engine, value: loadSolution(JSON.stringify(solution)).at(1) };
}
