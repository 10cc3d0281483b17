// Solutions that are flat, tiny, huge, far away, narrow or weakly singular.
import { describe, expect, test } from "vitest";
import { ENGINES, relativeError } from "../support.js";
import { range, solverOn } from "./shorthand.js";

const { cos, exp, expm1, PI, sin, sqrt } = Math;
const primed = (count) => `y${"'".repeat(count)}`;
/** The mean of sin(x)^1000, which is the central binomial coefficient over 2^1000. */
const MEAN_POWER = range(500).reduce((product, k) => (product * (2 * k + 1)) / (2 * k + 2), 1);
/** J_n, as the mean of cos(n t - x sin t) over a period. */
const bessel = (n) => (x) => range(64, (k) => (k * PI) / 32).reduce((sum, t) => sum + cos(n * t - x * sin(t)), 0) / 64;

// biome-ignore format: a table
const SOLUTIONS = [
  ["a start as flat as x^41", "y' = 41*x^40", "y(0) = 0", [0, 1], (x) => x ** 41, 200],
  ["a flat start with feedback", "y' = x^10*(1 + y)", "y(0) = 0", [0, 1], (x) => expm1(x ** 11 / 11), 100],
  ["a start in underflow", "y' = 2*exp(-1/x^2)/x^3", "y(0.01) = 0", [0.01, 2], (x) => exp(-1 / x ** 2), 400],
  ["an equilibrium", "y' = y*(1 - y)", "y(0) = 1", [0, 1e6], () => 1, 1],
  ["a departure from 1e-30", "y' = y*(1 - y)", "y(0) = 1e-30", [0, 200], (x) => 1 / (1 + 1e30 * exp(-x)), 80],
  ["an unknown that is only rounding", ["u' = -u", "v' = u - exp(-x)"], "u(0) = 1, v(0) = 0", [0, 10], (x) => exp(-x), 30],
  ["a decay to underflow, beside a switch", "y' = -abs(y)", "y(0) = 1", [0, 2000], (x) => exp(-x), 300],
  ["a fast decay to nothing", "y' = -1e9*y", "y(0) = 1", [0, 10], (x) => exp(-1e9 * x), 300],
  ["growth to the edge of overflow", "y' = y", "y(0) = 1", [0, 709], exp, 300],
  ["a huge value at a weak singularity", "y' = sqrt(x)*y", "y(0) = 1e200", [0, 1], (x) => 1e200 * exp(x ** 1.5 / 1.5), 100],
  ["an interval far from 0", "y'' = -y", "y(1e15) = 0, y'(1e15) = 1", [1e15, 1e15 + 50], (x) => sin(x - 1e15), 30],
  ["a tiny interval", "y' = -1e200*y", "y(0) = 1", [0, 1e-199], (x) => exp(-1e200 * x), 8],
  ["a vast interval", "y'' = -1e-200*y", "y(0) = 1, y'(0) = 0", [0, 1e101], (x) => cos(1e-100 * x), 8],
  ["order 20", `${primed(20)} = y`, range(20, (d) => `${primed(d)}(0) = 1`), [0, 10], exp, 10],
  ["a root at the start", "y' = sqrt(x)", "y(0) = 0", [0, 1], (x) => x ** 1.5 / 1.5, 150],
  ["a root at each end", "y' = sqrt(1 - x^2)", "y(-1) = 0", [-1, 1],
    (x) => (x * sqrt(1 - x * x) + Math.asin(x) + PI / 2) / 2, 150],
  ["a root on the way", "y' = cbrt(x)", "y(-1) = 0.75", [-1, 2], (x) => 0.75 * Math.abs(x) ** (4 / 3), 150],
  ["a logarithm at the start", "y' = log(x)", "y(0) = 0", [0, 1], (x) => x && x * Math.log(x) - x, 150],
  ["0/0 at the start", "y' = sin(x)/x - y", "y(0) = 0", [0, 0.5], sincResponse, 80],
  ["the Lane-Emden start", "y'' + 2/x*y' + y^5 = 0", "y(0) = 1, y'(0) = 0", [0, 10], (x) => 1 / sqrt(1 + x * x / 3), 100],
  ["Bessel's equation of order 0", "x*y'' + y' + x*y = 0", "y(0) = 1, y'(0) = 0", [0, 10], bessel(0), 100],
  ["Bessel's equation of order 1", "x^2*y'' + x*y' + (x^2 - 1)*y = 0", "y(0) = 0, y'(0) = 0.5", [0, 10], bessel(1), 100],
  ["Legendre's equation from its pole", "(1 - x^2)*y'' - 2*x*y' + 6*y = 0", "y(1) = 1, y'(1) = 3", [0, 1],
    (x) => 1.5 * x * x - 0.5, 100],
];

