// Loads, supports and breaks. Expected values are from beam tables and the three-moment equation.
import { solve } from "splinode";
import { describe, expect, test } from "vitest";
import { ENGINES, relativeError } from "../support.js";

describe.each(ENGINES)("on %s", (engine) => {
  const beam = (equations, conditions, rest) => solve({ equations, conditions, interval: [0, 1], ...rest }, { engine });
  const CANTILEVER = "y(0) = y'(0) = 0, y''(1) = y'''(1) = 0";

  test("a point load makes the shear jump, and a knot reads from its right", () => {
    const solution = beam("y'''' = 6*delta(x - 0.3)", CANTILEVER);
    expect(solution.knots).toContain(0.3);
    expect(solution.at(1)).toBeCloseTo(0.3 ** 2 * (3 - 0.3), 13);
    expect(solution.at(0.3 - 1e-12, "y'''")).toBeCloseTo(-6, 12);
    expect(solution.at(0.3, "y'''")).toBeCloseTo(0, 12);
  });

  test("a point moment makes the moment jump", () => {
    const solution = beam("y'''' = delta'(x - 0.4)", CANTILEVER);
    expect(relativeError(solution, (x) => (x < 0.4 ? -1 : 0), "y''", 8)).toBeLessThan(1e-13);
  });

  test("a load on an end acts inside the conditions", () => {
    const right = beam("y'''' = 3*delta(x - 1)", CANTILEVER);
    expect(right.at(1)).toBeCloseTo(1, 13);
    expect(right.at(1, "y'''")).toBeCloseTo(-3, 12);
    const left = beam("y'''' = 3*delta(x)", "y''(0) = y'''(0) = 0, y(1) = y'(1) = 0");
    expect(left.at(0)).toBeCloseTo(1, 13);
    expect(left.at(0, "y'''")).toBeCloseTo(3, 12);
  });

  test("a condition on an inner load holds to its right", () => {
    expect(beam("y'' = delta(x - 0.5)", "y(0) = 0, y'(0.5) = 0").at(0.25, "y'")).toBeCloseTo(-1, 13);
  });

  test("loads a rounding apart, or outside the interval, do no harm", () => {
    const solution = beam("y'''' = 3*delta(x - 0.3) + 3*delta(x - 0.1 - 0.2) + delta(x - 2)", CANTILEVER);
    expect(solution.at(1)).toBeCloseTo(0.3 ** 2 * (3 - 0.3), 13);
  });

  test("a piece a few roundings long survives halving", () => {
    const solution = beam("y'' + 2500*(y - x) = 0", "y(0.3) = 0.3, y'(0.3 + 2e-15) = 1");
    expect(solution.at(0.9)).toBeCloseTo(0.9, 10);
  });

  test("a couple of loads 1e-7 apart keeps its digits", () => {
    const solution = beam("y'''' = 1e7*(delta(x - 0.5 - 1e-7) - delta(x - 0.5))", CANTILEVER);
    expect(solution.at(0.25, "y''")).toBeCloseTo(1, 8);
  });

  test("a step in stiffness keeps the moment continuous", () => {
    const define = { EI: "x < 0.5 ? 1e6 : 1", M: "EI*y''" };
    const solution = beam("(EI*y'')'' = 0", "y(0) = y'(0) = 0, M(1) = 0, M'(1) = -3", { define });
    expect(relativeError(solution, (x) => 3 * (1 - x), "M")).toBeLessThan(1e-12);
    expect(solution.at(1)).toBeCloseTo(0.125 + 0.875e-6, 13);
  });

  test("forty equal spans have the moments of the three-moment equation", () => {
    const supports = Array.from({ length: 39 }, (_, i) => i + 1);
    const solution = beam(
      `y'''' = 12 ${supports.map((i) => `- R${i}*delta(x - ${i})`).join(" ")}`,
      ["y(0) = y''(0) = 0", "y(40) = y''(40) = 0", ...supports.map((i) => `y(${i}) = 0`)],
      { interval: [0, 40], unknownParameters: Object.fromEntries(supports.map((i) => [`R${i}`, 0])) },
    );
    const r = Math.sqrt(3) - 2;
    for (const i of supports)
      expect(solution.at(i, "y''")).toBeCloseTo(1 - (r ** i + r ** (40 - i)) / (1 + r ** 40), 9);
    expect(solution.parameters.R20).toBeCloseTo(12, 8);
  });

  test("a spring at a point takes its share of the load", () => {
    const solution = beam("y'''' + 48*y*delta(x - 0.5) = 96*delta(x - 0.5)", "y(0) = y''(0) = 0, y(1) = y''(1) = 0");
    expect(solution.at(0.5)).toBeCloseTo(1, 13);
  });

  test("a free beam on a stiff bed sinks under a linear load, with moments that are nothing but rounding", () => {
    for (const b of [30, 300, 1300, 1500, 2000, 2500, 3000, 5000, 8000, 14_000]) {
      const solution = beam("y'''' + 4*b^4*y = b^4*(1 + x/3)", "y''(0) = y'''(0) = 0, y''(1) = y'''(1) = 0", {
        parameters: { b },
      });
      expect(relativeError(solution, (x) => (1 + x / 3) / 4)).toBeLessThan(1e-12);
      expect(solution.stats.steps).toBeLessThan(Math.min(100 + b / 2, 1000));
    }
  });

  test("a beam lifts off a bed that only pushes, pi/2 from its load", () => {
    const solution = beam("y'''' + 4*max(y, 0) = delta(x)", "y''(-3) = y'''(-3) = 0, y''(3) = y'''(3) = 0", {
      interval: [-3, 3],
      guess: { y: "1 - x^2" },
    });
    expect(solution.roots()).toEqual([expect.closeTo(-Math.PI / 2, 9), expect.closeTo(Math.PI / 2, 9)]);
  });

  test("a load may be measured data or a function, with a jump", () => {
    for (const q of [{ x: [0, 0.37, 0.37, 1], y: [2, 2, 0, 0] }, (x) => (x < 0.37 ? 2 : 0)]) {
      const solution = beam("y'' = q", "y(0) = 0, y'(1) = 0", { parameters: { q } });
      expect(relativeError(solution, (x) => Math.min(0, x - 0.37) ** 2 - 0.37 ** 2)).toBeLessThan(1e-12);
    }
  });

  test.each([
    ["abs(x - 0.37) < 5e-7 ? 1e6 : 0", 1],
    ["5e3/cosh(1e4*(x - 0.37))^2", 1],
    ["1e3/(1 + (1e3*(x - 0.37))^20)", Math.PI / 10 / Math.sin(Math.PI / 20)],
    ["1e3/(1 + exp(1e5*(0.3 - x))) - 1e3/(1 + exp(1e5*(0.301 - x)))", 1],
    ["atan(1/(x - 0.251)) + atan(x - 0.251)", (Math.PI / 2) * (1 - 2 * 0.251)],
  ])("the whole of the load %s is found", (load, total) => {
    expect(beam(`y'' = ${load}`, "y'(0) = 0, y(1) = 0").at(1, "y'")).toBeCloseTo(total, 8);
  });
});
