// Boundary value problems against SciPy's solve_bvp. None of the JavaScript peers solves them.
import { compare } from "../precision.js";
import { hardProblems, paperProblems } from "../problems/boundary.js";
import { curvesOf, detailOf, lossesOf, matchTable, ratioOf } from "../report/matches.js";
import { faster, geometricMean } from "../report/targets.js";
import { wanted } from "../settings.js";
import { splinode } from "../solvers/javascript.js";
import { native } from "../solvers/native.js";

const problems = [...paperProblems, ...hardProblems];
const FIRST_MESHES = ["11-nodes", "101-nodes", "1001-nodes"];

export const cases = problems.map(({ name }) => name);
export const detail = detailOf;

export function measure(name, { SciPy }) {
  const entry = problems.find((problem) => problem.name === name);
  const read = (solution) => solution.sample(entry.points).re;
  const solvers = [splinode(entry.problem, "wasm", read)];
  if (wanted("pure TS")) solvers.push(splinode(entry.problem, "ts", read));
  if (SciPy) solvers.push(native("solve_bvp", SciPy, FIRST_MESHES, entry));
  return compare(solvers, entry.reference);
}

export function report(results) {
  const ratio = ({ name }) => ratioOf(results[name], "solve_bvp");
  return {
    tables: { boundary: matchTable(problems, results) },
    plots: { boundary: curvesOf(problems, results) },
    losses: lossesOf(problems, results),
    targets: [
      ...paperProblems.map((problem) => faster(problem.label, 200, "solve_bvp", ratio(problem))),
      faster("nonlinear and layer problems, geometric mean", 50, "solve_bvp", geometricMean(hardProblems.map(ratio))),
    ],
  };
}
