/** The spline as users hold it. */
import { SHAKE_TO_ROUNDING } from "../../assembly/series/rounding";
import type { BSpline, EventRecord, Extremum, Samples, Saved, Solution, Stats } from "../api/solution.js";
import type { Value } from "../api/values.js";
import { checkMemory } from "../engine/engine.js";
import { type Context, sampleNode } from "../engine/sampler.js";
import { SplinodeError, show } from "../errors.js";
import { parameterOffsets, unknownNames } from "../model/program.js";
import { saveSolution } from "../saved/save.js";
import { readNumbers, toValue } from "../values/flat.js";
import { describeShape, sizeOf } from "../values/shape.js";
import { approximate } from "./approximate.js";
import { type Curve, extremaOf, rootsOf } from "./features.js";
import { bsplineCoefficients, bsplineKnots, integrate, powersFromKnot } from "./polynomial.js";
import { type Reading, readingOf } from "./quantity.js";
import type { Spline } from "./spline.js";

/** What a solver hands over. */
export interface Result extends Context {
  readonly spline: Spline;
  readonly stats: Stats;
  readonly events: readonly EventRecord[];
  /** Whether the solve ran from right to left. */
  readonly backward: boolean;
  /** Whether each piece holds at its left knot alone, as `keep` leaves them. */
  readonly sparse: boolean;
}

/** Values within this share of their piece's size cannot be told from zero, however small the estimated error. */
const ROUNDING = 64 * Number.EPSILON;

export class SplineSolution<T = number> implements Solution<T> {
  readonly #result: Result;
  #knots: readonly number[] | undefined;

  constructor(result: Result) {
    this.#result = result;
  }

  /** The inside of a solution, or nothing for any other value. */
  static resultOf(value: unknown): Result | undefined {
    return value instanceof SplineSolution ? value.#result : undefined;
  }

  get variable(): string {
    return this.#result.program.variable;
  }

