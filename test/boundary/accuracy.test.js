import { compile, solve } from "splinode";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support.js";
import { ASSORTED, CASH, PAPER, sineBeam } from "./closed-forms.js";
import { trueError } from "./errors.js";

const TOLERANCES = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

/** The tightest tolerance that must be met, where rounding may stop the solve short of 1e-12. */
const REACH = {
  "Cash 3, eps = 0.0001": 1e-10,
  "Cash 5, eps = 0.0001": 1e-10,
  "Cash 3, eps = 1e-8": 1e-6,
  "Cash 5, eps = 1e-8": 1e-6,
  "Cash 7, eps = 1e-8": 1e-10,
  "Cash 9, eps = 1e-8": 1e-10,
  "Cash 20, eps = 0.0001": 1e-10,
  "a quick load": 1e-10,
  "a load of width 1e-5": 1e-10,
};
/** Problems with many waves, which need pieces in proportion. */
const WAVY = /Cash 16|waves|quick/;

const EPSILONS = { 16: [0.011], 20: [1e-2, 1e-4] };
const CASES = Object.entries({
  ...Object.fromEntries(PAPER.map((example, n) => [`the paper's example ${n + 1}`, example])),
  ...Object.fromEntries(
    Object.entries(CASH).flatMap(([n, make]) =>
      (EPSILONS[n] ?? [1e-4, 1e-8]).map((eps) => [`Cash ${n}, eps = ${eps}`, make(eps)]),
    ),
  ),
  ...ASSORTED,
});

/** The solution, or nothing where rounding `mayRefuse` it and does. */
function solvedOrRefused(run, mayRefuse) {
  try {
    return run();
  } catch (error) {
    if (mayRefuse && error.message.startsWith("Rounding keeps")) return undefined;
    throw error;
  }
}

describe.each(ENGINES)("on %s", (engine) => {
  test.each(CASES)("%s is solved to each tolerance, with bounded work", (name, { problem, exact }) => {
    const model = compile(problem);
    for (const tolerance of TOLERANCES) {
      const solution = solvedOrRefused(() => model.solve({ engine, tolerance }), tolerance < REACH[name]);
      if (!solution) continue;
      expect(trueError(solution, exact)).toBeLessThanOrEqual(10 * tolerance);
      expect(solution.stats.errorEstimate).toBeLessThanOrEqual(tolerance);
      expect(solution.stats.steps).toBeLessThan(WAVY.test(name) ? 1200 : 300);
      expect(solution.stats.iterations).toBeLessThan(120);
    }
  });

  test("a smooth problem takes one mesh and its halves", () => {
    for (const { problem } of PAPER)
      expect(solve(problem, { engine, tolerance: 1e-12 }).stats).toMatchObject({ steps: 4, iterations: 2 });
  });

  test("a layer of width 1e-8 is found in a few meshes, at either end or inside", () => {
    for (const { problem } of [CASH[2](1e-8), CASH[8](1e-8), CASH[10](1e-16), CASH[1](1e-16)]) {
      const { knots, stats } = solve(problem, { engine });
      expect(Math.min(...knots.slice(1).map((x, i) => x - knots[i]))).toBeLessThan(1e-7);
      expect(stats.iterations).toBeLessThanOrEqual(10);
    }
  });

  test("the units change neither the mesh nor the error", () => {
    const meshes = [sineBeam(1, 1, 1), sineBeam(1e-26, 1e-8, 1e-5), sineBeam(1e23, 1e6, 3e7)].map(({ problem }) => {
      const { knots } = solve(problem, { engine, tolerance: 1e-13 });
      return knots.map((x) => (x / knots.at(-1)).toFixed(3));
    });
    expect(meshes[1]).toEqual(meshes[0]);
    expect(meshes[2]).toEqual(meshes[0]);
  });

  test.each([2, 3, 4, 5, 6, 7, 9, 12, 17, 26, 40])(
    "degree %i meets the tolerance in a layer and on a shock",
    (degree) => {
      const tolerance = degree < 4 ? 1e-4 : 1e-8;
      for (const { problem, exact } of [CASH[14](1e-4), CASH[6](1e-3), CASH[20](0.05)]) {
        const solution = solve(problem, { engine, degree, tolerance });
        expect(solution.degree).toBe(degree);
        expect(trueError(solution, exact)).toBeLessThanOrEqual(10 * tolerance);
      }
    },
  );

  test("a tolerance at the edge of double precision is met or refused, and never chased", () => {
    for (const { problem, exact } of [PAPER[0], PAPER[1], CASH[4](1e-4), ASSORTED["Bratu's problem"]]) {
      for (const tolerance of [1e-14, 1e-15, 1e-16]) {
        const solution = solvedOrRefused(
          () => solve(problem, { engine, tolerance, maxSteps: 5000 }),
          tolerance < 1e-14,
        );
        if (solution) expect(trueError(solution, exact)).toBeLessThanOrEqual(10 * tolerance);
      }
    }
  });

  test("growing modes beside a wave cost no digits on a fine mesh", () => {
    const conditions = "y(0) = 0, y'(0) = 80, y(1) = sin(80), y'(1) = 80*cos(80)";
    const problem = { equations: "y'''' = 80^4*y", conditions, interval: [0, 1] };
    for (const steps of [undefined, 6000]) {
      const solution = solve(problem, { engine, degree: 7, steps });
      expect(trueError(solution, { y: (x) => Math.sin(80 * x) })).toBeLessThan(1e-10);
      expect(solution.stats.steps).toBeLessThanOrEqual(6000);
    }
  });

  test("a faint layer on a large mean is held to its own slope", () => {
    const problem = {
      equations: "y'' = 1e4*(y - 1e5)",
      conditions: "y(0) = 1e5 + 2^-10, y(1) = 1e5",
      interval: [0, 1],
    };
    const slope = (x) => (-100 / 1024) * Math.exp(-100 * x);
    for (const tolerance of [1e-3, 1e-5])
      expect(trueError(solve(problem, { engine, tolerance }), { "y'": slope })).toBeLessThan(10 * tolerance);
  });

  test("a constant solution is not refined for the noise in its derivatives", () => {
    for (const equations of ["y'' = 1e12*(y - 0.1)/(1 + x)", "1e-7*y'' + y' = sin(x)*(y^2 - 0.01)"]) {
      for (const tolerance of [1e-3, 1e-7]) {
        const solution = solve(
          { equations, conditions: "y(0) = 0.1, y(1) = 0.1", interval: [0, 1] },
          { engine, tolerance },
        );
        expect(solution.at(0.3)).toBeCloseTo(0.1, 9);
        expect(solution.stats.steps).toBeLessThan(150);
      }
    }
  });

  test("an absolute tolerance relaxes an unknown that is small", () => {
    const { problem } = CASH[16](0.011);
    const tight = solve(problem, { engine, degree: 9 });
    const loose = solve(problem, { engine, degree: 9, absoluteTolerance: 1e-3 });
    expect(loose.stats.steps).toBeLessThan(0.5 * tight.stats.steps);
    expect(Math.abs(loose.at(0.5) - Math.sin(Math.PI / 0.044))).toBeLessThan(1e-3);
  });
});

test("both engines build the same mesh", () => {
  for (const { problem } of [CASH[6](1e-4), CASH[8](1e-4), PAPER[2]]) {
    const [wasm, pure] = ENGINES.map((engine) => solve(problem, { engine, tolerance: 1e-8 }));
    expect(wasm.knots.map((x) => x.toFixed(6))).toEqual(pure.knots.map((x) => x.toFixed(6)));
  }
});
