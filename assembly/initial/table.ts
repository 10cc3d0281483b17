// The table of series of one step: filling it, changing its step, and storing it as a piece of the spline.
import { allFinite, clear, scale } from "../linalg/simd";
import { copy, EPSILON } from "../linalg/vector";
import { getInt, set } from "../memory";
import { array, count, enter, field, frame, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { run } from "../series/tape";
import { Piece, pieceSize } from "../spline/layout";
import { Stepper, Unknown } from "./layout";
import { copyColumns, scaleAndSumRows } from "./simd";

// The fields of the frame that every step reads many times.
export let degree: i32 = 0;
export let width: i32 = 0;
export let states: i32 = 0;
export let unknownCount: i32 = 0;
export let bandCount: i32 = 0;
export let guardCount: i32 = 0;
export let sums: i32 = 0;
export let slopes: i32 = 0;
let table: i32 = 0;
let unknowns: i32 = 0;
let bands: i32 = 0;

export function enterStepper(address: i32): void {
  enter(address);
  degree = count(Stepper.Degree);
  width = count(Stepper.Width);
  states = count(Stepper.States);
  unknownCount = count(Stepper.UnknownCount);
  bandCount = count(Stepper.BandCount);
  guardCount = count(Stepper.GuardCount);
  sums = array(Stepper.End);
  slopes = array(Stepper.Slopes);
  table = array(Stepper.Table);
  unknowns = array(Stepper.Unknowns);
  bands = array(Stepper.Bands);
}

export function unknownAt(index: i32): i32 {
  return unknowns + index * Unknown.Length;
}

export function bandAt(index: i32): i32 {
  return bands + index * Unknown.Length;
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
  return table + k * width;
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
  for (let b = 0; b < bandCount; b++) {
    const band = bandAt(b);
    const order = orderOf(band);
    const size = sizeOf(band);
    // The state gives the first coefficients; the tape carries on from them.
    for (let d = order, above = 0; d >= 0; d--) {
      const column = columnOf(band, d);
      clear(row(degree - d) + column, size);
      for (let k = 1; k < order - d; k++) scale(row(k) + column, h / k, row(k - 1) + above, size);
      above = column;
    }
  }
  run(Stepper.Expand);
}

/** Makes the table that of a step of h, and sums it into End. */
export function rescale(h: f64): void {
  scaleAndSumRows(table, degree + 1, width, h / field(Frame.Step), array(Stepper.Scratch), sums);
  setField(Frame.Step, h);
}

/** The padding is left out: once a ratio's power has overflowed it is NaN, and no expansion writes it again. */
export function endsFinite(): bool {
  return allFinite(sums, states + count(Stepper.Entries));
}

/** The step from X that ends exactly on a double near X + h, so that x never drifts. */
export function exactStep(h: f64): f64 {
  return field(Stepper.X) + h - field(Stepper.X);
}

/** Appends the step to the spline, and moves the state to its end. */
export function commit(end: f64): void {
  const entries = count(Stepper.Entries);
  const x = field(Stepper.X);
  const piece = array(Stepper.Pieces) + count(Stepper.PieceCount) * pieceSize(degree, entries);
  set(piece + Piece.Left, x < end ? x : end);
  set(piece + Piece.Anchor, x);
  set(piece + Piece.Scale, field(Frame.Step));
  copyColumns(piece + Piece.Coefficients, table, degree + 1, entries, width);
  copy(table, sums, states);
  setField(Stepper.PieceCount, field(Stepper.PieceCount) + 1);
  setField(Stepper.X, end);
}
