import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distance } from "../support.js";
import { CORES, poisoned, read } from "./cores.js";

const SEEDED = { seed: 2003, numRuns: 200 };

/** The rows of A^-1 B from those of [A B], or nothing where the core finds A singular. */
function divide(engine, rows) {
  const [n, columns] = [rows.length, rows[0]?.length ?? 0];
  return engine.scoped(() => {
    const a = engine.place(rows.flat());
    if (!engine.core.solveLinear(a, n, columns, poisoned(engine, 2 * n))) return undefined;
    return rows.map((_, i) => read(engine, a + i * columns + n, columns - n));
  });
}

/** [A, A X] in whole numbers, and X. A is diagonally dominant, with its rows turned so that it needs pivoting. */
const systems = fc.tuple(fc.nat(40), fc.nat(11), fc.nat(1000)).map(([n, sides, seed]) => {
  const filled = (columns, phase) =>
    Array.from({ length: n }, (_, i) =>
      Array.from({ length: columns }, (_, j) => Math.round(3 * Math.sin(phase + i * j + j * j))),
    );
  const [a, x] = [filled(n, seed), filled(sides, seed + 1)];
  for (let i = 0; i < n; i++) a[i][(i + seed) % n] = 6 * n;
  const rows = a.map((row) => [...row, ...x[0].map((_, j) => row.reduce((sum, entry, l) => sum + entry * x[l][j], 0))]);
  return { rows, x };
});

describe.each(CORES)("LU in the $name core", (engine) => {
  test("finds a known solution, for any size and any number of right-hand sides", () => {
    const property = fc.property(systems, ({ rows, x }) => {
      expect(distance(divide(engine, rows), x)).toBeLessThan(1e-14);
    });
    fc.assert(property, SEEDED);
  });

  test("gives the same bits whatever the units of the rows", () => {
    const property = fc.property(systems, ({ rows }) => {
      const scaled = rows.map((row, i) => row.map((entry) => entry * 2 ** (100 * (i % 7) - 300)));
      expect(divide(engine, scaled)).toEqual(divide(engine, rows));
    });
    fc.assert(property, SEEDED);
  });

  test("refuses a matrix with a column of zeros or of NaN", () => {
    const property = fc.property(systems, fc.nat(), fc.constantFrom(0, NaN), ({ rows }, column, value) => {
      fc.pre(rows.length > 0);
      const spoilt = rows.map((row) => row.with(column % rows.length, value));
      expect(divide(engine, spoilt)).toBeUndefined();
    });
    fc.assert(property, SEEDED);
  });
});

test("the two cores eliminate alike, bit for bit", () => {
  const [wasm, pure] = CORES;
  const property = fc.property(systems, ({ rows }) => void expect(divide(pure, rows)).toEqual(divide(wasm, rows)));
  fc.assert(property, SEEDED);
});
