import { distance, partsOf } from "../support.js";

/** Places on a piece that no rule of the solver shares. */
const PLACES = [0, 0.043, 0.21, 0.47, 0.69, 0.93];
const MOST_PIECES = 300;

/** The largest error of any quantity, relative to that quantity's size, at points that follow the mesh into its layers. */
export function trueError(solution, exact) {
  const { knots } = solution;
  const points = [knots.at(-1)];
  for (let i = 0; i + 1 < knots.length; i += Math.ceil(knots.length / MOST_PIECES))
    points.push(...PLACES.map((t) => knots[i] + t * (knots[i + 1] - knots[i])));
  const errors = Object.entries(exact).map(([of, f]) => {
    const size = Math.max(...points.flatMap((x) => partsOf(f(x)).map(Math.abs)));
    return Math.max(...points.map((x) => distance(solution.at(x, of), f(x)))) / size;
  });
  return Math.max(...errors);
}
