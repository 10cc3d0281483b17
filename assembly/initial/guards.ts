// Switches, impulses and events. Each has a guard: a function with its own series on the step, all of whose changes
// of sign are found. The side that a guard is on is held from one crossing to the next, so that the equations are
// smooth on every step.
import { addScaled, finite, larger } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { run } from "../series/tape";
import { polynomialAt, signChanges } from "../spline/roots";
import { evaluateEnd, measureNoise, NOISE_MARGIN } from "./correction";
import { Guard, GuardKind, Status, Stepper } from "./layout";
import { row, shortestStep } from "./table";

/** Crossings of one event, or of an event and a cut, within this share of a step are one crossing. */
const COINCIDENT: f64 = 1e-9;
/** A guard that has just crossed is taken as zero, unless it has since jumped by more than this share of its slope. */
const JUST_CROSSED: f64 = 1e-6;

function guardAt(index: i32): i32 {
  return array(Stepper.Guards) + index * Guard.Length;
}

function kindOf(index: i32): i32 {
  return getInt(guardAt(index) + Guard.Kind);
}

function isEvent(index: i32): bool {
  return kindOf(index) === GuardKind.Event || kindOf(index) === GuardKind.StopEvent;
}

function seriesOf(index: i32): i32 {
  return array(Stepper.GuardSeries) + index * (count(Stepper.Degree) + 1);
}

/** The share of the step that counts as its very start. */
function instant(): f64 {
  return larger(shortestStep() / Math.abs(field(Frame.Step)), 1e-15);
}

export function expandGuards(): void {
  run(Stepper.ExpandGuards);
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    const series = seriesOf(index);
    const window = isEvent(index) ? COINCIDENT * Math.abs(field(Frame.Step)) : 0;
    const here = Math.abs(field(Stepper.X) - get(guardAt(index) + Guard.Crossed)) <= window;
    if (here && Math.abs(get(series)) <= JUST_CROSSED * Math.abs(get(series + 1))) set(series, 0);
  }
}

/** The guard's sign at t, from as many leading terms as are finite. */
function signAt(index: i32, t: f64): f64 {
  const series = seriesOf(index);
  let degree = 0;
  while (degree < count(Stepper.Degree) && finite(get(series + degree + 1))) degree++;
  return Math.sign(polynomialAt(series, degree, t));
}

/** Puts each switch on the side that its guard starts out on, and then lets the impulses that are due act. */
export function settle(): i32 {
  const sides = array(Stepper.Sides);
  let status = Status.Running;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    const kind = kindOf(index);
    // Switches come first, inner before outer.
    if (kind !== GuardKind.Switch && (kind !== GuardKind.Impulse || status === Status.Changed)) break;
    const side = signAt(index, instant());
    let held = get(sides + index);
    if (kind === GuardKind.Impulse && held === 0) held = count(Stepper.Armed) === 1 ? signAt(index, -instant()) : side;
    // A guard that stays at zero keeps its side. One that is NaN passes that on, should its branch be in use.
    if (side === 0 || (!finite(side) && !finite(held))) continue;
    set(sides + index, side);
    if (side === held) continue;
    setField(Stepper.Detail, index);
    status = Status.Changed;
    if (kind === GuardKind.Impulse) {
      run(Stepper.EvaluateJumps);
      const states = count(Stepper.States);
      const jumps = array(Stepper.Jumps) + getInt(guardAt(index) + Guard.Jump) * states;
      addScaled(row(0), Math.sign(field(Frame.Step)), jumps, states);
    }
  }
  return status;
}

function mismatchOfGuards(noisy: bool): f64 {
  const degree = count(Stepper.Degree);
  const entries = count(Stepper.Entries);
  let worst: f64 = 0;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    if (getInt(guardAt(index) + Guard.Curved) === 0) continue;
    const series = seriesOf(index);
    if (!isEvent(index) && !finite(get(series))) continue;
    const atEnd = get(array(Stepper.Slopes) + entries + index);
    let mismatch = Math.abs(atEnd - polynomialAt(series, degree, 1));
    if (noisy) mismatch -= NOISE_MARGIN * get(array(Stepper.Noise) + entries + index);
    const magnitude = Math.abs(get(series)) + Math.abs(get(series + 1)) + Math.abs(atEnd);
    worst = larger(worst, mismatch / (larger(field(Stepper.Tolerance), 1e-15) * magnitude + 1e-300));
  }
  return worst;
}

