import { solve } from "splinode";
import { describe, expect, test } from "vitest";
import { distance, ENGINES, failureOf } from "../support.js";

const { PI, sqrt, log, tan, asin } = Math;
const define = {
  square: "y^2",
  touch: "1 - y",
  pair: "y - 0.999999",
  kink: "abs(y)",
  jump: "sign(y - 0.5)",
  positive: "max(y, 0)",
  nothing: "y^2 + y'^2 - 1",
  pole: "1/y",
  tangent: "y/y'",
  root: "sqrt(y)",
  logarithm: "log(x)",
  bump: "exp(-(1e3*(x - 1.2345))^2)",
};
const wave = (end, options) =>
  solve({ equations: "y'' = -y", conditions: "y(0) = 0, y'(0) = 1", interval: [0, end], define }, options);
const table = (extrema) => extrema.flatMap(({ x, value, kind }) => [x, value, kind === "maximum" ? 1 : -1]);

describe.each(ENGINES)("on %s", (engine) => {
  const sine = wave("2*pi", { engine });
  const beam = (conditions) =>
    solve({ equations: "y'''' = delta(x - 0.5)", conditions, interval: [0, 1], define: { M: "y''" } }, { engine });

  test.each([
    ["y", [0, PI, 2 * PI]],
    ["y'", [PI / 2, 1.5 * PI]],
    ["square", [0, PI, 2 * PI]],
    ["touch", [PI / 2]],
    ["pair", [asin(0.999999), PI - asin(0.999999)]],
    ["kink", [0, PI, 2 * PI]],
    ["jump", [PI / 6, (5 * PI) / 6]],
    ["positive", [0, PI, 2 * PI]],
    ["nothing", [0, 2 * PI]],
  ])("the roots of %s are each found once", (of, roots) => {
    expect(distance(sine.roots(of), roots)).toBeLessThan(1e-8);
  });

  test("extrema include the ends and kinks", () => {
    expect(distance(table(sine.extrema()), [0, 0, -1, PI / 2, 1, 1, 1.5 * PI, -1, -1, 2 * PI, 0, 1])).toBeLessThan(
      1e-9,
    );
    expect(
      distance(table(sine.extrema("kink")), [0, 0, -1, PI / 2, 1, 1, PI, 0, -1, 1.5 * PI, 1, 1, 2 * PI, 0, -1]),
    ).toBeLessThan(1e-9);
  });

  test.each([
    ["y", 0, PI, 2],
    ["y", PI, 0, -2],
    ["y'", 1, 2, Math.sin(2) - Math.sin(1)],
    ["square", 0, 2 * PI, PI],
    ["square", 1, 1, 0],
    ["kink", 0, 2 * PI, 4],
    ["jump", 0, 2 * PI, (-2 * PI) / 3],
    ["pole", 1, 2, log(tan(1) / tan(0.5))],
    // sqrt(pi) Gamma(3/4) / (2 Gamma(5/4))
    ["root", 0, PI / 2, 1.198140234735592],
    ["logarithm", 0, 1, -1],
    ["bump", 0, 2 * PI, 1e-3 * sqrt(PI)],
  ])("the integral of %s from %d to %d is right", (of, a, b, value) => {
    expect(sine.integral(a, b, of)).toBeCloseTo(value, 10);
  });

  test("a pole is refused, and so is a stretch where a definition is NaN", () => {
    for (const action of [
      () => sine.integral(1, 4, "pole"),
      () => sine.integral(0, 1, "pole"),
      () => sine.extrema("tangent"),
    ])
      expect(failureOf(action).message).toMatch(/without bound|Infinity/);
    expect(failureOf(() => sine.integral(0, 4, "root")).message).toMatch(/root is NaN at 3\./);
  });

  test("a beam has roots on knots, double roots at its ends, and a shear that jumps across zero", () => {
    const clamped = beam("y(0) = y'(0) = y(1) = y'(1) = 0");
    expect(clamped.roots()).toEqual([0, 1]);
    expect(distance(clamped.roots("y'"), [0, 0.5, 1])).toBeLessThan(1e-14);
    expect(clamped.roots("y'''")).toEqual([0.5]);
    expect(distance(table(clamped.extrema("M")), [0, 1 / 8, 1, 0.5, -1 / 8, -1, 1, 1 / 8, 1])).toBeLessThan(1e-13);
  });

  test("a stretch of zeros gives its two ends", () => {
    const cantilever = beam("y(0) = y'(0) = y''(1) = y'''(1) = 0");
    for (const of of ["M", "y''", "y'''"]) expect(cantilever.roots(of)).toEqual([0.5, 1]);
  });

  test("a decaying oscillation keeps its roots, and the error between two layers makes none", () => {
    const decay = solve(
      { equations: "y'' + 2*y' + 2*y = 0", conditions: "y(0) = 0, y'(0) = 1", interval: [0, 600] },
      { engine },
    );
    expect(
      distance(
        decay.roots(),
        Array.from({ length: 191 }, (_, n) => n * PI),
      ),
    ).toBeLessThan(1e-7);
    const layers = solve({ equations: "1e-6*y'' = y", conditions: "y(0) = y(1) = 1", interval: [0, 1] }, { engine });
    expect(layers.extrema().map(({ kind }) => kind)).toEqual(["maximum", "minimum", "maximum"]);
  });

  test.each([
    [1e-60, 1e90],
    [1e60, 1e-90],
  ])("nothing depends on units of %d and %d", (L, A) => {
    const problem = {
      equations: "L^2*y'' = -y",
      conditions: "y(0) = A, y'(0) = 0",
      interval: [0, "5*L"],
      parameters: { L, A },
      define: { e: "y^2" },
    };
    const solution = solve(problem, { engine });
    for (const of of ["y", "e"])
      expect(
        distance(
          solution.roots(of).map((x) => x / L),
          [PI / 2, 1.5 * PI],
        ),
      ).toBeLessThan(1e-8);
    expect(solution.extrema()[1].x / L).toBeCloseTo(PI, 9);
    expect(solution.integral(0, PI * L, "e") / (L * A * A)).toBeCloseTo(PI / 2, 9);
  });

  test("the integral of a complex vector has its shape", () => {
    const solution = solve({ equations: "u' = i*u", conditions: "u(0) = [1, 2]", interval: [0, 4] }, { engine });
    expect(
      distance(solution.integral(0, PI), [
        { re: 0, im: 2 },
        { re: 0, im: 4 },
      ]),
    ).toBeLessThan(1e-9);
  });
});

test("thirty thousand pieces give every root, and a short integral of a definition", () => {
  const long = wave(3000, { steps: 30_000, degree: 10 });
  expect(
    distance(
      long.roots(),
      Array.from({ length: 955 }, (_, n) => n * PI),
    ),
  ).toBeLessThan(1e-8);
  expect(long.integral(900 * PI, 901 * PI, "square")).toBeCloseTo(PI / 2, 8);
});
