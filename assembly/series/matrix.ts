// The recurrences of the matrix product and the inverse.
import { solveLinear } from "../linalg/lu";
import { multiplyAdd, multiplyScratch } from "../linalg/multiply";
import { clear } from "../linalg/simd";
import { copy, EPSILON } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { coefficient, frame, termsOf } from "./frame";
import { Instruction } from "./layout";
import { firstTerm, lastTerm } from "./sums";

/** W_k = sum of A_j B_(k-j) */
export function product(instruction: i32, k: i32, w: i32): void {
  const rows = getInt(instruction + Instruction.P);
  const inner = getInt(instruction + Instruction.Q);
  const columns = getInt(instruction + Instruction.R);
  const a = instruction + Instruction.A;
  const b = instruction + Instruction.B;
  const scratch = frame + getInt(instruction + Instruction.Scratch);
  clear(w, rows * columns);
  for (let j = firstTerm(k, termsOf(b)), high = lastTerm(k, termsOf(a)); j <= high; j++) {
    multiplyAdd(w, 1, coefficient(a, j), coefficient(b, k - j), rows, inner, columns, scratch);
  }
}

export function inverseScratch(n: i32): i32 {
  return 2 * n * n + 2 * n + multiplyScratch(n, n, n);
}

/** From A W = I: W_k = -W_0 (sum over j >= 1 of A_j W_(k-j)) */
export function inverse(instruction: i32, k: i32, w: i32): void {
  const n = getInt(instruction + Instruction.P);
  const a = instruction + Instruction.A;
  const result = instruction + Instruction.W;
  const sum = frame + getInt(instruction + Instruction.Scratch);
  if (k === 0) {
    if (!invert(w, coefficient(a, 0), n, sum)) for (let e = 0; e < n * n; e++) set(w + e, NaN);
    return;
  }
  const scratch = sum + n * n;
  clear(sum, n * n);
  for (let j = lastTerm(k, termsOf(a)); j >= 1; j--) {
    multiplyAdd(sum, 1, coefficient(a, j), coefficient(result, k - j), n, n, n, scratch);
  }
  clear(w, n * n);
  multiplyAdd(w, -1, coefficient(result, 0), sum, n, n, n, scratch);
}

/** Returns false where A is singular to working precision. */
function invert(w: i32, a: i32, n: i32, scratch: i32): bool {
  clear(scratch, 2 * n * n);
  for (let i = 0; i < n; i++) {
    copy(scratch + 2 * n * i, a + n * i, n);
    set(scratch + 2 * n * i + n + i, 1);
  }
  if (!solveLinear(scratch, n, 2 * n, scratch + 2 * n * n)) return false;
  for (let i = 0; i < n; i++) copy(w + n * i, scratch + 2 * n * i + n, n);
  // The trace of |W| |A| is a condition number that no scaling of rows or columns changes.
  let condition: f64 = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) condition += Math.abs(get(w + n * i + j) * get(a + n * j + i));
  }
  return condition * EPSILON < 0.01;
}
