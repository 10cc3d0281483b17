// Pittaluga, Sacripante and Venturino's method: degree 7 on equal pieces, at four Gauss points.
import { solve } from "splinode";
import { describe, expect, test } from "vitest";
import { ENGINES, failureOf, relativeError } from "../support.js";
import { PAPER } from "./closed-forms.js";

const GAUSS = [-0.8611363115940526, -0.3399810435848563, 0.3399810435848563, 0.8611363115940526].map(
  (t) => (1 + t) / 2,
);

/** Derivative d of B-spline i, by de Boor's recurrences. */
function bspline(knots, i, degree, d, x) {
  if (degree === 0) return Number(knots[i] <= x && x < knots[i + 1]);
  const term = (j, weight) => {
    const span = knots[j + degree] - knots[j];
    return span > 0 ? ((d > 0 ? degree : weight) / span) * bspline(knots, j, degree - 1, Math.max(0, d - 1), x) : 0;
  };
  return term(i, x - knots[i]) - term(i + 1, x - knots[i + degree + 1]);
}

/** Derivative d of a polynomial in rising powers. */
function derivativeAt(powers, d, s) {
  if (d === 0) return powers.reduceRight((sum, power) => sum * s + power, 0);
  const derived = powers.slice(1).map((power, k) => (k + 1) * power);
  return derivativeAt(derived, d - 1, s);
}

const errorOf = ({ problem, exact }, options) => {
  const solution = solve(problem, { degree: 7, ...options });
  return Math.max(...Array.from({ length: 1001 }, (_, i) => Math.abs(solution.at(i / 1000) - exact.y(i / 1000))));
};

const STIFF = {
  problem: {
    equations: "y'''' = 1600*y''",
    conditions: "y(0) = 1, y'(0) = -40, y(1) = exp(-40), y'(1) = -40*exp(-40)",
    interval: [0, 1],
  },
  exact: { y: (x) => Math.exp(-40 * x) },
};

describe.each(ENGINES)("on %s", (engine) => {
  test("four pieces give the errors of the paper's figures, by either elimination", () => {
    for (const elimination of ["q-recurrence", "pivoted"]) {
      const errors = PAPER.map((example) => errorOf(example, { engine, steps: 4, elimination }));
      expect(errors[0] / 5.1e-10).toBeCloseTo(1, 1);
      expect(errors[1]).toBeLessThan(2e-12);
      expect(errors[2]).toBeLessThan(1e-11);
    }
  });

  test("the error falls with order 8", () => {
    const errors = [2, 4, 8].map((steps) => errorOf(PAPER[0], { engine, steps }));
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(8, 0);
    expect(Math.log2(errors[1] / errors[2])).toBeCloseTo(8, 0);
  });

  test("the spline is C^3 and no smoother, and meets the equation at the Gauss points", () => {
    const solution = solve(PAPER[0].problem, { engine, degree: 7, steps: 5 });
    const jump = (i, d) =>
      derivativeAt(solution.coefficients(i), d, 0) - derivativeAt(solution.coefficients(i - 1), d, 0.2);
    for (const i of [1, 2, 3, 4]) {
      for (const d of [0, 1, 2, 3]) expect(Math.abs(jump(i, d))).toBeLessThan(1e-13);
      expect(Math.abs(jump(i, 4))).toBeGreaterThan(1e-7);
      for (const x of GAUSS.map((t) => 0.2 * (i + t)))
        expect(solution.at(x, "y''''") - 3 * solution.at(x, "y''") - 4 * solution.at(x)).toBeCloseTo(
          4 * Math.cosh(1),
          12,
        );
    }
  });

  test("the exported basis has the paper's blocks B and C, and the coefficients solve its block rows", () => {
    const problem = { equations: "y'''' = cos(x)", conditions: "y(0) = y'(0) = 0, y(4) = y'(4) = 0", interval: [0, 4] };
    const { knots, coefficients, degree } = solve(problem, { engine, degree: 7, steps: 4 }).toBSpline();
    expect(knots).toEqual([0, 0, 1, 2, 3, 4, 4].flatMap((x) => [x, x, x, x]));
    expect(coefficients).toHaveLength(4 * 4 + 4);
    const rows = GAUSS.map((t) => [4, 5, 6, 7, 8, 9, 10, 11].map((i) => bspline(knots, i, degree, 4, 1 + t)));
    const B = [
      [84.61237, -385.1831, 709.11602, -664.53276],
      [31.578775, -64.567524, -120.65422, 499.49449],
      [3.7737101, 27.100129, -47.64857, -329.07679],
      [0.03514515, 2.6504954, 59.186767, 194.11506],
    ];
    // C is B turned half way round.
    const C = B.map((row) => row.toReversed()).reverse();
    rows.forEach((row, j) => {
      for (const [i, entry] of [...B[j], ...C[j]].entries()) expect(row[i] / entry).toBeCloseTo(1, 6);
      expect(row.reduce((sum, entry, i) => sum + entry * coefficients[4 + i], 0)).toBeCloseTo(
        Math.cos(1 + GAUSS[j]),
        10,
      );
    });
  });

  test.each([
    [16, 2e-14],
    [256, 2e-14],
    [8192, 2e-12],
  ])("%i pieces keep the error below %f, where B-splines lose it", (steps, bound) => {
    for (const elimination of ["q-recurrence", "pivoted"])
      expect(errorOf(PAPER[0], { engine, steps, elimination })).toBeLessThan(bound);
  });

  test("the Q recurrence is the default while it is safe, and hands over where it is not", () => {
    const options = { engine, degree: 7, steps: 256 };
    expect(solve(PAPER[0].problem, options).stats.elimination).toBe("q-recurrence");
    expect(solve(STIFF.problem, options).stats.elimination).toBe("pivoted");
    expect(errorOf(STIFF, options)).toBeLessThan(1e-13);
    expect(failureOf(() => solve(STIFF.problem, { ...options, elimination: "q-recurrence" })).code).toBe("unstable");
  });

  test("fixed steps estimate nothing, and add only the knots that the problem needs", () => {
    const problem = { equations: "y'' = x < 0.3 ? 2 : 0", conditions: "y(0) = 0, y'(1) = 0", interval: [0, 1] };
    const solution = solve(problem, { engine, degree: 3, steps: 2 });
    expect(solution.knots).toEqual([0, 0.3, 0.5, 1]);
    expect(solution.stats.errorEstimate).toBeUndefined();
    expect(relativeError(solution, (x) => Math.min(0, x - 0.3) ** 2 - 0.09)).toBeLessThan(1e-14);
  });
});

test("1e5 pieces of a fourth-order equation keep 12 digits", () => {
  expect(errorOf(PAPER[2], { steps: 1e5 })).toBeLessThan(1e-12);
});
