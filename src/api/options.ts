import type { Guess } from "./problem.js";
import type { Solution } from "./solution.js";
import type { ParameterInput, Scalar, ValueInput } from "./values.js";

export type EngineName = "wasm" | "ts";
export type Elimination = "q-recurrence" | "pivoted";

export interface Progress {
  /** Steps taken, or pieces in the current mesh. */
  readonly steps: number;
  /** From 0 to 1: of the interval covered, or of the digits gained. */
  readonly fraction: number;
  /** How far an initial value solve has come. */
  readonly x?: number;
}

export interface EngineOptions {
  /** "auto" takes WebAssembly, and pure TypeScript only where that is missing or forbidden. */
  readonly engine?: "auto" | EngineName;
}

export interface CommonOptions extends EngineOptions {
  /** Relative to each unknown's own size. Default 1e-10. */
  readonly tolerance?: number;
  /** An error that is always small enough: one number, or one per unknown, in order or by name. */
  readonly absoluteTolerance?: number | readonly number[] | Readonly<Record<string, number>>;
  readonly degree?: number;
  /** A fixed number of equal steps, with no adaptation. */
  readonly steps?: number;
  readonly elimination?: "auto" | Elimination;
  readonly parameters?: Readonly<Record<string, ParameterInput>>;
  readonly maxSteps?: number;
  /** In milliseconds. */
  readonly timeout?: number;
  /** Called now and then during a long solve. Returning `false` aborts it. */
  readonly onProgress?: (progress: Progress) => unknown;
}

export interface SolveOptions extends CommonOptions {
  /** Where Newton's method starts: expressions, or an earlier solution. */
  readonly guess?: Guess | Solution<unknown>;
  /** Initial value problems: keep the solution at these points alone. */
  readonly keep?: ArrayLike<number>;
  /** Initial value problems: start where this solution ended, from its last state. */
  readonly resume?: Solution<unknown>;
  /** With `resume`: the parts of the state that change, such as `{ "y'": 4.2 }`. */
  readonly state?: Readonly<Record<string, ValueInput>>;
}

export interface EigenOptions extends CommonOptions {
  /** The eigenvalue's name in the problem. Default "lambda". */
  readonly name?: string;
  /** Default 1. */
  readonly count?: number;
  /** Default 0. */
  readonly near?: Scalar;
}
