// What docs/embedding.md promises, with the layouts written out: a change that fails here breaks users' hosts.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { distance } from "../support.js";

const module = new WebAssembly.Module(readFileSync("dist/core.wasm"));
const core = new WebAssembly.Instance(module).exports;
const FENCE = 12345.678;

/**
 * Lays the arrays out between fences, at even and odd addresses, calls `kernel` with their addresses, and returns its
 * result and then the arrays. A number stands for that many words of NaN: no kernel may need its memory cleared.
 */
function call(arrays, kernel) {
  const blocks = arrays.map((array) => (typeof array === "number" ? Array(array).fill(Number.NaN) : array));
  const words = [FENCE, ...blocks.flatMap((block) => [...block, FENCE])];
  const base = core.firstFree();
  core.reserve(base + words.length);
  const heap = new Float64Array(core.memory.buffer);
  heap.set(words, base);
  let end = base + 1;
  const addresses = blocks.map(({ length }) => {
    end += length + 1;
    return end - length - 1;
  });
  const result = kernel(...addresses);
  for (const address of [...addresses, end]) expect(heap[address - 1]).toBe(FENCE);
  return [result, ...addresses.map((address, k) => [...heap.subarray(address, address + blocks[k].length)])];
}

const table = (rows, columns, entry) =>
  Array.from({ length: rows * columns }, (_, k) => entry(Math.floor(k / columns), k % columns));
const wholeNumbers = (count, seed) => Array.from({ length: count }, (_, k) => ((k * k + seed * k + seed) % 11) - 5);

/** The complex form of a real bilinear map, on real parts followed by imaginary parts. */
function complexOf(real, a, b) {
  const [[aRe, aIm], [bRe, bIm]] = [a, b].map((z) => [z.slice(0, z.length / 2), z.slice(z.length / 2)]);
  const [minus, plus] = [real(aIm, bIm), real(aIm, bRe)];
  return [...real(aRe, bRe).map((v, k) => v - minus[k]), ...real(aRe, bIm).map((v, k) => v + plus[k])];
}

test("the core imports nothing, and the page lists what assembly/kernels.ts exports", () => {
  expect(WebAssembly.Module.imports(module)).toEqual([]);
  const source = readFileSync("assembly/kernels.ts", "utf8");
  const kernels = [...source.matchAll(/export \{ (.*) \}/g)].flatMap((match) => match[1].split(", "));
  const listed = [...readFileSync("docs/embedding.md", "utf8").matchAll(/^\| `(\w+)\((.*?)\)`/gm)];
  expect(listed.map((match) => match[1]).sort()).toEqual([...kernels, "firstFree", "reserve"].sort());
  for (const [, name, parameters] of listed)
    expect(core[name], name).toHaveLength(parameters.match(/\w+/g)?.length ?? 0);
});

test("reserve makes addresses usable and keeps their contents", () => {
  core.reserve(core.firstFree() + 1);
  new Float64Array(core.memory.buffer)[core.firstFree()] = 7;
  expect(core.reserve(1_000_001)).toBe(1);
  const heap = new Float64Array(core.memory.buffer);
  expect([heap[core.firstFree()], heap[1_000_000]]).toEqual([7, 0]);
});

// biome-ignore format: a table
test.each([[1, 1, 1], [2, 2, 2], [3, 5, 2], [4, 4, 4], [13, 9, 1], [1, 9, 13], [9, 7, 6], [67, 33, 35], [2, 0, 3], [0, 2, 3]])(
  "multiply takes %i x %i and %i columns, within the scratch that it asks for",
  (rows, inner, columns) => {
    const real = (a, b) =>
      table(rows, columns, (i, j) => a.slice(i * inner, (i + 1) * inner).reduce((sum, v, l) => sum + v * b[l * columns + j], 0));
    for (const [kernel, parts] of [[core.multiply, 1], [core.multiplyComplex, 2]]) {
      const [a, b] = [wholeNumbers(parts * rows * inner, 1), wholeNumbers(parts * inner * columns, 2)];
      const arrays = [parts * rows * columns, a, b, core.multiplyScratch(rows, inner, columns)];
      const [, c, ...inputs] = call(arrays, (c, a, b, scratch) => kernel(c, a, b, rows, inner, columns, scratch));
      expect(distance(c, parts === 1 ? real(a, b) : complexOf(real, a, b))).toBe(0);
      expect(inputs.slice(0, 2)).toEqual([a, b]);
    }
  },
);

test("kronecker takes each matrix followed by its shape", () => {
  const [m, n, p, q] = [2, 3, 4, 5];
  const real = (a, b) =>
    table(m * p, n * q, (i, j) => a[Math.floor(i / p) * n + Math.floor(j / q)] * b[(i % p) * q + (j % q)]);
  for (const parts of [1, 2]) {
    const kernel = parts === 1 ? core.kronecker : core.kroneckerComplex;
    const [a, b] = [wholeNumbers(parts * m * n, 3), wholeNumbers(parts * p * q, 4)];
    const [, c] = call([parts * m * n * p * q, a, b], (c, a, b) => kernel(c, a, m, n, b, p, q));
    expect(distance(c, parts === 1 ? real(a, b) : complexOf(real, a, b))).toBe(0);
  }
});

test("solveLinear pivots, solves for each column, and reports a zero pivot", () => {
  const [solved, system] = call([[0, 2, 4, 2, 4, 1, 6, -3], 4], (a, scratch) => core.solveLinear(a, 2, 4, scratch));
  expect([solved, system.slice(2, 4), system.slice(6)]).toEqual([1, [1, -1], [2, 1]]);
  expect(call([[1, 2, 1, 2, 4, 1], 4], (a, scratch) => core.solveLinear(a, 2, 3, scratch))[0]).toBe(0);
});

// biome-ignore format: the header, then a piece a line
/** (x^2, 1) on [0, 1), and (x^2, x) on [1, 5] in powers of (x - 3)/2. */
const SPLINE = [
  2, 2, 2, 5,
  0, 0, 1,   0, 1,   0, 0,   1, 0,
  1, 3, 2,   9, 3,   12, 2,  4, 0,
];

function sample(column, size, d, points) {
  const [done, , , values] = call([SPLINE, points, points.length * size, 3], (spline, at, out, scratch) =>
    core.sampleSpline(spline, column, size, d, at, points.length, out, scratch),
  );
  return values.slice(0, done * size);
}

test("sampleSpline reads the documented layout, at points in any order", () => {
  expect(sample(0, 2, 0, [4, 0.5, 5, 0])).toEqual([16, 4, 0.25, 1, 25, 5, 0, 1]);
  expect(sample(0, 1, 1, [0.5, 2, 3, 4, 5])).toEqual([1, 4, 6, 8, 10]);
  expect(sample(0, 1, 3, [2])).toEqual([0]);
});

test("sampleSpline gives a knot to the piece on its right, and stops at a point outside", () => {
  expect(sample(1, 1, 1, [1])).toEqual([1]);
  for (const outside of [-1, 6, Number.NaN]) expect(sample(0, 1, 0, [2, outside, 3])).toEqual([4]);
});
