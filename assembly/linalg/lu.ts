// Gaussian elimination with row pivoting, on row-major matrices that may be wider and taller than the part
// eliminated. Inverses, the pieces of a collocation and its block system all use it.
import { get, getInt, set } from "../memory";
import { eliminateBelow, substituteRow, swapRows } from "./rows";
import { finite, largest } from "./vector";

function swap(a: i32, b: i32): void {
  const held = get(a);
  set(a, get(b));
  set(b, held);
}

/**
 * Eliminates the first `steps` columns in place: multipliers below the diagonal, reciprocal pivots on it.
 * The pivot is the largest entry times its row's weight, so rows in different units compare fairly with no need to
 * scale them. Returns false at a pivot that is zero or not finite.
 */
export function eliminate(a: i32, rows: i32, columns: i32, steps: i32, pivots: i32, weights: i32): bool {
  for (let k = 0; k < steps; k++) {
    let best = k;
    let most: f64 = -1;
    for (let i = k; i < rows; i++) {
      const merit = Math.abs(get(a + i * columns + k)) * get(weights + i);
      if (merit > most) {
        most = merit;
        best = i;
      }
    }
    set(pivots + k, best);
    const row = a + k * columns;
    if (best !== k) {
      swapRows(row, a + best * columns, columns);
      swap(weights + k, weights + best);
    }
    const reciprocal = 1 / get(row + k);
    if (!finite(reciprocal) || reciprocal === 0) return false;
    set(row + k, reciprocal);
    eliminateBelow(row + k, rows - k - 1, columns, columns - k - 1);
  }
  return true;
}

/** Applies the row operations of `eliminate` to the vector x. */
export function forward(a: i32, rows: i32, columns: i32, steps: i32, pivots: i32, x: i32): void {
  for (let k = 0; k < steps; k++) swap(x + k, x + getInt(pivots + k));
  for (let i = 1; i < rows; i++) {
    const row = a + i * columns;
    const count = i < steps ? i : steps;
    let sum = get(x + i);
    for (let j = 0; j < count; j++) sum -= get(row + j) * get(x + j);
    set(x + i, sum);
  }
}

/** Solves the triangle for x[0..steps), given x[steps..width). */
export function backward(a: i32, columns: i32, steps: i32, width: i32, x: i32): void {
  for (let i = steps - 1; i >= 0; i--) {
    const row = a + i * columns;
    let sum = get(x + i);
    for (let j = width - 1; j > i; j--) sum -= get(row + j) * get(x + j);
    set(x + i, sum * get(row + i));
  }
}

/** Turns [A B], with A of n x n, into [the factors of A, A^-1 B]. */
export function divideInPlace(a: i32, n: i32, columns: i32, pivots: i32, weights: i32): bool {
  if (!eliminate(a, n, columns, n, pivots, weights)) return false;
  for (let i = n - 1; i >= 0; i--) {
    const row = a + i * columns;
    substituteRow(row + n, row + i, n - i - 1, columns, columns - n);
  }
  return true;
}

/** A row's weight, from its largest entry. */
export function weightOf(size: f64): f64 {
  return 1 / (size + 1e-300);
}

/** `divideInPlace` with each row weighted by its largest entry in A. Needs 2 n of scratch. */
export function solveLinear(a: i32, n: i32, columns: i32, scratch: i32): bool {
  for (let i = 0; i < n; i++) set(scratch + n + i, weightOf(largest(a + i * columns, n)));
  return divideInPlace(a, n, columns, scratch, scratch + n);
}
