import { solve } from "splinode";
import { describe, expect, test } from "vitest";
import { errorsByPiece, gaussian, matrixCosine, matrixSquare, sine } from "../../examples/paper-problems.js";
import { distance, ENGINES, failureOf } from "../support.js";

/** Each figure agrees with its printed one to this relative distance, give or take a few roundings of the solution. */
function expectFigures(computed, printed, within, rounding = 0) {
  expect(computed).toHaveLength(printed.length);
  computed.forEach((value, k) => {
    expect(Math.abs(value - printed[k])).toBeLessThanOrEqual(within * Math.abs(printed[k]) + rounding);
  });
}

/** Derivative d at s of a polynomial in rising powers. */
const derivativeAt = (coefficients, d, s) =>
  d === 0
    ? coefficients.reduceRight((sum, term) => sum * s + term)
    : derivativeAt(
        coefficients.slice(1).map((term, k) => (k + 1) * term),
        d - 1,
        s,
      );

describe.each(ENGINES)("on the %s engine", (engine) => {
  const fixed = (problem, degree, steps) => solve(problem, { degree, steps, engine });

  test("the first four pieces are those of Table 1", () => {
    const solution = fixed(gaussian.problem, 7, 10);
    // In powers of x, from x^3 up.
    const printed = [
      [0, 0.125, 0, -0.0208333, 0.000519274],
      [3.47838e-6, 0.124965, 0.000244182, -0.0218871, 0.00253921],
      [0.0000645975, 0.124627, 0.00138989, -0.0240704, 0.00433397],
      [0.000344851, 0.123613, 0.00360634, -0.0267723, 0.00574896],
    ];
    printed.forEach((row, piece) => {
      const aboutZero = [6, 24, 120, 720, 5040].map(
        (factorial, k) => derivativeAt(solution.coefficients(piece), k + 3, -solution.knots[piece]) / factorial,
      );
      expectFigures(aboutZero, row, 5e-6);
    });
  });

  test("the errors are those of Table 2, with its last six recomputed in 40 digits", () => {
    const recomputed = [4.63027e-8, 9.59164e-8, 1.75111e-7, 2.91421e-7, 4.51689e-7, 6.61606e-7];
    const errors = errorsByPiece(fixed(gaussian.problem, 7, 10), gaussian.exact);
    expectFigures(errors, [...gaussian.published.slice(0, 4), ...recomputed], 5e-6, 4e-16);
  });

  test("the errors of Table 3's problem are those recomputed in 40 digits", () => {
    const errors = [5, 6, 7, 8, 9].map((degree) => Math.abs(fixed(sine.problem, degree, 10).at(1) / Math.sin(1) - 1));
    expectFigures(errors, [8.14e-6, 6.39e-7, 1.72e-9, 1.22e-10, 2.49e-13], 5e-3, 1e-15);
  });

  test("the errors are those of Table 4", () => {
    const errors = errorsByPiece(fixed(matrixCosine.problem, 7, 10), matrixCosine.exact);
    expectFigures(errors, matrixCosine.published, 5e-5, 4e-16);
  });

  test.each([4, 20])("the errors after %i steps are those of Table 5", (steps) => {
    const errors = [5, 6, 7, 8, 9].map((m) => matrixSquare.errorAt(2, fixed(matrixSquare.problem, m, steps).at(2)));
    expectFigures(errors, matrixSquare.published[steps], 5e-3, 1e-15);
  });

  test.each([4, 5, 6, 7, 8, 9])("degree %i converges with an order of 3 less", (degree) => {
    const [coarse, fine] = [16, 32].map((steps) =>
      Math.max(...errorsByPiece(fixed(gaussian.problem, degree, steps), gaussian.exact)),
    );
    expect(Math.abs(Math.log2(coarse / fine) - (degree - 3))).toBeLessThan(0.2);
  });

  test("the spline has four continuous derivatives, and not five", () => {
    const solution = fixed(gaussian.problem, 7, 10);
    for (let piece = 1; piece < 10; piece++) {
      const jump = (d) =>
        Math.abs(
          derivativeAt(solution.coefficients(piece), d, 0) - derivativeAt(solution.coefficients(piece - 1), d, 0.1),
        );
      for (let d = 0; d <= 4; d++) expect(jump(d)).toBeLessThan(1e-13);
      expect(jump(5)).toBeGreaterThan(1e-7);
    }
  });

  test("every degree from 4 to 40 solves a rectangular complex problem", () => {
    // Y = exp(i x) P, since B^4 = I.
    const P = [
      [{ re: 1, im: 2 }, 3],
      [-1, { re: 0, im: 1 }],
      [0.5, 2],
    ];
    const problem = {
      equations: "Y'''' = Y*B^4",
      conditions: "Y(0) = P, Y'(0) = i*P, Y''(0) = -P, Y'''(0) = -i*P",
      interval: [0, 1],
      parameters: {
        P,
        B: [
          [0, 1],
          [-1, 0],
        ],
      },
    };
    const [c, s] = [Math.cos(1), Math.sin(1)];
    const turned = (z) => {
      const { re, im } = typeof z === "number" ? { re: z, im: 0 } : z;
      return { re: c * re - s * im, im: s * re + c * im };
    };
    for (let degree = 4; degree <= 40; degree++) {
      const error = distance(
        fixed(problem, degree, 8).at(1),
        P.map((row) => row.map(turned)),
      );
      expect(error).toBeLessThan(Math.max(8 ** (3 - degree), 1e-14));
    }
  });

  test("a step too long to contract is refused with a count of steps that works", () => {
    const problem = {
      equations: "y'''' = 1e6*y",
      conditions: "y(0) = 1, y'(0) = y''(0) = y'''(0) = 0",
      interval: [0, 1],
    };
    const error = failureOf(() => fixed(problem, 7, 1));
    expect(error.code).toBe("no-convergence");
    const steps = Number(error.message.match(/(\d+) steps would do/)[1]);
    // It contracts for h < (7 * 6 * 5 * 4 / 1e6)^(1/4), which takes 6 steps.
    expect(steps).toBeGreaterThanOrEqual(6);
    expect(steps).toBeLessThanOrEqual(12);
    expect(fixed(problem, 7, steps).knots).toHaveLength(steps + 1);
  });
});
