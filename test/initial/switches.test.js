import { describe, expect, test } from "vitest";
import { distance, ENGINES, failureOf, relativeError } from "../support.js";
import { solverOn } from "./shorthand.js";

const { acos, cos, exp, max, min, PI, sin, SQRT2, tan, tanh, atan } = Math;
const triangle = (x) => acos(cos(PI * x)) / PI;
const after = (start, wave) => (x) => (x < start ? 0 : wave(x - start));
const DATA = { x: [0, 1, 2, 3, 4], y: [0, 1, -1, 2, 0] };

// biome-ignore format: a table
const INTEGRALS = [
  ["abs(abs(x - 2) - 1)", 4, 2],
  ["max(0, min(1, x - 1))", 4, 2.5],
  ["heaviside(x - 1) + heaviside(2*x - 2) + (x > 1 ? 1 : 0) + (x^2 >= 1 ? 1 : 0)", 4, 12],
  ["sign(sin(pi*x)) + sign(sin(2*pi*x))", 20.25, 0.5],
  ["sign(sin(pi*x))*sign(sin(pi*x + pi))", 20.25, -20.25],
  ["x > 1 and x < 1 + 2^-20 ? 2^20 : 0", 4, 1],
  ["x == 1 ? 5 : 1", 4, 4],
  ["sign(1 - cos(x))", 30, 30],
  ["sin(x) >= 1 ? 0 : 1", 30, 30],
  ["x > 1 ? sqrt(x - 1) : 0", 2, 2 / 3],
  ["x > 1 ? 1 : (sqrt(1 - x) > 0.5 ? 1 : 2)", 2, 2.25],
  ["max(0, 1 - x) > 0 ? 1 : 3", 2, 4],
  ["sign(abs(x - 1) - (x - 1))", 2, 1],
  ["sign(abs(x - 1) + (x - 1))", 2, 1],
  ["max(sqrt(abs(x - 1)), 0.5)", 2, 17 / 12],
  ["sqrt((x - 1)^2)", 3, 2.5],
  ["delta(x)", 1, 1],
  ["1 + delta(x - 1)", 1, 1],
  ["delta(x - 1) + delta(2*x - 2) + delta(1 - x)", 2, 2.5],
  ["delta(sin(pi*x))", 20.5, 21 / PI],
];

// biome-ignore format: a table
const MOTIONS = [
  ["a square wave", "y' = sign(sin(pi*x))", "y(0) = 0", [0, 10], triangle],
  ["a square wave, backward", "y' = sign(sin(pi*x))", "y(10) = 0", [0, 10], triangle],
  ["quadratic drag", "v' = -1 - v*abs(v)", "v(0) = 2", [0, 3], (t) => (t < atan(2) ? tan : tanh)(atan(2) - t)],
  ["a level that fills up", "y' = y < 1 ? exp(x) : 0", "y(0) = 0", [0, 4], (x) => min(exp(x) - 1, 1)],
  ["a level that drains", "y' = y > 0 ? -0.3 - y : 0", "y(0) = 1", [0, 4], (x) => max(1.3 * exp(-x) - 0.3, 0)],
  ["a level that drains to just below zero", "y' = y >= 0 ? -1 : 0", "y(0) = 1", [0, 4], (x) => max(1 - x, 0)],
  ["dry friction", "y'' = -y - 0.1*sign(y')", "y(0) = 1, y'(0) = 0", [0, 6],
    (t) => (t < PI ? 0.1 + 0.9 * cos(t) : 0.7 * cos(t) - 0.1)],
  ["rest on a switch", "y'' = -sign(y - 1)", "y(0) = 1, y'(0) = 0", [0, 4], () => 1],
  ["switches in a vector", "y' = sign(sin(pi*x*[1, 0.5]))", "y(0) = [0, 0]", [0, 10],
    (x) => [triangle(x), 2 * triangle(x / 2)]],
  ["a kick", "y'' + y = delta(x - 1.05)", "y(0) = y'(0) = 0", [0, 10], after(1.05, sin)],
  ["a kick, backward", "y'' + y = delta(x - 1)", "y(10) = sin(9), y'(10) = cos(9)", [0, 10], after(1, sin)],
  ["a kick by the state", "y'' = y*delta(x - 1)", "y(0) = 1, y'(0) = 0", [0, 2], (x) => max(1, x)],
  ["a doublet with damping", "y'' + y' = delta(x - 1.05)'", "y(0) = y'(0) = 0", [0, 10], after(1.05, (s) => exp(-s))],
  ["a doublet, backward", "y'' + y = delta(x - 1.05)'", "y(10) = cos(8.95), y'(10) = -sin(8.95)", [0, 10], after(1.05, cos)],
];

