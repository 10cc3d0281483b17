export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** The fast way in and out: row-major entries, with the imaginary parts apart. */
export interface Flat {
  readonly shape: readonly number[];
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

export type Scalar = number | Complex;

/** A value as it comes out: a scalar, a vector or a matrix. */
export type Value = Scalar | Scalar[] | Scalar[][];

/** A value as it may go in. The last form is a mathjs Matrix. */
export type ValueInput = Scalar | ArrayLike<Scalar> | readonly ArrayLike<Scalar>[] | Flat | { toArray(): unknown };

/** A real coefficient given by measurements. A repeated x is a jump. */
export interface MeasuredData {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Default "linear". "cubic" is the not-a-knot spline; "step" holds each y up to the next x. */
  readonly interpolation?: "linear" | "cubic" | "step";
}

export type ParameterInput = ValueInput | MeasuredData | ((x: number) => number);
