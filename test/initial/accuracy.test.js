import { compile, solve } from "splinode";
import { describe, expect, test } from "vitest";
import { distance, ENGINES, relativeError } from "../support.js";
import { CLOSED_FORMS, kepler } from "./closed-forms.js";

const TOLERANCES = [1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 1e-14];

describe.each(ENGINES)("on %s", (engine) => {
  test.each(CLOSED_FORMS)("the error follows the tolerance, in few steps, for $name", (form) => {
    const model = compile(form.problem);
    for (const tolerance of TOLERANCES) {
      const solution = model.solve({ engine, tolerance });
      expect(relativeError(solution, form.exact), `at ${tolerance}`).toBeLessThan(form.gain * tolerance);
      expect(solution.stats.steps, `at ${tolerance}`).toBeLessThanOrEqual(form.steps);
      expect(solution.stats.errorEstimate).toBeLessThanOrEqual(tolerance);
      expect(solution.interval).toEqual(form.problem.interval);
    }
    expect(relativeError(model.solve({ engine, tolerance: 1e-16 }), form.exact)).toBeLessThan(form.gain * 5e-15);
  });

  test("a Kepler orbit keeps its energy to 1e-12 over 1,000 periods", () => {
    const orbit = solve(
      {
        equations: ["x'' = -x/r^3", "y'' = -y/r^3"],
        conditions: "x(0) = 0.5, y(0) = x'(0) = 0, y'(0) = sqrt(3)",
        interval: [0, "2000*pi"],
        define: { r: "sqrt(x^2 + y^2)", energy: "(x'^2 + y'^2)/2 - 1/r" },
      },
      { engine, tolerance: 1e-16 },
    );
    const drift = orbit.sample(5003, "energy").re.map((energy) => Math.abs(energy / -0.5 - 1));
    expect(Math.max(...drift)).toBeLessThan(1e-12);
    expect(distance([orbit.at(6280, "x"), orbit.at(6280, "y")], kepler(0.5, 6280))).toBeLessThan(1e-8);
    expect(orbit.stats.steps).toBeLessThan(50_000);
  });

  test("a driven 16 x 16 propagator stays unitary to 1e-12", () => {
    const square = (entry) => Array.from({ length: 16 }, (_, j) => Array.from({ length: 16 }, (_, k) => entry(j, k)));
    const H = square((j, k) => ({ re: Math.cos(j * k + j + k), im: Math.sin(j * j - k * k) }));
    const V = square((j, k) => (j === k ? j / 8 : 0));
    const propagator = solve(
      {
        equations: "i*U' = (H + cos(3*t)*V)*U",
        conditions: "U(0) = identity(16)",
        interval: [0, 20],
        parameters: { H, V },
        define: { gram: "ctranspose(U)*U" },
      },
      { engine, tolerance: 1e-14 },
    );
    const identity = square((j, k) => Number(j === k));
    for (const t of [0.7, 9.3, 20]) expect(distance(propagator.at(t, "gram"), identity)).toBeLessThan(1e-12);
  });

  test("the variable does not drift over 20,000 steps", () => {
    const clock = solve(
      { equations: ["y' = cos(t)", "s' = 1"], conditions: "y(0) = s(0) = 0", interval: [0, 20_000] },
      { engine, tolerance: 1e-14, degree: 16 },
    );
    expect(clock.stats.steps).toBeGreaterThan(20_000);
    expect(clock.end).toBe(20_000);
    expect(Math.abs(clock.at(20_000) - Math.sin(20_000))).toBeLessThan(1e-12);
  });

  test("order is never reduced: one spline of order 4 has three continuous derivatives", () => {
    const solution = solve(
      { equations: "y'''' = -y*y' - y''", conditions: "y(0) = 1, y'(0) = y''(0) = y'''(0) = 0.1", interval: [0, 4] },
      { engine, tolerance: 1e-4 },
    );
    expect(solution.unknowns).toEqual(["y"]);
    expect(solution.knots.length).toBeGreaterThan(2);
    for (const knot of solution.knots.slice(1, -1)) {
      for (const of of ["y", "y'", "y''", "y'''"])
        expect(solution.at(knot - 1e-13, of)).toBeCloseTo(solution.at(knot, of), 10);
    }
  });

  test("an absolute tolerance spares the steps that a vanishing solution would take", () => {
    const model = compile({ equations: "y' = -2*x*y", conditions: "y(0) = 1", interval: [0, 20] });
    const relative = model.solve({ engine });
    const floored = model.solve({ engine, absoluteTolerance: 1e-10 });
    expect(relative.at(20) / Math.exp(-400)).toBeCloseTo(1, 8);
    expect(relativeError(floored, (x) => Math.exp(-x * x))).toBeLessThan(1e-9);
    expect(floored.stats.steps).toBeLessThan(0.8 * relative.stats.steps);
  });

  test("integrals, roots and extrema are read off the solution and its definitions", () => {
    const wave = solve(
      { equations: "y'' = -y", conditions: "y(0) = 0, y'(0) = 1", interval: [0, 7], define: { p: "y^2 - 1/4" } },
      { engine, tolerance: 1e-13 },
    );
    const sixths = (...counts) => counts.map((count) => (count * Math.PI) / 6);
    expect(wave.integral(0, Math.PI)).toBeCloseTo(2, 12);
    expect(wave.integral(0, Math.PI, "p")).toBeCloseTo(Math.PI / 4, 12);
    expect(distance(wave.roots(), sixths(0, 6, 12))).toBeLessThan(1e-12);
    expect(distance(wave.roots("p"), sixths(1, 5, 7, 11, 13))).toBeLessThan(1e-12);
    const places = (of) => wave.extrema(of).map(({ x }) => x);
    expect(distance(places("y"), [...sixths(0, 3, 9), 7])).toBeLessThan(1e-12);
    expect(distance(places("p"), [...sixths(0, 3, 6, 9, 12), 7])).toBeLessThan(1e-12);
  });
});
