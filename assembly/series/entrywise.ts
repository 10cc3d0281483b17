// The recurrences of the operations that act entry by entry. Each writes coefficient k of the result W from the
// coefficients up to k of the arguments. docs/methods.md derives them.
import { clear, combine, scale } from "../linalg/simd";
import { get, getInt, set } from "../memory";
import { coefficient, entry, frame, spacingOf, termsOf } from "./frame";
import { elementary, power } from "./functions";
import { Instruction, MAX_WHOLE_POWER } from "./layout";
import { addWeighted, convolve, convolveSelf, firstTerm, lastTerm, sumProducts, sumSquare } from "./sums";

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
  sumProducts(w, size, a, b, k, firstTerm(k, termsOf(b)), lastTerm(k, termsOf(a)));
}

export function square(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  sumSquare(w, size, a, k, firstTerm(k, termsOf(a)));
}

/** From b w = a: w_k = (a_k - sum over j >= 1 of b_j w_(k-j)) / b_0 */
export function divide(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const b = instruction + Instruction.B;
  sumProducts(w, size, b, instruction + Instruction.W, k, 1, lastTerm(k, termsOf(b)));
  for (let e = 0, v = coefficient(b, 0); e < size; e++, v += spacingOf(b)) {
    const rest = entry(a, k, e) - get(w + e);
    set(w + e, k === 0 ? rest / get(v) : rest * (1 / get(v)));
  }
}

/** From w w = a: w_k = (a_k - sum over 0 < j < k of w_j w_(k-j)) / (2 w_0) */
export function squareRoot(instruction: i32, k: i32, w: i32, size: i32): void {
  const result = instruction + Instruction.W;
  sumSquare(w, size, result, k, 1);
  for (let e = 0, root = coefficient(result, 0); e < size; e++, root++) {
    const given = entry(instruction + Instruction.A, k, e);
    set(w + e, k === 0 ? Math.sqrt(given) : (given - get(w + e)) * (0.5 / get(root)));
  }
}

/** From a w' = c a' w: w_k = sum over j >= 1 of ((c + 1) j / k - 1) a_j w_(k-j) / a_0 */
export function raise(instruction: i32, k: i32, w: i32, size: i32, c: f64): void {
  const a = instruction + Instruction.A;
  clear(w, size);
  if (k > 0) addWeighted(w, size, a, instruction + Instruction.W, k, (c + 1) / k, -1);
  for (let e = 0, u = coefficient(a, 0); e < size; e++, u++) {
    set(w + e, k === 0 ? power(get(u), c) : get(w + e) * (1 / get(u)));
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

/** From w' = b a' + d c': w_k = sum over j >= 1 of j (a_j b_(k-j) + c_j d_(k-j)) / k */
export function apply(instruction: i32, k: i32, w: i32, size: i32): void {
  const a = instruction + Instruction.A;
  const c = instruction + Instruction.C;
  if (k === 0) {
    const name = getInt(instruction + Instruction.P);
    for (let e = 0; e < size; e++) set(w + e, elementary(name, entry(a, 0, e), entry(c, 0, e)));
    return;
  }
  clear(w, size);
  addWeighted(w, size, a, instruction + Instruction.B, k, 1, 0);
  if (termsOf(c) > 1) addWeighted(w, size, c, instruction + Instruction.D, k, 1, 0);
  scale(w, 1 / (k as f64), w, size);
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
