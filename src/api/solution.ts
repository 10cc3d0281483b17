import type { Elimination, EngineName } from "./options.js";
import type { Flat, Value } from "./values.js";

export interface Stats {
  readonly engine: EngineName;
  /** Boundary value and eigenvalue problems only. */
  readonly elimination?: Elimination;
  /** Steps taken, or pieces in the last mesh. */
  readonly steps: number;
  /** Fixed-point iterations of an initial value solve; Newton or shift-invert iterations otherwise. */
  readonly iterations: number;
  /**
   * Relative to each unknown's size: the largest local error of an initial value solve, the global error otherwise.
   * Absent with fixed `steps`, where nothing is estimated.
   */
  readonly errorEstimate?: number;
}

export interface EventRecord {
  readonly x: number;
  /** Which of the problem's `events`, from 0. */
  readonly index: number;
}

export interface Extremum {
  readonly x: number;
  readonly value: number;
  readonly kind: "minimum" | "maximum";
}

/** The arguments of SciPy's `BSpline(t, c, k)`. */
export interface BSpline<T = number> {
  readonly knots: number[];
  readonly coefficients: T[];
  readonly degree: number;
}

/** Many values at once. The first axis runs over the points `x`. */
export interface Samples extends Flat {
  readonly x: Float64Array;
}

/** Plain data that `loadSolution` or `loadModel` reads back. */
export interface Saved {
  readonly splinode: "solution" | "model";
  readonly format: number;
  readonly [field: string]: unknown;
}

/**
 * A solution: immutable, with nothing to dispose. T is the type of its values: `number` unless you say otherwise,
 * as in `solve<Complex[][]>(problem)`.
 *
 * `of` names an unknown or a definition, with primes for derivatives. It defaults to the first unknown.
 */
export interface Solution<T = number> {
  readonly variable: string;
  readonly unknowns: readonly string[];
  /** What was solved: less than the problem's interval after a stop or a failure. */
  readonly interval: readonly [number, number];
  /** Where an initial value solve ended, and where `resume` goes on. */
  readonly end: number;
  readonly knots: readonly number[];
  readonly degree: number;
  /** The constant values used, and the unknown parameters found. */
  readonly parameters: Readonly<Record<string, Value>>;
  /** In order of occurrence. */
  readonly events: readonly EventRecord[];
  readonly stats: Stats;

  at<V extends T | Value = T>(x: number, of?: string): V;
  /** At the given points, or at `count` evenly spaced ones with both ends. */
  sample(points: number | ArrayLike<number>, of?: string): Samples;
  /** Of one piece, in rising powers of `x - knots[piece]`. */
  coefficients<V extends T | Value = T>(piece: number, of?: string): V[];
  toBSpline<V extends T | Value = T>(of?: string): BSpline<V>;
  integral<V extends T | Value = T>(a: number, b: number, of?: string): V;
  /** Where a real scalar is zero or jumps across zero, in rising order. */
  roots(of?: string): number[];
  /** The local minima and maxima of a real scalar, the ends included, in rising order of x. */
  extrema(of?: string): Extremum[];
  toJSON(): Saved;
}
