// The recurrences of the operations that act entry by entry. Each writes coefficient k of the result W from the
// coefficients up to k of the arguments. docs/methods.md derives them.
import { clear, combine, scale } from "../linalg/simd";
import { addScaled } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { coefficient, entry, frame, spacingOf, strideOf, termsOf } from "./frame";
import { elementary, power } from "./functions";
import { Instruction, MAX_WHOLE_POWER, SMALL_SIZE } from "./layout";
import { convolve, convolveSelf, convolveWeighted, firstTerm, lastTerm } from "./sums";

/** w = a + sign b */
export function add(instruction: i32, k: i32, w: i32, size: i32, sign: f64): void {
  const a = instruction + Instruction.A;
  const b = instruction + Instruction.B;
  if (k >= termsOf(b)) {
    if (k < termsOf(a)) scale(w, 1, coefficient(a, k), size);
    else clear(w, size);
  } else if (k >= termsOf(a)) scale(w, sign, coefficient(b, k), size);
  else combine(w, coefficient(a, k), sign, coefficient(b, k), size);
}

/** w_k = sum of a_j b_(k-j) */
export function multiply(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const b = instruction + Instruction.B;
  const low = firstTerm(k, termsOf(b));
  const high = lastTerm(k, termsOf(a));
  if (size > SMALL_SIZE && spacingOf(a) === 0) {
    scale(w, get(coefficient(a, low)), coefficient(b, k - low), size);
    for (let j = low + 1; j <= high; j++) addScaled(w, get(coefficient(a, j)), coefficient(b, k - j), size);
    return;
  }
  const aStride = strideOf(a);
  const bStride = strideOf(b);
  for (let e = 0, u = coefficient(a, 0), v = coefficient(b, 0); e < size; e++, u += spacingOf(a), v += spacingOf(b)) {
    set(w + e, convolve(u, aStride, v, bStride, k, low, high));
  }
}

export function square(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const low = firstTerm(k, termsOf(a));
  for (let e = 0; e < size; e++) set(w + e, convolveSelf(coefficient(a, 0) + e, strideOf(a), k, low));
}

/** From b w = a: w_k = (a_k - sum over j >= 1 of b_j w_(k-j)) / b_0 */
export function divide(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const b = instruction + Instruction.B;
  const stride = strideOf(instruction + Instruction.W);
  const high = lastTerm(k, termsOf(b));
  for (let e = 0, v = coefficient(b, 0); e < size; e++, v += spacingOf(b)) {
    const rest = entry(a, k, e) - convolve(v, strideOf(b), w + e - k * stride, stride, k, 1, high);
    set(w + e, k === 0 ? rest / get(v) : rest * (1 / get(v)));
  }
}

/** From w w = a: w_k = (a_k - sum over 0 < j < k of w_j w_(k-j)) / (2 w_0) */
export function squareRoot(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const stride = strideOf(instruction + Instruction.W);
  for (let e = 0, root = w - k * stride; e < size; e++, root++) {
    const given = entry(a, k, e);
    set(w + e, k === 0 ? Math.sqrt(given) : (given - convolveSelf(root, stride, k, 1)) * (0.5 / get(root)));
  }
}

/** From a w' = c a' w: w_k = sum over j >= 1 of ((c + 1) j / k - 1) a_j w_(k-j) / a_0 */
export function raise(instruction: i32, k: i32, w: i32, size: i32, c: f64): void {
  const a = instruction + Instruction.A;
  const stride = strideOf(instruction + Instruction.W);
  const high = lastTerm(k, termsOf(a));
  for (let e = 0, u = coefficient(a, 0); e < size; e++, u++) {
    if (k === 0) set(w + e, power(get(u), c));
    else
      set(w + e, convolveWeighted(u, strideOf(a), w + e - k * stride, stride, k, high, (c + 1) / k, -1) * (1 / get(u)));
  }
}

/** A whole exponent goes by squaring and multiplying, since `raise` divides by the base, which may pass zero. */
export function raiseToParameter(instruction: i32, k: i32, w: i32, size: i32): void {
  const c = get(coefficient(instruction + Instruction.B, 0));
  if (!(c >= 0 && c <= MAX_WHOLE_POWER && c === Math.floor(c))) {
    raise(instruction, k, w, size, c);
    return;
  }
  const exponent = c as i32;
  const terms = termsOf(instruction + Instruction.W);
  // Each entry has a series of scratch for the base, and one for each stage.
  let stage = frame + getInt(instruction + Instruction.Scratch);
  for (let e = 0; e < size; e++, stage += terms) {
    const base = stage;
    set(base + k, entry(instruction + Instruction.A, k, e));
    for (let bit = 30 - (Math.clz32(exponent) as i32); bit >= 0; bit--) {
      set(stage + terms + k, convolveSelf(stage, 1, k, 0));
      stage += terms;
      if (((exponent >> bit) & 1) === 0) continue;
      set(stage + terms + k, convolve(stage, 1, base, 1, k, 0, k));
      stage += terms;
    }
    set(w + e, exponent > 0 ? get(stage + k) : k === 0 ? 1 : 0);
  }
}

/** The sum of j u_j g_(k-j), where g is the partial derivative that follows the argument u. */
function chain(u: i32, g: i32, k: i32, e: i32): f64 {
  const high = lastTerm(k, termsOf(u));
  return convolveWeighted(coefficient(u, 0) + e, strideOf(u), coefficient(g, 0) + e, strideOf(g), k, high, 1, 0);
}

/** From w' = b a' + d c': w_k = sum over j >= 1 of j (a_j b_(k-j) + c_j d_(k-j)) / k */
export function apply(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const c = instruction + Instruction.C;
  for (let e = 0; e < size; e++) {
    if (k === 0) {
      set(w + e, elementary(getInt(instruction + Instruction.P), entry(a, 0, e), entry(c, 0, e)));
      continue;
    }
    let sum = chain(a, instruction + Instruction.B, k, e);
    if (termsOf(c) > 1) sum += chain(c, instruction + Instruction.D, k, e);
    set(w + e, sum * (1 / (k as f64)));
  }
}

/** Only the chosen branch is read: the others may well be NaN. */
export function select(instruction: i32, k: i32, w: i32, size: i32): void {
  for (let e = 0; e < size; e++) {
    const test = entry(instruction + Instruction.A, 0, e);
    if (test > 0) set(w + e, entry(instruction + Instruction.B, k, e));
    else if (test < 0) set(w + e, entry(instruction + Instruction.D, k, e));
    else set(w + e, test === 0 ? entry(instruction + Instruction.C, k, e) : NaN);
  }
}