describe.each(ENGINES)("on %s", (engine) => {
  const run = solverOn(engine);

  test.each(INTEGRALS)("the integral of %s has full accuracy", (integrand, end, expected) => {
    const solution = run(`y' = ${integrand}`, "y(0) = 0", [0, end], { tolerance: 1e-13 });
    expect(Math.abs(solution.at(end) / expected - 1)).toBeLessThan(1e-12);
  });

  test.each(MOTIONS)("%s has full accuracy, with adaptive and with fixed steps", (_, ...problem) => {
    const exact = problem.pop();
    const adaptive = run(...problem, { tolerance: 1e-13 });
    expect(relativeError(adaptive, exact)).toBeLessThan(1e-12);
    expect(adaptive.stats.steps).toBeLessThan(30);
    for (const steps of [37, 40])
      expect(relativeError(run(...problem, { steps, degree: 16 }), exact)).toBeLessThan(1e-12);
  });

  test("a switch is placed to rounding at the default tolerance", () => {
    expect(relativeError(run("y' = sign(sin(pi*x))", "y(0) = 0", [0, 10.1]), triangle)).toBeLessThan(1e-13);
  });

  test("a switch in a definition ends a step, once for each time that it is met", () => {
    const relay = run("y'' = force", "y(0) = 1, y'(0) = 0", [0, 400 * SQRT2], { define: { force: "-sign(y)" } });
    expect(relay.at(relay.end)).toBeCloseTo(1, 10);
    expect([relay.at(1, "force"), relay.at(2, "force")]).toEqual([-1, 1]);
    expect(relay.stats.steps).toBe(201);
  });

  test("an impulse on a start inside the interval acts once, to the right", () => {
    const solution = run("y' = delta(x)", "y(0) = 0", [-1, 1]);
    expect([solution.at(-0.5), solution.at(0.5)]).toEqual([0, 1]);
  });

  test("an impulse that depends on what it makes jump is refused", () => {
    expect(failureOf(() => run("y' = y*delta(x - 1)", "y(0) = 1", [0, 2])).message).toMatch(/no one meaning/);
  });

  test("flow through an orifice reverses, at any tolerance and from any level", () => {
    // With s^2 = |p|, the time to a level is the integral of 2 s / (3 + s) on the way to zero, and of 2 s / (3 - s) after.
    const time = (s) => 2 * (s - 3 * Math.log(1 + s / 3));
    for (const s of [0.3, 0.5, 1, 1.1, 1.7, 2, 3.3, 5]) {
      for (const tolerance of [1e-4, 1e-10, 1e-14]) {
        const end = time(s) + time(-1);
        const flow = run("p' = 3 - sign(p)*sqrt(abs(p))", `p(0) = ${-s * s}`, [0, end], { tolerance });
        expect(Math.abs(flow.at(end) - 1), `from ${s} at ${tolerance}`).toBeLessThan(10 * tolerance);
      }
    }
  });

  test.each([0, 1e5])("a Hertzian contact at time %d returns the ball to its height", (start) => {
    const problem = ["y'' = -9.81 + 1e4*max(0, -y)^1.5", `y(${start}) = 1, y'(${start}) = 0`, [start, start + 3]];
    const ball = run(...problem, { define: { energy: "y'^2/2 + 9.81*y + 4000*max(0, -y)^2.5" } });
    expect(ball.at(ball.end, "energy")).toBeCloseTo(9.81, 7);
  });

  // biome-ignore format: a table
  test.each([
    ["sliding", "y' = -sign(y)", "y(0) = 1", 1],
    ["sliding on a curve", "y' = -sign(y^3 + y - 2)", "y(0) = 3", 2],
    ["sticking", "y'' = -y - 0.1*sign(y')", "y(0) = 1.05, y'(0) = 0", 5 * PI],
    ["sticking from the start", "y'' = -y - 0.1*sign(y')", "y(0) = 0.05, y'(0) = 0", 0],
    ["a sliding mode", "y'' = -sign(y + y')", "y(0) = 1, y'(0) = 0", Math.sqrt(3) - 1],
    // Each swing is a third as high as the last.
    ["switches that pile up", "y'' = -sign(y) - 0.5*sign(y')", "y(0) = 1, y'(0) = 0", 8 / 3 / (1 - 3 ** -0.5)],
  ])("%s is endless switching, with its place", (_, equation, conditions, place) => {
    const error = failureOf(() => run(equation, conditions, [0, 40]));
    expect(error.code).toBe("no-convergence");
    expect(error.message).toMatch(/^sign\(.*\) in equation 1 switches endlessly at/);
    expect(error.x).toBeCloseTo(place, 8);
  });

  test("chatter that only quickens is given up long before the steps run out", () => {
    const error = failureOf(() => run("y'' = -sign(y) - y'", "y(0) = 1, y'(0) = 0", [0, 100]));
    expect(error.message).toMatch(/switches endlessly/);
    expect(error.partial.stats.steps).toBeLessThan(50_000);
  });

  // biome-ignore format: a table
  test.each([
    ["measured data", "f(x)", DATA, 2],
    ["a switch on measured data", "abs(f(x))", DATA, 17 / 6],
    ["held data", "abs(f(x))", { ...DATA, interpolation: "step" }, 4],
    ["data that jumps as it reaches a switch", "f(x) > 0 ? 1 : 0", { x: [0, 1, 1, 4], y: [0.3, 0, 1, 0] }, 4],
    ["a function with a jump", "f(x)", (x) => (x < 1 ? 0 : 1), 3],
    ["a smooth function", "f(x)", cos, sin(4)],
  ])("%s is integrated in both directions", (_, integrand, f, expected) => {
    for (const options of [{ tolerance: 1e-13 }, { steps: 23, degree: 16 }]) {
      const ends = [0, 4].map((from) => run(`y' = ${integrand}`, `y(${from}) = 0`, [0, 4], { parameters: { f }, ...options }));
      expect(distance([ends[0].at(4), ends[1].at(0)], [expected, -expected])).toBeLessThan(1e-12);
    }
  });
});
