// The sum in a recurrence, for many entries at once. simd.pure.ts has it in plain TypeScript.
import { get, set } from "../memory";

/** w += the sum over j < count of (weight + j slope) a_j b_(-j), entry by entry. a_j is at a + j aStride. */
export function addProducts(
  w: i32,
  size: i32,
  a: i32,
  aStride: i32,
  b: i32,
  bStride: i32,
  count: i32,
  weight: f64,
  slope: f64,
): void {
  let e = 0;
  for (; e + 3 < size; e += 4) {
    // Byte addresses, so that the offsets fold into the loads.
    const sums = (w + e) << 3;
    let left = v128.load(sums);
    let right = v128.load(sums, 16);
    let weights = f64x2.splat(weight);
    for (let j = 0, u = (a + e) << 3, v = (b + e) << 3; j < count; j++, u += aStride << 3, v -= bStride << 3) {
      left = f64x2.add(left, f64x2.mul(f64x2.mul(weights, v128.load(u)), v128.load(v)));
      right = f64x2.add(right, f64x2.mul(f64x2.mul(weights, v128.load(u, 16)), v128.load(v, 16)));
      weights = f64x2.add(weights, f64x2.splat(slope));
    }
    v128.store(sums, left);
    v128.store(sums, right, 16);
  }
  for (; e < size; e++) {
    let sum = get(w + e);
    for (let j = 0, factor = weight; j < count; j++, factor += slope) {
      sum += factor * get(a + e + j * aStride) * get(b + e - j * bStride);
    }
    set(w + e, sum);
  }
}
