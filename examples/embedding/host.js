// Drives the core through the bare WebAssembly API, with none of the package's JavaScript:
//   node host.js
// It fits a cubic through four points with solveLinear, checks it with multiply, and evaluates it with sampleSpline.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const bytes = readFileSync(createRequire(import.meta.url).resolve("splinode/core.wasm"));
const core = (await WebAssembly.instantiate(bytes)).instance.exports;

// The host owns the memory. An address is an index of doubles, and this allocator only counts upward.
let top = core.firstFree();

function allocate(words) {
  top += words;
  if (!core.reserve(top)) throw new Error("The core's memory cannot grow.");
  return top - words;
}

/** Growing the memory detaches every view of it, so none is kept. */
const view = (address, words) => new Float64Array(core.memory.buffer, 8 * address, words);

function place(values) {
  const address = allocate(values.length);
  view(address, values.length).set(values);
  return address;
}

const nodes = [-1, 0, 0.5, 1];
const heights = [2, 1, 0.125, 0];
const powers = nodes.map((t) => [1, t, t ** 2, t ** 3]);

// [A b], of 4 rows and 5 columns, becomes [the factors of A, the solution].
const system = place(powers.flatMap((row, i) => [...row, heights[i]]));
if (!core.solveLinear(system, 4, 5, allocate(2 * 4))) throw new Error("Two nodes coincide.");
const coefficients = [...view(system, 4 * 5)].filter((_, k) => k % 5 === 4);

const product = allocate(4);
core.multiply(product, place(powers.flat()), place(coefficients), 4, 4, 1, allocate(core.multiplyScratch(4, 4, 1)));

// The header (pieces, degree, width, right end), then the one piece (left end, anchor, scale, coefficients).
const spline = place([1, 3, 1, 1, -1, 0, 1, ...coefficients]);
const points = place([-0.5, 0.25]);
const slopes = allocate(2);
if (core.sampleSpline(spline, 0, 1, 1, points, 2, slopes, allocate(3 + 1)) < 2) throw new Error("A point is outside.");

console.log(JSON.stringify({ coefficients, heights: [...view(product, 4)], slopes: [...view(slopes, 2)] }));
