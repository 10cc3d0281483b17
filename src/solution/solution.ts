/** The spline as users hold it. */
import type { BSpline, EventRecord, Extremum, Samples, Saved, Solution, Stats } from "../api/solution.js";
import type { Value } from "../api/values.js";
import { checkMemory } from "../engine/engine.js";
import { type Context, sampleNode } from "../engine/sampler.js";
import { SplinodeError, show } from "../errors.js";
import { parameterOffsets, unknownNames } from "../model/program.js";
import { saveSolution } from "../saved/save.js";
import { isList, readNumbers, toValue } from "../values/flat.js";
import { sizeOf } from "../values/shape.js";
import { curveOf, realCurveOf } from "./curve.js";
import { extremaOf, rootsOf } from "./features.js";
import { bsplineCoefficients, bsplineKnots, integrate, powersFromKnot, valueAt } from "./polynomial.js";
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

export class SplineSolution<T = number> implements Solution<T> {
  readonly #result: Result;
  #knots: readonly number[] | undefined;
  /** What `at` read last, as a loop mostly asks for the same thing on the same piece. */
  #last: { readonly of: unknown; readonly reading: Reading; piece: number; part?: Spline } | undefined;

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
    if (!this.#last || this.#last.of !== of) this.#last = { of, reading: readingOf(program, of), piece: 0 };
    const last = this.#last;
    const { reading } = last;
    const point = this.#inside(x, reading);
    if (reading.size > 1 && reading.node === undefined)
      return engine.scoped(() => {
        const values = spline.evaluate(engine, point, reading);
        return valueIn(reading, engine.heap, values);
      });
    if (point < spline.knot(last.piece) || point >= spline.knot(last.piece + 1)) {
      last.piece = spline.locate(point);
      last.part = undefined;
    }
    if (reading.node === undefined) {
      const value = valueAt(spline, last.piece, reading.column, reading.derivative, point);
      return reading.shape.length === 0 ? (value as V) : valueIn(reading, [value], 0);
    }
    last.part ??= spline.slice(last.piece, last.piece + 1);
    const points = [this.#beside(point, reading)];
    return valueIn(reading, sampleNode(this.#result, reading.node, reading.derivative, points, last.part), 0);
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
    const values = this.#values(x, reading);
    const shape = [x.length, ...reading.shape];
    if (!reading.complex) return { shape, x, re: values };
    const size = reading.size / 2;
    const part = (offset: number): Float64Array => {
      const entries = new Float64Array(x.length * size);
      for (let e = 0, at = offset; e < entries.length; at += size)
        for (let j = 0; j < size; j++) entries[e++] = values[at++];
      return entries;
    };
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
    const { spline, column, derivative } = curveOf(this.#result, reading);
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
    const [from, to] = [this.#inside(a, reading), this.#inside(b, reading)].sort((p, q) => p - q);
    const curve = from < to && curveOf(this.#result, reading, from, to);
    const over = (e: number): number =>
      curve ? Math.sign(b - a) * integrate(curve.spline, curve.column + e, curve.derivative, from, to) : 0;
    const parts = Array.from({ length: reading.size }, (_, e) => over(e));
    return valueIn(reading, parts, 0);
  }

  roots(of?: string): number[] {
    return rootsOf(this.#result.engine, realCurveOf(this.#result, of, "roots"));
  }

  extrema(of?: string): Extremum[] {
    return extremaOf(this.#result.engine, realCurveOf(this.#result, of, "extrema"));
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
    if (typeof x !== "number") {
      const advice = isList(x) ? " For many points, use `sample`." : "";
      throw new SplinodeError("out-of-range", `${program.variable} must be a number, not ${show(x)}.${advice}`);
    }
    if (!(x >= left - slack && x <= right + slack)) {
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

  /** On a knot, a switch must take the side of the piece that the unknowns are read from. */
  #beside(x: number, { switches }: Reading): number {
    if (!switches) return x;
    const { spline, sparse } = this.#result;
    const i = spline.locate(x);
    const nudge = 4 * Number.EPSILON * (Math.abs(x) + (sparse ? 0 : spline.knot(i + 1) - spline.knot(i)));
    return x === spline.knot(i) ? x + nudge : x === spline.right ? x - nudge : x;
  }

  #values(points: Float64Array, reading: Reading): Float64Array {
    const { engine, spline, sparse } = this.#result;
    const { node, derivative } = reading;
    const checked = (): Float64Array => points.map((x) => this.#beside(this.#inside(x, reading), reading));
    if (node !== undefined) return sampleNode(this.#result, node, derivative, checked(), spline);
    return (
      (!sparse && spline.sample(engine, points, reading)) || (spline.sample(engine, checked(), reading) as Float64Array)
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
  const entriesOf = (k: number): number[] => lists.map((list) => list[k]);
  return lists[0].map((_, k) => valueIn(reading, entriesOf(k), 0));
}

function evenlySpaced(count: number, [left, right]: readonly [number, number]): Float64Array {
  const points = new Float64Array(count);
  for (let i = 0; i < count - 1; i++) points[i] = left + (right - left) * (i / (count - 1));
  points[count - 1] = right;
  return points;
}
