// Problems of the DETEST set (Hull, Enright, Fellen and Sedgwick), all on [0, 20]. A1 to A4 are among the closed forms.
// Values in digits are from mpmath's odefun in 22-digit arithmetic.
import { compile } from "splinode";
import { describe, expect, test } from "vitest";
import { distance, ENGINES } from "../support.js";
import { kepler } from "./closed-forms.js";
import { range } from "./shorthand.js";

const { cos, exp, PI, sin, sqrt } = Math;
const banded = (n, entry) => range(n).map((j) => range(n).map((k) => entry(j - k, k)));
const chain = (A, end) => [["y' = A*y", "y(0) = first"], [end], 100, { A, first: range(A.length).map((k) => +!k) }];
const factorial = (k) => (k > 0 ? k * factorial(k - 1) : 1);

/** The last member of a decay chain holds all that the others have lost. */
const withRest = (amounts) => [...amounts, amounts.reduce((rest, amount) => rest - amount, 1)];

/** Diffusion along n cells, as a sum over its sine modes. */
function diffusion(n) {
  const angles = range(n).map((m) => ((m + 1) * PI) / (n + 1));
  const at = (j) => angles.reduce((sum, a) => sum + sin(a) * sin((j + 1) * a) * exp(40 * (cos(a) - 1)), 0);
  const A = banded(n, (offset) => [-2, 1][Math.abs(offset)] ?? 0);
  return chain(
    A,
    range(n).map((j) => (2 * at(j)) / (n + 1)),
  );
}

const orbit = (e) => [
  [["x'' = -x/(x^2 + y^2)^1.5", "y'' = -y/(x^2 + y^2)^1.5"], "x(0) = 1 - e, y(0) = x'(0) = 0, y'(0) = speed"],
  kepler(e, 20),
  250,
  { e, speed: sqrt((1 + e) / (1 - e)) },
];

// biome-ignore format: a table
const PROBLEMS = Object.entries({
  A5: [["y' = (y - t)/(y + t)", "y(0) = 4"], [-0.7887826688964014], 25],
  B1: [[["u' = 2*(u - u*v)", "v' = -(v - u*v)"], "u(0) = 1, v(0) = 3"], [0.6761876008576607, 0.186081609964003], 120],
  B2: [[["u' = v - u", "v' = u - 2*v + w", "w' = v - w"], "u(0) = 2, v(0) = 0, w(0) = 1"],
    [1 + exp(-20) / 2, 1, 1 - exp(-20) / 2], 30],
  B3: [[["u' = -u", "v' = u - v^2", "w' = v^2"], "u(0) = 1, v(0) = w(0) = 0"],
    [exp(-20), 0.05257228022048513, 0.9474277177183613], 35],
  B4: [[["u' = -v - u*w/hypot(u, v)", "v' = u - v*w/hypot(u, v)", "w' = u/hypot(u, v)"], "u(0) = 3, v(0) = w(0) = 0"],
    [(2 + cos(20)) * cos(20), (2 + cos(20)) * sin(20), sin(20)], 70],
  B5: [[["u' = v*w", "v' = -u*w", "w' = -0.51*u*v"], "u(0) = 0, v(0) = w(0) = 1"],
    [-0.9396570798729204, -0.3421177754000749, 0.7414126596199953], 70],
  C1: chain(banded(10, (offset, k) => (k < 9 && [-1, 1][offset]) || 0),
    withRest(range(9).map((k) => (exp(-20) * 20 ** k) / factorial(k)))),
  C2: chain(banded(10, (offset, k) => (k < 9 && [-k - 1, k + 1][offset]) || 0),
    withRest(range(9).map((k) => exp(-20) * (1 - exp(-20)) ** k))),
  C3: diffusion(10),
  C4: diffusion(51),
  D1: orbit(0.1), D2: orbit(0.3), D3: orbit(0.5), D4: orbit(0.7), D5: orbit(0.9),
  E1: [["y'' + y'/(t + 1) + (1 - 0.25/(t + 1)^2)*y = 0", "y(0) = c*sin(1), y'(0) = c*(cos(1) - sin(1)/2)"],
    [sqrt(2 / PI / 21) * sin(21)], 35, { c: sqrt(2 / PI) }],
  E2: [["y'' = (1 - y^2)*y' - y", "y(0) = 2, y'(0) = 0"], [2.008149762174949], 140],
  E3: [["y'' = y^3/6 - y + 2*sin(2.78535*t)", "y(0) = y'(0) = 0"], [-0.1004178858647241], 90],
  E4: [["y'' = 0.032 - 0.4*y'^2", "y(0) = 30, y'(0) = 0"], [33.95091444646556], 15],
  E5: [["y'' = sqrt(1 + y'^2)/(25 - t)", "y(0) = y'(0) = 0"], [14.11797390542625], 15],
});

describe.each(ENGINES)("on %s", (engine) => {
  test.each(PROBLEMS)(
    "DETEST %s ends at its known value",
    (name, [[equations, conditions], end, steps, parameters]) => {
      const model = compile({ equations, conditions, interval: [0, 20], parameters });
      const size = Math.max(...end.flat().map(Math.abs));
      // An error in an orbit's energy is an error in its period, and grows with every turn.
      const gain = name.startsWith("D") ? 200 : 10;
      for (const tolerance of [1e-6, 1e-10, 1e-13]) {
        const solution = model.solve({ engine, tolerance });
        const found = solution.unknowns.map((unknown) => solution.at(20, unknown));
        expect(distance(found, end) / size, `at ${tolerance}`).toBeLessThan(gain * tolerance);
        expect(solution.stats.steps).toBeLessThanOrEqual(steps);
      }
    },
  );
});
