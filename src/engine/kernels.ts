/** The core's matrix kernels, for users. */
import type { EngineOptions } from "../api/options.js";
import type { Complex, Flat, Scalar, Value, ValueInput } from "../api/values.js";
import { SplinodeError } from "../errors.js";
import { checkOptionNames } from "../solvers/settings.js";
import { isFlat, readValue, toValue } from "../values/flat.js";
import { describeShape, productShape, type Shape, sizeOf } from "../values/shape.js";
import type { Engine } from "./engine.js";
import { engineFor } from "./load.js";

const FIRST = { label: "The first matrix", code: "invalid-problem" } as const;
const SECOND = { label: "The second matrix", code: "invalid-problem" } as const;
const OPTIONS = new Set(["engine"]);

/** A kernel for two shapes: its result's shape, and its real and complex forms on addresses. */
interface Plan {
  readonly shape: Shape;
  readonly real: (c: number, a: number, b: number) => void;
  readonly complex: (c: number, a: number, b: number) => void;
}

function put(engine: Engine, { re, im }: Flat, complex: boolean): number {
  const address = engine.allocate(complex ? 2 * re.length : re.length);
  engine.heap.set(re, address);
  if (im) engine.heap.set(im, address + re.length);
  else if (complex) engine.heap.fill(0, address + re.length, address + 2 * re.length);
  return address;
}

function apply(
  left: ValueInput,
  right: ValueInput,
  options: EngineOptions | undefined,
  plan: (engine: Engine, a: Shape, b: Shape) => Plan,
): Flat | Value {
  checkOptionNames(options, OPTIONS);
  const engine = engineFor(options?.engine);
  const a = readValue(left, FIRST, false);
  const b = readValue(right, SECOND, false);
  const { top, core } = engine;
  try {
    const kernel = plan(engine, a.shape, b.shape);
    const { shape } = kernel;
    const size = sizeOf(shape);
    const complex = a.im !== undefined || b.im !== undefined;
    const parts = complex ? 2 : 1;
    const [aAt, bAt, c] = [put(engine, a, complex), put(engine, b, complex), engine.allocate(parts * size)];
    // The core finds a NaN far sooner than a loop here would. Reading again then says where it is.
    if (!core.allFinite(aAt, parts * a.re.length)) readValue(left, FIRST);
    if (!core.allFinite(bAt, parts * b.re.length)) readValue(right, SECOND);
    (complex ? kernel.complex : kernel.real)(c, aAt, bAt);
    const { heap } = engine;
    if (!isFlat(left) && !isFlat(right)) return toValue(shape, heap, c, complex ? c + size : -1);
    const re = heap.slice(c, c + size);
    return complex ? { shape, re, im: heap.slice(c + size, c + 2 * size) } : { shape, re };
  } finally {
    engine.top = top;
  }
}

function planKronecker({ core }: Engine, a: Shape, b: Shape): Plan {
  const [m = 1, n = 1] = a;
  const [p = 1, q = 1] = b;
  return {
    shape: [m * p, n * q].slice(0, Math.max(a.length, b.length)),
    real: (c, x, y) => core.kronecker(c, x, m, n, y, p, q),
    complex: (c, x, y) => core.kroneckerComplex(c, x, m, n, y, p, q),
  };
}

function planProduct(engine: Engine, a: Shape, b: Shape): Plan {
  if (a.length === 0 || b.length === 0) return planKronecker(engine, a, b);
  const product = productShape(a, b);
  if (!product)
    throw new SplinodeError("invalid-problem", `Cannot multiply ${describeShape(a)} and ${describeShape(b)}.`);
  const [rows, inner, columns] = product.dimensions;
  const { core } = engine;
  const scratch = engine.allocate(core.multiplyScratch(rows, inner, columns));
  return {
    shape: product.shape,
    real: (c, x, y) => core.multiply(c, x, y, rows, inner, columns, scratch),
    complex: (c, x, y) => core.multiplyComplex(c, x, y, rows, inner, columns, scratch),
  };
}

type Matrix<T> = readonly (readonly T[])[];

/** A kernel gives the flat form if either argument is flat, and nested arrays otherwise. */
export interface Kernel {
  (a: Flat, b: ValueInput, options?: EngineOptions): Flat;
  (a: ValueInput, b: Flat, options?: EngineOptions): Flat;
  (a: Matrix<number>, b: Matrix<number>, options?: EngineOptions): number[][];
  (a: Matrix<Scalar>, b: Matrix<Scalar>, options?: EngineOptions): Complex[][];
  (a: ValueInput, b: ValueInput, options?: EngineOptions): Value;
}

/** The matrix product. A vector is a column on the right and a row on the left. */
export const multiply = ((a, b, options) => apply(a, b, options, planProduct)) as Kernel;

/** The Kronecker product. A vector is a column. */
export const kron = ((a, b, options) => apply(a, b, options, planKronecker)) as Kernel;
