// The core's kernels through the public API, in the flat form, against the pure engine and the matrix libraries.
import { compile, kron, multiply, solve } from "splinode";
import { collocation, matrixCosine } from "../../examples/paper-problems.js";
import { duration, rounded, table, times } from "../report/format.js";
import { faster, lossIfSlower, target } from "../report/targets.js";
import { wanted } from "../settings.js";
import { time } from "../timing.js";

const SIZES = [32, 64, 128, 256, 512];
/** mathjs takes seconds for a product with more multiplications than this. */
const MATHJS_LIMIT = 128 ** 3;
const POINTS = 1e6;

/** Entries with no pattern that a kernel could use, the same in every run. */
function matrix(shape, complex, seed) {
  const size = shape.reduce((product, length) => product * length);
  const part = (phase) => Float64Array.from({ length: size }, (_, e) => Math.sin(phase + 0.37 * e * e));
  return complex ? { shape, re: part(seed), im: part(seed + 0.5) } : { shape, re: part(seed) };
}

function nested({ shape: [rows, columns = 1], re, im }, complex) {
  const entry = (e) => (im ? complex(re[e], im[e]) : re[e]);
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i * columns + j)));
}

/** Each library gets its own matrices, made beforehand. */
const LIBRARIES = {
  async "ml-matrix"(operation, operands) {
    const { Matrix, inverse } = await import("ml-matrix");
    const [a, b] = operands.map((operand) => new Matrix(nested(operand)));
    return { multiply: () => a.mmul(b), kron: () => a.kroneckerProduct(b), inv: () => inverse(a) }[operation];
  },
  async mathjs(operation, operands) {
    const math = await import("mathjs");
    const typed = (operand) => math.matrix(nested(operand, math.complex), "dense", operand.im ? "Complex" : "number");
    const matrices = operands.map(typed);
    return () => math[operation](...matrices);
  },
};

/** A row of the table: `on(options)` gives the work for one engine, and `peers` what the libraries are to do. */
function binary(operation, label, shapes, complex, multiplications) {
  const operands = shapes.map((shape, k) => matrix(shape, complex, k));
  const [a, b] = operands;
  const kernel = { multiply, kron }[operation];
  const libraries = [!complex && "ml-matrix", multiplications * (complex ? 8 : 1) <= MATHJS_LIMIT && "mathjs"];
  return { label, on: (options) => () => kernel(a, b, options), peers: { libraries, operation, operands } };
}

const kind = (complex) => (complex ? "complex" : "real");
const square = (n) => [n, n];

function product(n, complex) {
  const row = binary("multiply", `${kind(complex)} multiply, n = ${n}`, [square(n), square(n)], complex, n ** 3);
  return { ...row, flops: (complex ? 8 : 2) * n ** 3 };
}

const vectorProduct = (n) => binary("multiply", `matrix times vector, n = ${n}`, [square(n), [n]], false, n * n);

const kronecker = (m, n, complex) =>
  binary("kron", `${kind(complex)} Kronecker, ${m} by ${n}`, [square(m), square(n)], complex, (m * n) ** 2);

/** LU has no entry of its own. Here it is nearly all of a solve, which inverts a new parameter each time. */
function inversion(n) {
  const A = matrix(square(n), false, 0);
  const parameters = { A, b: matrix([n], false, 1) };
  const model = compile({ equations: "v' = inv(A)*b", conditions: "v(0) = b", interval: [0, 1], parameters });
  return {
    label: `inverse by LU, n = ${n}`,
    on: (options) => () => model.solve({ ...options, degree: 2, steps: 1, parameters: { A } }),
    peers: { libraries: ["ml-matrix", "mathjs"], operation: "inv", operands: [A] },
  };
}

function sampling(label, problem, pointAt, count = POINTS) {
  const points = Float64Array.from({ length: count }, (_, i) => pointAt(i / count, i));
  const on = (options) => {
    const solution = solve(problem, { ...options, degree: 7, steps: 100 });
    return () => solution.sample(points);
  };
  return { label: `sample, ${label}`, on };
}

const inOrder = (share) => share;
const scattered = (_, i) => Math.abs(1e4 * Math.sin(i)) % 1;

const ROWS = {
  "multiply-real": () => SIZES.map((n) => product(n, false)),
  "multiply-complex": () => SIZES.map((n) => product(n, true)),
  "multiply-small": () => [product(2, false), product(2, true), product(8, false), ...[8, 256].map(vectorProduct)],
  kronecker: () => [kronecker(16, 16, false), kronecker(16, 16, true), kronecker(64, 2, false)],
  lu: () => [inversion(32), inversion(128)],
  sample: () => [
    sampling("1e6 sorted points", collocation[0].problem, inOrder),
    sampling("1e6 unsorted points", collocation[0].problem, scattered),
    sampling("2x2 values at 250,000 points", matrixCosine.problem, inOrder, POINTS / 4),
  ],
};

export const cases = Object.keys(ROWS);

export async function measure(name) {
  const rows = [];
  for (const { label, flops, on, peers } of ROWS[name]()) {
    const row = { label, flops, ours: await time(on({ engine: "wasm" })), peers: {} };
    if (wanted("pure TS")) row.peers["pure TS"] = await time(on({ engine: "ts" }));
    for (const library of peers?.libraries.filter((library) => library && wanted(library)) ?? [])
      row.peers[library] = await time(await LIBRARIES[library](peers.operation, peers.operands));
    rows.push(row);
  }
  return rows;
}

export function report(results) {
  const rows = Object.values(results).flat();
  const peers = ["pure TS", ...Object.keys(LIBRARIES)];
  const ratio = (row, peer) => row?.peers[peer] && row.peers[peer] / row.ours;
  const worst = (name, peer) => results[name] && Math.min(...results[name].map((row) => ratio(row, peer)));
  const cells = (row) => [
    row.label,
    duration(row.ours),
    row.flops && rounded(row.flops / row.ours / 1e6),
    ...peers.map((peer) => ratio(row, peer) && times(ratio(row, peer))),
  ];
  const rate = (row) => (1000 * POINTS) / row.ours;
  const range = `worst of n = ${SIZES[0]} to ${SIZES.at(-1)}`;
  return {
    tables: { kernels: table(["kernel", "Splinode", "GFLOP/s", ...peers], rows.map(cells)) },
    losses: rows.flatMap((row) => peers.flatMap((peer) => lossIfSlower(row.label, peer, row.ours, row.peers[peer]))),
    targets: [
      faster(`real multiply, ${range}`, 4, "pure TS", worst("multiply-real", "pure TS")),
      faster(`real multiply, ${range}`, 20, "ml-matrix", worst("multiply-real", "ml-matrix")),
      faster(`complex multiply, ${range}`, 4, "pure TS", worst("multiply-complex", "pure TS")),
      target(
        "sample, 1e6 sorted points",
        "3× pure TS, or 1e8 points/s",
        results.sample?.[0],
        (row) => ratio(row, "pure TS") >= 3 || rate(row) > 1e8,
        (row) => `${times(ratio(row, "pure TS") ?? NaN)}, ${rounded(rate(row) / 1e8, 2)}e8 points/s`,
      ),
    ],
  };
}
