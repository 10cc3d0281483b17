// Solutions, or parts of them, that are nothing but rounding.
import { compile, solve } from "splinode";
import { describe, expect, test } from "vitest";
import { ENGINES, failureOf, relativeError } from "../support.js";

const PINNED = "y(0) = y''(0) = y(4) = y''(4) = 0";
const CLAMPED = "y(0) = y'(0) = y(4) = y'(4) = 0";

describe.each(ENGINES)("on %s", (engine) => {
  const run = (equations, conditions, rest, options) =>
    solve({ equations, conditions, interval: [0, 4], ...rest }, { engine, maxSteps: 500, ...options });

  describe.each([
    ["an even beam", "2e6*y''''"],
    ["a tapered beam", "(2e6*(1 + x/4)*y'')''"],
    ["a beam on a stiff bed", "2e6*y'''' + 2e8*y"],
    ["a beam on a nonlinear bed", "2e6*y'''' + 8e3*(y + y^3)"],
  ])("%s", (_, beam) => {
    test("is not bent by a load on its end", () => {
      for (const conditions of [PINNED, CLAMPED]) {
        for (const a of [0, 4])
          expect(Math.abs(run(`${beam} = 1000*delta(x - ${a})`, conditions).at(1))).toBeLessThan(1e-25);
      }
      expect(Math.abs(run(`${beam} = 1000*delta'(x)`, CLAMPED).at(1))).toBeLessThan(1e-25);
    });

    test("has an influence line that is 1 on its own support and 0 on the others", () => {
      const model = compile({
        equations: `${beam} = 1000*delta(x - a) - R*delta(x - 1.6)`,
        conditions: [PINNED, "y(1.6) = 0"],
        interval: [0, 4],
        parameters: { a: 0 },
        unknownParameters: { R: 0 },
      });
      for (const a of [0, 1.6, 4]) {
        const solution = model.solve({ engine, maxSteps: 500, parameters: { a } });
        expect(solution.parameters.R).toBeCloseTo(a === 1.6 ? 1000 : 0, 9);
        expect(Math.abs(solution.at(1))).toBeLessThan(1e-25);
      }
    });
  });

  test.each([1e-5, 1e-12, 1e-18])("a load of %s keeps its digits beside one of 1000 on a support", (q) => {
    const exact = (x) => (q * x * (64 - 8 * x ** 2 + x ** 3)) / 48e6;
    expect(relativeError(run(`2e6*y'''' = 1000*delta(x) + ${q}`, PINNED), exact)).toBeLessThan(1e-10);
  });

  test.each(["60*y", "y*u"])("with y'' = %s and nothing to drive it, y is zero though it drives u", (rate) => {
    const solution = run(`y'' = ${rate}; u'' = 2e6*y + sin(x)`, "y(0) = y(4) = 0, u(0) = 1000, u(4) = 0");
    expect(Math.abs(solution.at(1, "y"))).toBeLessThan(1e-20);
    expect(solution.at(1, "u")).toBeCloseTo(750 + Math.sin(4) / 4 - Math.sin(1), 8);
  });

  test.each([1e-15, 1e-35, 1e-60])("an unknown of size %s is not taken for the rounding of another", (size) => {
    const conditions = `y(0) = ${size}, y(4) = 0, u(0) = 1000, u(4) = 0`;
    const solution = run("y'' = 1e6*y; u'' = 2e6*y + sin(x)", conditions);
    expect(solution.at(0.002, "y") / size).toBeCloseTo(Math.exp(-2), 9);
  });

  test("a ripple that acts as noise ends the refining, and a looser tolerance gets past it", () => {
    // Sampled at N points, the ripple leaves an error in y' of about 1e-6 / sqrt(N). The true y is x^2 to 1e-15.
    const problem = { equations: "y'' = 2 + 1e-6*sin(1e9*x)", conditions: "y(0) = 0, y(1) = 1", interval: [0, 1] };
    expect(failureOf(() => solve(problem, { engine, maxSteps: 50_000 }))).toMatchObject({
      code: "no-convergence",
      message: expect.stringMatching(/^Rounding, or a ripple .* Loosen `tolerance`/),
    });
    expect(relativeError(solve(problem, { engine, tolerance: 1e-6 }), (x) => x * x)).toBeLessThan(1e-6);
  });

  test("Cash 3 is refused only where one rounding of y(-1) would move y' by about the tolerance", () => {
    // A change d of y(-1) adds a layer of slope d/eps, which is 2e-10 for one rounding.
    const problem = {
      equations: "1e-6*y'' + (2 + cos(pi*x))*y' - y = -(1 + 1e-6*pi^2)*cos(pi*x) - (2 + cos(pi*x))*pi*sin(pi*x)",
      conditions: "y(-1) = y(1) = -1",
      interval: [-1, 1],
    };
    expect(failureOf(() => solve(problem, { engine, tolerance: 1e-11 })).message).toMatch(/^Rounding keeps .* y' /);
    const solution = solve(problem, { engine, tolerance: 1e-9 });
    expect(relativeError(solution, (x) => Math.cos(Math.PI * x))).toBeLessThan(1e-9);
  });
});
