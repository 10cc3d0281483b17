// The sums in the recurrences, over j = low..high. They run from the middle outward, two terms at a time: that
// halves the chain of additions, and leaves the newest coefficients for last.
import { get } from "../memory";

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
export function convolveWeighted(
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  k: i32,
  high: i32,
  slope: f64,
  offset: f64,
): f64 {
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
