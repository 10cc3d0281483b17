/** What the page asks of its worker, and what comes back. */
import type { Scalar, Stats } from "splinode";

/** All that the user has chosen, and all that a link carries. */
export interface Setup {
  /** A problem file. */
  readonly text: string;
  /** The quantities to plot, as `solution.at` names them. */
  readonly show: readonly string[];
  /** The labels of two curves to plot against each other, or none. */
  readonly plane: readonly string[];
  readonly tolerance?: number;
  readonly degree?: number;
  readonly steps?: number;
  /** How many eigenvalues. */
  readonly modes?: number;
}

export interface Curve {
  readonly label: string;
  /** At the points of the picture's `x`. */
  readonly y: Float64Array;
}

/** One quantity: a curve for each real entry of each solution. */
export interface Panel {
  readonly of: string;
  readonly curves: readonly Curve[];
  /** Why there are fewer curves than entries. */
  readonly note?: string;
}

export interface Picture {
  readonly variable: string;
  readonly x: Float64Array;
  /** Indices into `x`. Empty where the knots are too many to draw. */
  readonly knots: readonly number[];
  readonly panels: readonly Panel[];
  /** What can be plotted: each name, followed by its derivatives. */
  readonly choices: readonly (readonly string[])[];
}

export interface Summary extends Stats {
  readonly kind: "initial" | "boundary" | "eigen";
  readonly knots: number;
  readonly degree: number;
  /** Of one solve. */
  readonly milliseconds: number;
  /** Eigenvalues, unknown parameters and events. */
  readonly found: readonly (readonly [name: string, value: Scalar])[];
}

export interface Failure {
  readonly message: string;
  /** Offsets into the text. */
  readonly place?: { readonly start: number; readonly end: number };
}

/** A failure can come with parameters, if the text was read, and with a picture of the part that was solved. */
export interface Outcome {
  /** The real scalars alone. */
  readonly parameters?: readonly (readonly [name: string, value: number])[];
  readonly picture?: Picture;
  readonly summary?: Summary;
  readonly failure?: Failure;
}

export type Comparison =
  | {
      /** Milliseconds for one solve. */
      readonly wasm: number;
      readonly ts: number;
      /** The largest difference between their first unknowns, relative to the largest value. */
      readonly difference: number;
    }
  | { readonly failure: Failure };

export interface Solver {
  /** `listener` hears the fraction done during a long solve. */
  watch(listener: (fraction: number) => void): void;
  solve(setup: Setup): Outcome;
  /** The milliseconds of a solve, measured for longer than `solve` can afford. */
  time(setup: Setup): number;
  compare(setup: Setup): Comparison;
}
