import fc from "fast-check";
import { compile } from "splinode";
import { describe, expect, test } from "vitest";
import { distance, ENGINES, failureOf } from "../support.js";

const SEEDED = { seed: 1946, numRuns: 60 };

/** Entry j of V is (j + 1) (1 + x)^5, which a spline of degree 5 or more holds exactly. u shifts its columns. */
const modelOf = (size) =>
  compile({
    equations: ["u' = 1", "V' = 5*(1 + x)^4*c"],
    conditions: "u(0) = 0, V(0) = c",
    interval: [0, 1],
    parameters: { c: Array.from({ length: size }, (_, j) => j + 1) },
  });
const models = [1, 2, 3, 4, 5, 9].map(modelOf);
const FACTORS = [1, 5, 20, 60, 120, 120, 0, 0, 0];

const point = fc.oneof(
  fc.double({ min: 0, max: 1, noNaN: true }),
  fc.nat(1000).map((k) => k / 1000),
);
const lists = fc.tuple(fc.array(point, { maxLength: 200, size: "max" }), fc.boolean());
const cases = fc.record({
  model: fc.constantFrom(...models),
  steps: fc.constantFrom(1, 2, 3, 10, 25),
  d: fc.nat(FACTORS.length - 1),
  points: lists.map(([points, sorted]) => (sorted ? points.toSorted((a, b) => a - b) : points)),
});

const nameOf = (d) => `V${"'".repeat(d)}`;
const plain = (values) => [...values].map((value) => value + 0);

describe.each(ENGINES)("on the %s engine", (engine) => {
  test("sample gives any derivative at points in any order, with the bits that `at` gives", () => {
    const property = fc.property(cases, ({ model, steps, d, points }) => {
      const solution = model.solve({ engine, degree: 7, steps });
      const { re, shape } = solution.sample(points, nameOf(d));
      const exact = (x) => Array.from({ length: shape[1] }, (_, j) => (j + 1) * FACTORS[d] * (1 + x) ** (5 - d));
      // The top coefficient is rounding noise, which each derivative magnifies.
      expect(distance(re, points.flatMap(exact))).toBeLessThan(1e-11 * (7 * steps) ** Math.max(0, d - 1));
      expect(plain(re)).toEqual(plain(points.flatMap((x) => solution.at(x, nameOf(d)))));
    });
    fc.assert(property, SEEDED);
  });

  test("a few points of a long spline are read as they are among many, and one outside is refused", () => {
    const solution = models[2].solve({ engine, degree: 7, steps: 2000 });
    const many = solution.sample(5001, "V'");
    const chosen = [5000, 0, 4097];
    const few = solution.sample(
      chosen.map((i) => many.x[i]),
      "V'",
    );
    expect([...few.re]).toEqual(chosen.flatMap((i) => [...many.re.subarray(3 * i, 3 * i + 3)]));
    for (const x of [1.001, -0.001, NaN]) {
      expect(failureOf(() => solution.sample([0.5, x])).code).toBe("out-of-range");
      expect(failureOf(() => solution.sample([...many.x, x])).code).toBe("out-of-range");
    }
  });
});

test("the two engines sample alike, bit for bit", () => {
  const property = fc.property(cases, ({ model, steps, d, points }) => {
    const [wasm, pure] = ENGINES.map((engine) => model.solve({ engine, degree: 7, steps }).sample(points, nameOf(d)));
    expect(plain(pure.re)).toEqual(plain(wasm.re));
  });
  fc.assert(property, SEEDED);
});
