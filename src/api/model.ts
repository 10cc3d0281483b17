import type { SolveOptions } from "./options.js";
import type { Saved, Solution } from "./solution.js";
import type { Scalar } from "./values.js";

/** A problem that has been parsed and lowered once, to be solved often. */
export interface Model<T = number> {
  readonly kind: "initial" | "boundary";
  readonly variable: string;
  readonly unknowns: readonly string[];
  solve(options?: SolveOptions): Solution<T>;
  toJSON(): Saved;
}

export interface Eigenpair<T extends Scalar = number, V = T> {
  /** A number; `{ re, im }` where the problem or any of the values found is complex. */
  readonly value: T;
  /** Scaled so that the integral of its squared magnitude is 1. */
  readonly mode: Solution<V>;
}