/** How far the guards' series miss their values at the end of the step, in units of the tolerance. */
export function guardError(): f64 {
  let curved = false;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    if (getInt(guardAt(index) + Guard.Curved) === 1) curved = true;
  }
  if (!curved) return 0;
  evaluateEnd(false);
  const error = mismatchOfGuards(false);
  if (error <= 1 || !finite(error)) return error;
  measureNoise();
  return mismatchOfGuards(true);
}

/** Writes a guard's crossings to the start of Scratch, and counts them. */
function crossingsOf(index: i32): i32 {
  const degree = count(Stepper.Degree);
  const roots = array(Stepper.Scratch);
  const series = seriesOf(index);
  if (!finite(polynomialAt(series, degree, 1))) return 0;
  let found = 0;
  if (isEvent(index)) {
    // A crossing that fell between two steps, or a jump across zero.
    const side = signAt(index, instant());
    if (side * get(array(Stepper.Sides) + index) < 0) set(roots + found++, 0);
  }
  return found + signChanges(series, degree, instant(), 1, roots + found, roots + degree + 2);
}

/** The sign of a guard after the last of its crossings up to the one with this number. */
function sideAfter(index: i32, crossing: i32): f64 {
  const atStart = get(array(Stepper.Scratch)) === 0 ? 1 : 0;
  const side = signAt(index, instant());
  return ((crossing + 1 - atStart) & 1) === 0 ? side : -side;
}

function wanted(index: i32, crossing: i32): bool {
  return get(guardAt(index) + Guard.Direction) * sideAfter(index, crossing) * field(Frame.Step) >= 0;
}

/** The share of the step up to the first landmark, or 1. */
export function firstLandmark(): f64 {
  let first: f64 = 1;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    if (kindOf(index) !== GuardKind.Landmark) continue;
    for (let i = 0, found = crossingsOf(index); i < found; i++) {
      const t = get(array(Stepper.Scratch) + i);
      if (t < first && t < 1 - COINCIDENT) first = t;
    }
  }
  return first;
}

/** The share of the step up to the first crossing that ends it, or 2 if none does. Detail is its guard. */
export function firstCut(): f64 {
  let first: f64 = 2;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    const kind = kindOf(index);
    if (kind === GuardKind.Event || kind === GuardKind.Landmark) continue;
    for (let i = 0, found = crossingsOf(index); i < found; i++) {
      const t = get(array(Stepper.Scratch) + i);
      if (t >= first || (kind === GuardKind.StopEvent && !wanted(index, i))) continue;
      first = t;
      setField(Stepper.Detail, index);
    }
  }
  return first;
}

/** Records the crossings up to the share `cut` of the step, which is at x = `end`. True if one stops the solve. */
export function passCrossings(cut: f64, end: f64): bool {
  let stop = false;
  for (let index = 0; index < count(Stepper.GuardCount); index++) {
    const event = isEvent(index);
    if (kindOf(index) === GuardKind.Landmark || (!event && cut > 1)) continue;
    const reach = cut + (event ? COINCIDENT : instant());
    const side = array(Stepper.Sides) + index;
    const found = crossingsOf(index);
    if (event && signAt(index, instant()) !== 0) set(side, signAt(index, instant()));
    for (let i = 0; i < found && get(array(Stepper.Scratch) + i) <= reach; i++) {
      const t = get(array(Stepper.Scratch) + i);
      const x = t >= cut ? end : field(Stepper.X) + t * field(Frame.Step);
      set(guardAt(index) + Guard.Crossed, x);
      if (!event) continue;
      set(side, sideAfter(index, i));
      if (!wanted(index, i)) continue;
      const record = array(Stepper.Events) + 2 * count(Stepper.EventCount);
      set(record, x);
      set(record + 1, index);
      setField(Stepper.EventCount, field(Stepper.EventCount) + 1);
      if (kindOf(index) === GuardKind.StopEvent) stop = true;
    }
  }
  return stop;
}
