// The sums in the recurrences, over j = low..high. One entry's runs from the middle outward, two terms at a time:
// that halves the chain of additions, and leaves the newest coefficients for last. Many entries' run side by side.
import { clear } from "../linalg/simd";
import { addScaled } from "../linalg/vector";
import { get, set } from "../memory";
import { coefficient, spacingOf, strideOf, termsOf } from "./frame";
import { SMALL_SIZE } from "./layout";
import { addProducts } from "./simd";

/** The sum of a_j b_(k-j). */
export function convolve(a: i32, aStride: i32, b: i32, bStride: i32, k: i32, low: i32, high: i32): f64 {
  if (high < low) return 0;
  let i = (low + high - 1) >> 1;
  let j = low + high - i;
  let sum: f64 = j - i === 2 ? get(a + (i + 1) * aStride) * get(b + (k - i - 1) * bStride) : 0;
  for (; i >= low; i--, j++) {
    sum += get(a + i * aStride) * get(b + (k - i) * bStride) + get(a + j * aStride) * get(b + (k - j) * bStride);
  }
  return sum;
}

/** The sum of (slope j + offset) a_j b_(k-j), from j = 1. */
function convolveWeighted(a: i32, aStride: i32, b: i32, bStride: i32, k: i32, high: i32, slope: f64, offset: f64): f64 {
  if (high < 1) return 0;
  let i = high >> 1;
  let j = 1 + high - i;
  let sum: f64 = 0;
  if (j - i === 2) sum = (slope * (i + 1) + offset) * get(a + (i + 1) * aStride) * get(b + (k - i - 1) * bStride);
  for (; i >= 1; i--, j++) {
    sum +=
      (slope * i + offset) * get(a + i * aStride) * get(b + (k - i) * bStride) +
      (slope * j + offset) * get(a + j * aStride) * get(b + (k - j) * bStride);
  }
  return sum;
}

/** The sum of a_j a_(k-j) over j = low..k-low, in half the products. */
export function convolveSelf(a: i32, stride: i32, k: i32, low: i32): f64 {
  let sum: f64 = 0;
  for (let j = (k - 1) >> 1; j >= low; j--) sum += get(a + j * stride) * get(a + (k - j) * stride);
  if ((k & 1) === 1 || k >> 1 < low) return sum + sum;
  const middle = get(a + (k >> 1) * stride);
  return sum + sum + middle * middle;
}

/** The first j for which b_(k-j) is stored. */
export function firstTerm(k: i32, bTerms: i32): i32 {
  return k < bTerms ? 0 : k - bTerms + 1;
}

/** The last j <= k for which a_j is stored. */
export function lastTerm(k: i32, aTerms: i32): i32 {
  return k < aTerms ? k : aTerms - 1;
}

/** Whether the sums of many entries can be taken side by side. */
function isWide(size: i32, a: i32, b: i32): bool {
  return size > SMALL_SIZE && spacingOf(a) === 1 && spacingOf(b) === 1;
}

/** w += the sum over j = low..high of (slope j + offset) a_j b_(k-j) */
function addWide(w: i32, size: i32, a: i32, b: i32, k: i32, low: i32, high: i32, slope: f64, offset: f64): void {
  const first = slope * low + offset;
  addProducts(
    w,
    size,
    coefficient(a, low),
    strideOf(a),
    coefficient(b, k - low),
    strideOf(b),
    high - low + 1,
    first,
    slope,
  );
}

/** w = the sum over j = low..high of a_j b_(k-j) */
export function sumProducts(w: i32, size: i32, a: i32, b: i32, k: i32, low: i32, high: i32): void {
  if (size > SMALL_SIZE && spacingOf(b) === 1) {
    clear(w, size);
    if (spacingOf(a) === 1) addWide(w, size, a, b, k, low, high, 0, 1);
    else for (let j = low; j <= high; j++) addScaled(w, get(coefficient(a, j)), coefficient(b, k - j), size);
    return;
  }
  const aStride = strideOf(a);
  const bStride = strideOf(b);
  for (let e = 0, u = coefficient(a, 0), v = coefficient(b, 0); e < size; e++, u += spacingOf(a), v += spacingOf(b)) {
    set(w + e, convolve(u, aStride, v, bStride, k, low, high));
  }
}

/** w = the sum over j = low..k-low of a_j a_(k-j) */
export function sumSquare(w: i32, size: i32, a: i32, k: i32, low: i32): void {
  if (!isWide(size, a, a)) {
    for (let e = 0; e < size; e++) set(w + e, convolveSelf(coefficient(a, 0) + e, strideOf(a), k, low));
    return;
  }
  clear(w, size);
  addWide(w, size, a, a, k, low, (k - 1) >> 1, 0, 2);
  if ((k & 1) === 0 && k >> 1 >= low) addWide(w, size, a, a, k, k >> 1, k >> 1, 0, 1);
}

/** w += the sum over j >= 1 of (slope j + offset) a_j b_(k-j) */
export function addWeighted(w: i32, size: i32, a: i32, b: i32, k: i32, slope: f64, offset: f64): void {
  const high = lastTerm(k, termsOf(a));
  if (isWide(size, a, b)) {
    addWide(w, size, a, b, k, 1, high, slope, offset);
    return;
  }
  for (let e = 0, u = coefficient(a, 0), v = coefficient(b, 0); e < size; e++, u += spacingOf(a), v += spacingOf(b)) {
    set(w + e, get(w + e) + convolveWeighted(u, strideOf(a), v, strideOf(b), k, high, slope, offset));
  }
}
