// The matrix-spline stepper: on each step a Taylor polynomial, and the A_k term that closes it.
import { EPSILON, finite, larger } from "../linalg/vector";
import { get, set } from "../memory";
import { array, count, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { chooseStep } from "./control";
import { correctFully, correctOnce, dropCorrection } from "./correction";
import { creep } from "./creep";
import { firstCut, firstLandmark, passCrossings } from "./crossings";
import { expandGuards, guardError, settle } from "./guards";
import { EVENT_BATCH, Status, Stepper, Unknown } from "./layout";
import { unbounded } from "./poles";
import {
  columnOf,
  commit,
  degree,
  endsFinite,
  enterStepper,
  exactStep,
  expand,
  guardCount,
  orderOf,
  rescale,
  shortestStep,
  sizeOf,
  sums,
  unknownAt,
  unknownCount,
} from "./table";

/** Series that overflow are expanded again with a step this much shorter. */
const OVERFLOW_SHRINK: f64 = 1e-4;
/**
 * An unknown that starts like x^40 has no size for a relative error to refer to. Its first step is taken on trust
 * once it is this short, since all that it adds is then far below the rounding of what comes later.
 */
const FLAT_START: f64 = 1e-6;
/** Below this, doubles cannot keep the tightest tolerance. */
const VANISHED: f64 = 1e-290;
/** Changes of side at one point, or cuts in a row that hardly move x, beyond which switching is endless. */
const MAX_STUTTERS: i32 = 50;

/** Takes steps until the solve ends, fails or fills a buffer. */
export function advance(frame: i32): i32 {
  enterStepper(frame);
  while (field(Stepper.X) !== field(Stepper.Finish)) {
    if (count(Stepper.PieceCount) >= count(Stepper.Capacity)) return Status.Paused;
    if (count(Stepper.EventCount) >= EVENT_BATCH) return Status.Paused;
    const limit = nextLimit();
    let status = step(limit);
    for (let changes = 0; status === Status.Changed; changes++) {
      if (changes > MAX_STUTTERS + 2 * guardCount) return Status.EndlessSwitching;
      setField(Stepper.Unsettled, 1);
      status = step(limit);
    }
    if (status !== Status.Running) return status;
  }
  return Status.Finished;
}

function isFixed(): bool {
  return count(Stepper.FixedSteps) > 0;
}

/** The point that this step must not pass: the next stop, or the next of the equally spaced knots. */
function nextLimit(): f64 {
  const x = field(Stepper.X);
  const start = field(Stepper.Start);
  const span = field(Stepper.Finish) - start;
  const direction = Math.sign(span);
  while ((get(array(Stepper.Stops)) - x) * direction <= 0) {
    setField(Stepper.Stops, field(Stepper.Stops) + 1);
    setField(Stepper.Unsettled, 1);
  }
  const stop = get(array(Stepper.Stops));
  for (let k = count(Stepper.KnotsPassed) + 1; k < count(Stepper.FixedSteps); k++) {
    const knot = start + span * (k / field(Stepper.FixedSteps));
    if ((knot - x) * direction > shortestStep()) return (stop - knot) * direction > shortestStep() ? knot : stop;
    setField(Stepper.KnotsPassed, k);
  }
  return stop;
}

function step(limit: f64): i32 {
  const reach = limit - field(Stepper.X);
  const guarded = guardCount > 0;
  let h = isFixed() || field(Stepper.Trial) >= Math.abs(reach) ? reach : Math.sign(reach) * field(Stepper.Trial);
  while (true) {
    expand(h);
    if (guarded && count(Stepper.Unsettled) === 1) {
      expandGuards();
      if (settle() === Status.Changed) return Status.Changed;
    }
    if (isFixed()) return fixedStep(limit);
    if (chooseStep(reach)) return adaptiveStep(limit);
    h *= OVERFLOW_SHRINK;
    if (Math.abs(h) < shortestStep()) return creep(limit);
  }
}

function fixedStep(limit: f64): i32 {
  rescale(field(Frame.Step));
  if (!endsFinite()) return unbounded() ? Status.BlowUp : Status.Singular;
  if (!correctFully()) return Status.NoContraction;
  if (guardCount > 0) {
    expandGuards();
    if (settle() === Status.Changed) return Status.Changed;
  }
  return finishStep(limit);
}

/** Shortens the step until its defect, its guards and the landmarks all allow it. */
function adaptiveStep(limit: f64): i32 {
  const reach = limit - field(Stepper.X);
  const proposed = Math.abs(field(Frame.Step));
  let natural = field(Frame.Step) === reach ? larger(proposed, field(Stepper.Trial)) : proposed;
  while (true) {
    const h = field(Frame.Step);
    if (h !== reach && Math.abs(h) < shortestStep()) return creep(limit);
    const defect = correctOnce(Math.abs(h) <= FLAT_START * proposed);
    let error = defect;
    let share: f64 = 1;
    if (error <= 1 && guardCount > 0) {
      expandGuards();
      if (settle() === Status.Changed) return Status.Changed;
      error = guardError();
      if (error <= 1) share = firstLandmark();
      if (share * Math.abs(h) < 2 * shortestStep()) share = 1;
    }
    if (!(error <= 1)) {
      share = finite(error) ? larger(0.1, 0.8 * Math.pow(error, -1.0 / degree)) : 0.25;
      natural = share * Math.abs(h);
    } else if (share === 1) {
      noteStep(natural, defect);
      return finishStep(limit);
    }
    if (share * Math.abs(h) < shortestStep()) return creep(limit);
    dropCorrection();
    rescale(exactStep(share * h));
    // A magnitude may be a change over the step, so it is measured again.
    if (!chooseStep(field(Frame.Step))) return creep(limit);
  }
}

function noteStep(natural: f64, error: f64): void {
  setField(Stepper.Trial, natural);
  setField(Stepper.Creeps, 0);
  setField(Stepper.WorstError, larger(field(Stepper.WorstError), error));
  for (let u = 0; u < unknownCount; u++) {
    const unknown = unknownAt(u);
    const magnitude = get(unknown + Unknown.Magnitude);
    if (magnitude > get(unknown + Unknown.Peak)) set(unknown + Unknown.Peak, magnitude);
    else if (magnitude < VANISHED && magnitude < EPSILON * get(unknown + Unknown.Peak)) flushToZero(unknown);
  }
}

/** What is left of a decay would otherwise be noise, which changes sign and holds the steps at their stable length. */
function flushToZero(unknown: i32): void {
  for (let d = 0; d < orderOf(unknown); d++) {
    for (let e = sums + columnOf(unknown, d), last = e + sizeOf(unknown); e < last; e++) {
      if (Math.abs(get(e)) < VANISHED) set(e, 0);
    }
  }
}

/** Commits the step, up to its first switch, impulse or stop. */
function finishStep(limit: f64): i32 {
  const x = field(Stepper.X);
  const h = field(Frame.Step);
  let end = h === limit - x ? limit : x + h;
  if (guardCount === 0) {
    commit(end);
    return Status.Running;
  }
  const cut = firstCut();
  if (cut < 1 && Math.abs((1 - cut) * h) > shortestStep()) end = x + cut * h;
  const stopped = passCrossings(cut, end);
  setField(Stepper.Unsettled, cut <= 1 ? 1 : 0);
  const stutters = cut <= 1 && Math.abs(end - x) < 1000 * shortestStep() ? count(Stepper.Stutters) + 1 : 0;
  setField(Stepper.Stutters, stutters);
  if (end !== x) {
    if (end - x !== h) rescale(end - x);
    commit(end);
  }
  if (stopped) return Status.Stopped;
  return stutters > MAX_STUTTERS ? Status.EndlessSwitching : Status.Running;
}
