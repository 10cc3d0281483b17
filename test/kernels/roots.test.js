import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distance } from "../support.js";
import { CORES, poisoned, read } from "./cores.js";

const SEEDED = { seed: 1637, numRuns: 500 };

function signChanges(engine, polynomial, low, high) {
  const degree = polynomial.length - 1;
  return engine.scoped(() => {
    const words = engine.core.rootScratch(degree);
    const [roots, scratch] = [degree + 1, words + 1].map((length) => poisoned(engine, length));
    const count = engine.core.signChanges(engine.place(polynomial), degree, low, high, roots, scratch);
    expect(engine.heap[scratch + words]).toBeNaN();
    return read(engine, roots, count);
  });
}

/** In rising powers. */
const withRoots = (roots) => roots.reduce((p, root) => [0].concat(p).map((term, k) => term - root * (p[k] ?? 0)), [1]);

describe.each(CORES)("signChanges in the $name core", (engine) => {
  test("finds just the roots inside the interval, also when others lie on its ends", () => {
    // Sixteenths keep the coefficients exact.
    const sixteenths = (bound, constraints) =>
      fc
        .uniqueArray(fc.integer({ min: -bound, max: bound }), constraints)
        .map((all) => all.map((k) => k / 16).sort((a, b) => a - b));
    const ends = sixteenths(16, { minLength: 2, maxLength: 2 });
    const property = fc.property(sixteenths(24, { maxLength: 8 }), ends, (roots, [low, high]) => {
      const inside = roots.filter((root) => root > low && root < high);
      expect(distance(signChanges(engine, withRoots(roots), low, high), inside)).toBeLessThan(1e-8);
    });
    fc.assert(property, SEEDED);
  });

  test("finds every root of a sine's series of degree 40", () => {
    const real = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((k) => k / 1000 + 1e-4);
    const property = fc.property(real(0.1, 7), real(0, 6), fc.constantFrom(-1, 0), (rate, phase, low) => {
      let factor = 1;
      const series = Array.from({ length: 41 }, (_, k) => {
        if (k > 0) factor *= rate / k;
        return factor * Math.sin(phase + (k * Math.PI) / 2);
      });
      const roots = [-2, -1, 0, 1, 2, 3, 4].map((k) => (k * Math.PI - phase) / rate).filter((t) => t > low && t < 1);
      expect(distance(signChanges(engine, series, low, 1), roots)).toBeLessThan(1e-12);
    });
    fc.assert(property, SEEDED);
  });

  test("tells a close pair from a touch and from a near miss", () => {
    const found = (offset) => signChanges(engine, [0.25 + offset, -1, 1], 0, 1);
    expect(distance(found(-(2 ** -40)), [0.5 - 2 ** -20, 0.5 + 2 ** -20])).toBeLessThan(1e-10);
    expect([found(0), found(2 ** -40)]).toEqual([[], []]);
  });

  test("finds a root near 0 to its own precision", () => {
    expect(signChanges(engine, [1e-200, 0, -1], 0, 1)[0] * 1e100).toBeCloseTo(1, 14);
  });

  test("finds none in a constant, or in zero", () => {
    for (const polynomial of [[3], [0], [0, 0, 0]]) expect(signChanges(engine, polynomial, -1, 1)).toEqual([]);
  });
});
