// simd.ts in plain TypeScript.
import { heap } from "../memory";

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
  const memory = heap;
  for (let e = 0; e < size; e++) {
    let sum = memory[w + e];
    for (
      let j = 0, u = a + e, v = b + e, factor = weight;
      j < count;
      j++, u += aStride, v -= bStride, factor += slope
    ) {
      sum += factor * memory[u] * memory[v];
    }
    memory[w + e] = sum;
  }
}