/** The power series of y' = sin(x)/x - y with y(0) = 0. */
function sincResponse(x) {
  let [sum, coefficient, sine] = [0, 0, 1];
  for (let k = 0; k < 30; k++) {
    coefficient = ((k % 2 ? 0 : sine) - coefficient) / (k + 1);
    if (k % 2 === 0) sine /= -(k + 2) * (k + 3);
    sum += coefficient * x ** (k + 1);
  }
  return sum;
}

// biome-ignore format: a table
const PULSES = [
  ["1e6*exp(-((x - 5)/1e-6)^2)", 1000, sqrt(PI)],
  ["1e4*sech((x - 5)/1e-4)^2", 10, 2],
  ["1e4*exp(-abs(x - 5)*1e4)", 10, 2],
  ["100*(tanh((x - 5)*1e4) - tanh((x - 5.01)*1e4))", 10, 2],
  ["1/(1 + exp(-1000*(x - 5))) - 1/(1 + exp(-1000*(x - 5.1)))", 10, 0.1],
  ["1e-6/((x - 5)^2 + 1e-12)", 10, 2 * Math.atan(5e6)],
  ["1e3/(1 + ((x - 5)/1e-3)^2)^3", 10, (3 * PI) / 8],
  ["1e3/(1 + ((x - 5)/1e-3)^8)", 10, PI / 4 / sin(PI / 8)],
  ["sin(x)^1000", 10 * PI, 10 * PI * MEAN_POWER],
  ["((1 - cos(x))/2)^500", 10 * PI, 10 * PI * MEAN_POWER],
  ["1e3*sum(exp(-((x*[1, 1] - [3, 5])/1e-3).^2))", 10, 2 * sqrt(PI)],
];

describe.each(ENGINES)("on %s", (engine) => {
  const run = solverOn(engine);

  test.each(SOLUTIONS)("%s is solved to the tolerance", (_, equations, conditions, interval, exact, steps) => {
    const solution = run(equations, conditions, interval);
    expect(relativeError(solution, exact)).toBeLessThan(1e-10);
    expect(solution.stats.steps).toBeLessThanOrEqual(steps);
  });

  test.each(PULSES)("the narrow pulse %s is not stepped over", (pulse, end, area) => {
    for (const tolerance of [1e-3, 1e-6, 1e-10, 1e-14]) {
      const solution = run(`y' = ${pulse}`, "y(0) = 1", [0, end], { tolerance });
      expect(Math.abs(solution.at(end) / (1 + area) - 1), `at ${tolerance}`).toBeLessThan(10 * tolerance + 1e-12);
    }
  });

  test("a particle does not pass through a steep wall", () => {
    const particle = run("y'' = 12*(1e-3/y)^12/y", "y(0) = 5, y'(0) = -1", [0, 10]);
    expect(particle.at(10, "y'")).toBeCloseTo(1, 8);
  });

  test("a decay keeps its relative accuracy down to 1e-280", () => {
    const decay = run("y' = -y", "y(0) = 1", [0, 644]);
    expect(Math.abs(decay.at(644) / exp(-644) - 1)).toBeLessThan(decay.stats.steps * 1e-10);
  });

  test("unknowns of very different sizes each keep their own accuracy", () => {
    const solution = run(["u' = 0", "v' = (1 + cos(x))*v"], "u(0) = 1e20, v(0) = 1e-20", [0, 46]);
    expect(solution.at(46, "v") / (1e-20 * exp(46 + sin(46)))).toBeCloseTo(1, 8);
  });

  test("the highest derivative has its limit at a singular start", () => {
    expect(run("y'' + 2/x*y' + y = 0", "y(0) = 1, y'(0) = 0", [0, 1]).at(0, "y''")).toBeCloseTo(-1 / 3, 8);
  });
});
