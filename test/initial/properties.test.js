import fc from "fast-check";
import { compile, solve } from "splinode";
import { describe, expect, test } from "vitest";
import { distance, ENGINES, relativeError } from "../support.js";

const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: 20_22, numRuns });
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);
const primes = (count) => "'".repeat(count);

describe.each(ENGINES)("on %s", (engine) => {
  test("a manufactured solution of any order is found, from any starting point", () => {
    const terms = fc.constantFrom("sin(#)", "atan(#)", "1/(2 + #^2)", "tanh(#)*cos(x)", "sqrt(4 + #^2)", "abs(#)");
    const wave = fc.record({ a: between(-0.5, 0.5), w: between(0.2, 3), p: between(0, 6) });
    const start = fc.oneof(fc.constantFrom(-1, 1), between(-1, 1));
    check(60, fc.integer({ min: 1, max: 6 }), fc.nat(5), terms, wave, start, (order, lower, term, { a, w, p }, x0) => {
      // Each derivative of exp(a x) sin(w x + p) multiplies by a + i w.
      const [rate, turn] = [Math.hypot(a, w), Math.atan2(w, a)];
      const exact = (d) => `(${rate ** d}*exp(${a}*x)*sin(${w}*x + ${p + d * turn}))`;
      const value = (x, d = 0) => rate ** d * Math.exp(a * x) * Math.sin(w * x + p + d * turn);
      const d = lower % order;
      const solution = solve(
        {
          equations: `y${primes(order)} + ${term.replace("#", `y${primes(d)}`)} = ${exact(order)} + ${term.replace("#", exact(d))}`,
          conditions: Array.from({ length: order }, (_, k) => `y${primes(k)}(${x0}) = ${value(x0, k)}`),
          interval: [-1, 1],
        },
        { engine, tolerance: 1e-12 },
      );
      expect(relativeError(solution, value)).toBeLessThan(1e-10);
    });
  });

  test("forward and then backward returns to the start", () => {
    const model = compile({
      equations: "Y'' = A*Y - 0.1*Y*transpose(Y)*Y + sin(t)*Y'",
      conditions: "Y(from) = P, Y'(from) = V",
      interval: [0, 2],
      parameters: {
        from: 0,
        A: [
          [0, 0],
          [0, 0],
        ],
        P: [
          [0, 0, 0],
          [0, 0, 0],
        ],
        V: [
          [0, 0, 0],
          [0, 0, 0],
        ],
      },
    });
    const matrix = (columns) => {
      const row = fc.tuple(...Array.from({ length: columns }, () => between(-1, 1)));
      return fc.tuple(row, row);
    };
    check(40, matrix(2), matrix(3), matrix(3), (A, P, V) => {
      const run = (parameters) => model.solve({ engine, tolerance: 1e-13, parameters });
      const out = run({ A, P, V });
      const back = run({ A, from: 2, P: out.at(2), V: out.at(2, "Y'") });
      expect(back.end).toBe(0);
      expect(distance([back.at(0), back.at(0, "Y'")], [P, V])).toBeLessThan(1e-11);
    });
  });

  test("a change of units, for the variable and each unknown, changes neither the answer nor the work", () => {
    const model = compile({
      equations: ["T^2*u''/U = -sin(u/U) - v/V*T*u'/U + abs(cos(t/T))", "T*v'/V = (u/U)^2 - v/V"],
      conditions: "u(0) = U, u'(0) = v(0) = 0",
      interval: [0, "10*T"],
      parameters: { T: 1, U: 1, V: 1 },
      events: [{ when: "v/V - 0.3" }],
    });
    const plain = model.solve({ engine });
    const unit = between(-40, 40).map((exponent) => 10 ** exponent);
    check(60, unit, unit, unit, (T, U, V) => {
      const scaled = model.solve({ engine, parameters: { T, U, V } });
      const end = [scaled.at(10 * T, "u") / U, scaled.at(10 * T, "v") / V];
      expect(distance(end, [plain.at(10, "u"), plain.at(10, "v")])).toBeLessThan(1e-10);
      expect(
        distance(
          scaled.events.map(({ x }) => x / T),
          plain.events.map(({ x }) => x),
        ),
      ).toBeLessThan(1e-9);
      expect(Math.abs(scaled.stats.steps - plain.stats.steps)).toBeLessThanOrEqual(2);
    });
  });
});
