// The length of a step, from the decay of its Taylor coefficients (Jorba and Zou's rule). Only the highest
// derivative of each unknown's state is watched: the lower ones are its integrals, and are more accurate.
import { allFinite } from "../linalg/simd";
import { larger, largest } from "../linalg/vector";
import { get, set } from "../memory";
import { array, count, field } from "../series/frame";
import { Frame } from "../series/layout";
import { Stepper, Unknown } from "./layout";
import { columnOf, exactStep, orderOf, rescale, row, shortestStep, sizeOf, unknownAt } from "./table";

/** The first term left out aims at this share of the tolerance, so that the defect seldom rejects a step. */
const SAFETY: f64 = 0.25;
/** A step is at most this many times the one before, since a flat stretch says little about what follows it. */
export const MAX_GROWTH: f64 = 8;
/** Below this, doubles lose digits, and no relative error can be kept. */
const UNDERFLOW: f64 = 1e-300;
/** An unknown's size depends on the step, so a step far from the trial is chosen again, this often at most. */
const MAX_ROUNDS: i32 = 12;

/** The error that one step may make. */
export function allowance(unknown: i32): f64 {
  return field(Stepper.Tolerance) * get(unknown + Unknown.Magnitude) + get(unknown + Unknown.Floor) + UNDERFLOW;
}

/**
 * Sets an unknown's magnitude: its value, or its change over the step where it passes zero. That is 0 where only
 * the last terms are not zero, as nothing is left to compare them with.
 */
function measure(unknown: i32, series: i32, last: i32): void {
  const width = count(Stepper.Width);
  const size = sizeOf(unknown);
  let magnitude = larger(largest(series, size), 0.5 * largest(series + width, size));
  for (let k = 2; magnitude === 0 && k < last - 2; k++) magnitude = largest(series + k * width, size);
  set(unknown + Unknown.Magnitude, magnitude);
}

/**
 * The factor on the step that brings term `last + 1` to the target, were the terms to go on falling as the last two
 * have. Two, since every other term of an even or odd function is zero.
 */
function factorFor(beforeLast: f64, atLast: f64, last: i32): f64 {
  const decay = larger(Math.log(beforeLast) / (last - 1), Math.log(atLast) / last);
  return Math.exp(Math.log(SAFETY * field(Stepper.Tolerance)) / (last + 1) - decay);
}

/** The factor on the table's step that the series suggest: infinite where they end, NaN where they overflow. */
function proposal(): f64 {
  const width = count(Stepper.Width);
  const unknowns = count(Stepper.UnknownCount);
  let factor: f64 = Infinity;
  let beforeLast: f64 = 0;
  let atLast: f64 = 0;
  for (let u = 0; u < unknowns; u++) {
    const unknown = unknownAt(u);
    const order = orderOf(unknown);
    const last = count(Stepper.Degree) - order;
    const series = row(0) + columnOf(unknown, order - 1);
    measure(unknown, series, last);
    if (get(unknown + Unknown.Magnitude) !== 0) {
      const weight = field(Stepper.Tolerance) / allowance(unknown);
      beforeLast = larger(beforeLast, weight * largest(series + (last - 1) * width, sizeOf(unknown)));
      atLast = larger(atLast, weight * largest(series + last * width, sizeOf(unknown)));
    }
    // Neighbours of one order share the logarithms.
    if (u + 1 < unknowns && orderOf(unknownAt(u + 1)) === order) continue;
    factor = Math.min(factor, factorFor(beforeLast, atLast, last));
    beforeLast = 0;
    atLast = 0;
  }
  return factor;
}

/** Rescales the table to the step that its series suggest, up to `reach`. False if they are not finite. */
export function chooseStep(reach: f64): bool {
  const longest = MAX_GROWTH * field(Stepper.Trial);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const factor = proposal();
    if (!(factor > 0)) return false;
    const trial = Math.abs(field(Frame.Step));
    const length = Math.max(Math.min(factor * trial, longest), 0.5 * shortestStep());
    rescale(length >= Math.abs(reach) ? reach : exactStep(reach > 0 ? length : -length));
    const change = Math.abs(field(Frame.Step)) / trial;
    if (change > 0.5 && change < 2) break;
  }
  return allFinite(array(Stepper.End), count(Stepper.Width));
}
