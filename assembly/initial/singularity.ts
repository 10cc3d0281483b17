// Where no step can be taken: a point with no series, or steps that have shrunk to the resolution of x.
import { clear } from "../linalg/simd";
import { EPSILON, finite, largest } from "../linalg/vector";
import { get, set } from "../memory";
import { count, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { Status, Stepper, Unknown } from "./layout";
import {
  columnOf,
  commit,
  enterStepper,
  exactStep,
  expand,
  orderOf,
  rescale,
  row,
  shortestStep,
  sizeOf,
  unknownAt,
} from "./table";

/** Creeping steps in a row, each eight times the last, before the point is given up on. */
const MAX_CREEPS: i32 = 4;
/** A creeping step may change the state by this share of its size, which a pole or a logarithm exceeds. */
const CREEP_CHANGE: f64 = 1e-11;
/** Products of numbers above this overflow. */
const HUGE: f64 = 1e150;

/** Whether some entry of the state goes like (x* - x)^a with a <= 0, judged by the ratios of its first terms. */
export function unbounded(): bool {
  const states = count(Stepper.States);
  if (largest(row(0), states) > HUGE) return true;
  if (count(Stepper.Degree) < 3) return false;
  for (let column = 0; column < states; column++) {
    // k c_k / c_(k-1) = (k - 1 - a) h / (x* - x)
    const second = (2 * get(row(2) + column)) / get(row(1) + column);
    const third = (3 * get(row(3) + column)) / get(row(2) + column);
    if (third - second > 1e-3 && 1 - second / (third - second) < 0.05) return true;
  }
  return false;
}

/** Expands the series where the solve stands, and applies `unbounded`. The tape's series are left for the host. */
export function growsWithoutBound(frame: i32): bool {
  enterStepper(frame);
  expand(field(Frame.Step));
  return unbounded();
}

/**
 * Crosses a point such as x = 0 in sqrt(x), where the solution is continuous but has no series, by an Euler step
 * so short that its error is below rounding. Returns Running if it could, and otherwise what is wrong.
 */
export function creep(limit: f64): i32 {
  const x = field(Stepper.X);
  const creeps = count(Stepper.Creeps);
  const length = Math.max(4 * shortestStep(), EPSILON * field(Stepper.Trial)) * Math.pow(8, creeps);
  const arrives = length >= Math.abs(limit - x);
  const h = arrives ? limit - x : exactStep(limit > x ? length : -length);
  expand(h);
  if (unbounded()) return Status.BlowUp;
  if (creeps >= MAX_CREEPS) return Status.Singular;

  // Just past a switch, rounding may leave a root's argument on the wrong side of zero.
  const atSwitch = Math.abs(x - field(Stepper.LastCut)) <= 4 * length;
  for (let u = 0; u < count(Stepper.UnknownCount); u++) {
    const unknown = unknownAt(u);
    const order = orderOf(unknown);
    const size = sizeOf(unknown);
    for (let d = 0; d <= order; d++) {
      for (let k = 1; k <= count(Stepper.Degree); k++) {
        const terms = row(k) + columnOf(unknown, d);
        if (k > order - d) clear(terms, size);
        else for (let e = 0; e < size; e++) if (atSwitch && !finite(get(terms + e))) set(terms + e, 0);
      }
    }
    const change = largest(row(1) + columnOf(unknown, order - 1), size);
    const peak = get(unknown + Unknown.Peak);
    if (!finite(change) || (peak > 0 && change > CREEP_CHANGE * peak)) return Status.Singular;
  }
  rescale(h);
  commit(arrives ? limit : x + h);
  setField(Stepper.Creeps, creeps + 1);
  setField(Stepper.Trial, length);
  setField(Stepper.Unsettled, 1);
  return Status.Running;
}
