// Every change of sign of a polynomial. Between two roots of p' it is monotone, so the roots of each derivative
// isolate those of the one below. A test at the ends alone would miss pairs.
import { copy, EPSILON } from "../linalg/vector";
import { get, set } from "../memory";

/** Bisection alone would need 53 for a root near 1, and more only for a root that is near 0. */
const MAX_REFINEMENTS: i32 = 200;

export function polynomialAt(p: i32, degree: i32, t: f64): f64 {
  let value = get(p + degree);
  for (let k = degree - 1; k >= 0; k--) value = value * t + get(p + k);
  return value;
}

/** Whether the constant term outweighs all the others, so that there is no root for |t| <= 1. */
function clearOfZero(p: i32, degree: i32): bool {
  let rest: f64 = 0;
  for (let k = 1; k <= degree; k++) rest += Math.abs(get(p + k));
  return Math.abs(get(p)) > rest || rest === 0;
}

/** The root of p on an interval where it is monotone and changes sign: Newton's method, kept inside a bracket. */
function refine(p: i32, slope: i32, degree: i32, low: f64, high: f64, rising: bool): f64 {
  let t = 0.5 * (low + high);
  for (let i = 0; i < MAX_REFINEMENTS; i++) {
    const value = polynomialAt(p, degree, t);
    if (value === 0) break;
    if (value > 0 === rising) high = t;
    else low = t;
    const newton = t - value / polynomialAt(slope, degree - 1, t);
    if (Math.abs(newton - t) <= EPSILON * Math.abs(t)) break;
    const next = newton > low && newton < high ? newton : 0.5 * (low + high);
    if (next === low || next === high) break;
    t = next;
  }
  return t;
}

export function rootScratch(degree: i32): i32 {
  return (degree + 2) * (degree + 2);
}

/** Writes the points of (low, high) where p changes sign, in rising order, and counts them. Needs |t| <= 1 there. */
export function signChanges(p: i32, degree: i32, low: f64, high: f64, roots: i32, scratch: i32): i32 {
  if (clearOfZero(p, degree)) return 0;
  const slope = scratch;
  for (let k = 1; k <= degree; k++) set(slope + k - 1, (k as f64) * get(p + k));
  const turnCount = signChanges(slope, degree - 1, low, high, roots, scratch + degree);
  const turns = scratch + degree;
  copy(turns, roots, turnCount);

  let count = 0;
  let from = low;
  let before = polynomialAt(p, degree, low);
  for (let i = 0; i <= turnCount; i++) {
    const to = i < turnCount ? get(turns + i) : high;
    const after = polynomialAt(p, degree, to);
    if (after === 0) continue;
    if (before !== 0 && before > 0 !== after > 0) set(roots + count++, refine(p, slope, degree, from, to, after > 0));
    from = to;
    before = after;
  }
  return count;
}