  get unknowns(): readonly string[] {
    return unknownNames(this.#result.program);
  }

  get interval(): readonly [number, number] {
    return [this.#result.spline.left, this.#result.spline.right];
  }

  get end(): number {
    return this.interval[this.#result.backward ? 0 : 1];
  }

  get knots(): readonly number[] {
    this.#knots ??= Object.freeze(this.#result.spline.knots().slice(0, this.#result.sparse ? -1 : undefined));
    return this.#knots;
  }

  get degree(): number {
    return this.#result.spline.degree;
  }

  get parameters(): Readonly<Record<string, Value>> {
    const { program, binding } = this.#result;
    const starts = parameterOffsets(program.parameters);
    return Object.fromEntries([
      ...program.parameters.map(({ name, shape, complex }, k) => [
        name,
        toValue(shape, binding.constants, starts[k], complex ? starts[k] + sizeOf(shape) : -1),
      ]),
      ...program.unknowns.filter(({ role }) => role === "constant").map(({ name }) => [name, this.at(this.end, name)]),
    ]);
  }

  get events(): readonly EventRecord[] {
    const { events } = this.#result;
    if (!Object.isFrozen(events)) events.forEach(Object.freeze);
    return Object.freeze(events);
  }

  get stats(): Stats {
    return Object.freeze(this.#result.stats);
  }

  at<V = T>(x: number, of?: string): V {
    const { engine, program, spline } = this.#result;
    const reading = readingOf(program, of);
    const point = this.#inside(x, reading);
    if (reading.node !== undefined) {
      const i = spline.locate(point);
      return valueIn(reading, this.#values(Float64Array.of(point), reading, spline.slice(i, i + 1)), 0);
    }
    const { top } = engine;
    try {
      const values = spline.evaluate(engine, point, reading);
      return valueIn(reading, engine.heap, values);
    } finally {
      engine.top = top;
    }
  }

  sample(points: number | ArrayLike<number>, of?: string): Samples {
    const reading = readingOf(this.#result.program, of);
    if (typeof points === "number" && !(Number.isInteger(points) && points >= 2)) {
      throw new SplinodeError(
        "invalid-option",
        `\`sample\` takes an array of points or a count of at least 2, not ${points}.`,
      );
    }
    checkMemory(
      (typeof points === "number" ? points : (points?.length ?? 0)) * reading.size,
      "Sample fewer points at a time.",
    );
    const x =
      typeof points === "number"
        ? evenlySpaced(points, this.interval)
        : readNumbers(points, { label: "`points`", code: "out-of-range" }, false);
    const values = this.#values(x, reading, this.#result.spline);
    const shape = [x.length, ...reading.shape];
    if (!reading.complex) return { shape, x, re: values };
    const size = reading.size / 2;
    const part = (offset: number): Float64Array =>
      new Float64Array(x.length * size).map((_, e) => values[e + size * Math.floor(e / size) + offset]);
    return { shape, x, re: part(0), im: part(size) };
  }

  coefficients<V = T>(piece: number, of?: string): V[] {
    const { program, spline } = this.#result;
    const reading = readingOf(program, of);
    if (!Number.isInteger(piece) || piece < 0 || piece >= spline.pieces) {
      throw new SplinodeError(
        "out-of-range",
        `The pieces are 0 to ${spline.pieces - 1}; there is no piece ${show(piece)}.`,
      );
    }
    if (reading.node !== undefined) {
      throw new SplinodeError(
        "invalid-option",
        `${reading.name} is not a polynomial on each piece. toBSpline gives a spline for it.`,
      );
    }
    return seriesOf(reading, (e) => powersFromKnot(spline, piece, reading.column + e, reading.derivative));
  }

  toBSpline<V = T>(of?: string): BSpline<V> {
    const reading = readingOf(this.#result.program, of);
    const { spline, column, derivative } = this.#curve(reading);
    const degree = Math.max(0, spline.degree - derivative);
    const knots = bsplineKnots(spline, degree, reading.continuity);
    return {
      knots,
      coefficients: seriesOf(reading, (e) => bsplineCoefficients(spline, knots, degree, column + e, derivative)),
      degree,
    };
  }

  integral<V = T>(a: number, b: number, of?: string): V {
    const reading = readingOf(this.#result.program, of);
    const { spline, column, derivative } = this.#curve(reading);
    const [from, to] = [this.#inside(a, reading), this.#inside(b, reading)];
    const over = (e: number): number =>
      integrate(spline, column + e, derivative, Math.min(from, to), Math.max(from, to));
    return valueIn(
      reading,
      Array.from({ length: reading.size }, (_, e) => (from <= to ? over(e) : -over(e))),
      0,
    );
  }

  roots(of?: string): number[] {
    return rootsOf(this.#result.engine, this.#realScalar(of, "roots"));
  }

  extrema(of?: string): Extremum[] {
    return extremaOf(this.#result.engine, this.#realScalar(of, "extrema"));
  }

  toJSON(): Saved {
    return saveSolution(this.#result);
  }

  [Symbol.for("nodejs.util.inspect.custom")](): object {
    const { variable, unknowns, interval, degree, stats } = this;
    return { variable, unknowns, interval, degree, stats };
  }

  /** The point itself, or the end that it misses by a rounding. */
  #inside(x: unknown, { name, needs }: Reading): number {
    const { spline, sparse, program } = this.#result;
    const { left, right } = spline;
    const slack = 4 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right));
    if (typeof x !== "number" || !(x >= left - slack && x <= right + slack)) {
      throw new SplinodeError(
        "out-of-range",
        `${program.variable} = ${show(x)} is outside the solution's interval [${left}, ${right}].`,
      );
    }
    const point = x < left ? left : x > right ? right : x;
    if (!sparse) return point;
    if (needs > spline.degree)
      throw new SplinodeError(
        "invalid-option",
        `With \`keep\`, derivatives up to order ${spline.degree} are kept, and ${name} needs more.`,
      );
    const kept = spline.knot(spline.locate(point + slack));
    if (Math.abs(point - kept) <= slack) return kept;
    throw new SplinodeError("out-of-range", `${program.variable} = ${x} is not among the points in \`keep\`.`);
  }

  #values(points: Float64Array, reading: Reading, spline: Spline): Float64Array {
    const { engine, sparse } = this.#result;
    const checked = (): Float64Array => points.map((x) => this.#inside(x, reading));
    if (reading.node === undefined)
      return (
        (!sparse && spline.sample(engine, points, reading)) ||
        (spline.sample(engine, checked(), reading) as Float64Array)
      );
    // On a knot, a switch must take the side of the piece that the unknowns are read from.
    const beside = (x: number): number => {
      const i = spline.locate(x);
      const nudge = 4 * Number.EPSILON * (Math.abs(x) + (sparse ? 0 : spline.knot(i + 1) - spline.knot(i)));
      return x === spline.knot(i) ? x + nudge : x === spline.right ? x - nudge : x;
    };
    return sampleNode(
      this.#result,
      reading.node,
      reading.derivative,
      reading.switches ? checked().map(beside) : checked(),
      spline,
    );
  }

  /** An unknown's own spline, or one that approximates a definition to rounding. */
  #curve({ node, name, size, column, derivative }: Reading): Curve {
    const result = this.#result;
    const { spline, stats } = result;
    if (result.sparse)
      throw new SplinodeError(
        "invalid-option",
        "This needs the whole solution, and `keep` left only some points of it.",
      );
    const accuracy = Math.max(ROUNDING, Math.min(1e-9, stats.errorEstimate ?? 0));
    if (node === undefined) return { spline, column, derivative, accuracy };
    const sample = (points: Float64Array, shaken = false): Float64Array =>
      sampleNode(result, node, derivative, points, spline, shaken);
    const noise = (points: Float64Array, values: Float64Array): Float64Array =>
      sample(points, true).map((value, at) => SHAKE_TO_ROUNDING * (value - values[at]) || 0);
    return {
      spline: approximate({ label: name, width: size, sample, noise }, spline.knots()),
      column: 0,
      derivative: 0,
      accuracy,
    };
  }

  #realScalar(of: string | undefined, method: string): Curve {
    const reading = readingOf(this.#result.program, of);
    if (reading.size === 1) return this.#curve(reading);
    const found = reading.complex ? "complex" : describeShape(reading.shape);
    throw new SplinodeError(
      "invalid-option",
      `\`${method}\` needs a real scalar, and ${reading.name} is ${found}. Name an entry or a part of it in \`define\`.`,
    );
  }
}

function valueIn<V>({ shape, complex, size }: Reading, data: ArrayLike<number>, start: number): V {
  return (
    size === 1 && shape.length === 0 ? data[start] : toValue(shape, data, start, complex ? start + size / 2 : -1)
  ) as V;
}

/** From a list of numbers for each real entry, to a list of values. */
function seriesOf<V>(reading: Reading, listOf: (e: number) => number[]): V[] {
  const lists = Array.from({ length: reading.size }, (_, e) => listOf(e));
  return lists[0].map((_, k) =>
    valueIn(
      reading,
      lists.map((list) => list[k]),
      0,
    ),
  );
}

function evenlySpaced(count: number, [left, right]: readonly [number, number]): Float64Array {
  const points = new Float64Array(count);
  for (let i = 0; i < count - 1; i++) points[i] = left + (right - left) * (i / (count - 1));
  points[count - 1] = right;
  return points;
}
