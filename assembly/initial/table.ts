// The table of series of one step: filling it, changing its step, and storing it as a piece of the spline.
import { clear, scale, scaleAndSumRows } from "../linalg/simd";
import { copy, EPSILON } from "../linalg/vector";
import { getInt, set } from "../memory";
import { array, count, field, frame, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { run } from "../series/tape";
import { Piece, pieceSize } from "../spline/layout";
import { Stepper, Unknown } from "./layout";

export function unknownAt(index: i32): i32 {
  return array(Stepper.Unknowns) + index * Unknown.Length;
}

export function orderOf(unknown: i32): i32 {
  return getInt(unknown + Unknown.Order);
}

export function sizeOf(unknown: i32): i32 {
  return getInt(unknown + Unknown.Size);
}

export function columnOf(unknown: i32, derivative: i32): i32 {
  return getInt(frame + getInt(unknown + Unknown.Columns) + derivative);
}

export function row(k: i32): i32 {
  return array(Stepper.Table) + k * count(Stepper.Width);
}

/** The shortest step that x can resolve. */
export function shortestStep(): f64 {
  return 4 * EPSILON * Math.abs(field(Stepper.X)) + 1e-300;
}

/** Fills the table with the Taylor series about X, with no A_k term, for a step of h. */
export function expand(h: f64): void {
  const x = field(Stepper.X);
  setField(Frame.Variable, x);
  setField(Frame.Step, h);
  setField(Frame.Inside, h > 0 ? x + shortestStep() : x - shortestStep());
  const degree = count(Stepper.Degree);
  for (let u = 0; u < count(Stepper.UnknownCount); u++) {
    const unknown = unknownAt(u);
    const order = orderOf(unknown);
    const size = sizeOf(unknown);
    // The state gives the first coefficients; the tape carries on from them.
    for (let d = order; d >= 0; d--) {
      const column = columnOf(unknown, d);
      clear(row(degree - d) + column, size);
      for (let k = 1; k < order - d; k++) scale(row(k) + column, h / k, row(k - 1) + columnOf(unknown, d + 1), size);
    }
  }
  run(Stepper.Expand);
}

/** Makes the table that of a step of h, and sums it into End. */
export function rescale(h: f64): void {
  const rows = count(Stepper.Degree) + 1;
  const powers = array(Stepper.Scratch);
  const ratio = h / field(Frame.Step);
  let power: f64 = 1;
  for (let k = 0; k < rows; k++, power *= ratio) set(powers + k, power);
  scaleAndSumRows(row(0), rows, count(Stepper.Width), powers, array(Stepper.End));
  setField(Frame.Step, h);
}

/** The step from X that ends exactly on a double near X + h, so that x never drifts. */
export function exactStep(h: f64): f64 {
  return field(Stepper.X) + h - field(Stepper.X);
}

/** Appends the step to the spline, and moves the state to its end. */
export function commit(end: f64): void {
  const degree = count(Stepper.Degree);
  const entries = count(Stepper.Entries);
  const x = field(Stepper.X);
  const piece = array(Stepper.Pieces) + count(Stepper.PieceCount) * pieceSize(degree, entries);
  set(piece + Piece.Left, x < end ? x : end);
  set(piece + Piece.Anchor, x);
  set(piece + Piece.Scale, field(Frame.Step));
  const width = count(Stepper.Width);
  for (let k = 0, source = row(0); k <= degree; k++, source += width) {
    copy(piece + Piece.Coefficients + k * entries, source, entries);
  }
  copy(row(0), array(Stepper.End), count(Stepper.States));
  setField(Stepper.PieceCount, field(Stepper.PieceCount) + 1);
  setField(Stepper.X, end);
}
