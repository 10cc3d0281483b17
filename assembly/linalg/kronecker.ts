import { get } from "../memory";
import { scale } from "./simd";
import { addScaled } from "./vector";

/** C = A kron B, for A of m x n and B of p x q. */
export function kronecker(c: i32, a: i32, m: i32, n: i32, b: i32, p: i32, q: i32): void {
  for (let i = 0; i < m; i++) {
    for (let r = 0; r < p; r++) {
      for (let j = 0; j < n; j++, c += q) scale(c, get(a + i * n + j), b + r * q, q);
    }
  }
}

/** The same, with each matrix stored as its real part and then its imaginary part. */
export function kroneckerComplex(c: i32, a: i32, m: i32, n: i32, b: i32, p: i32, q: i32): void {
  const size = m * n * p * q;
  for (let i = 0; i < m; i++) {
    for (let r = 0; r < p; r++) {
      const rowRe = b + r * q;
      const rowIm = rowRe + p * q;
      for (let j = 0; j < n; j++, c += q) {
        const re = get(a + i * n + j);
        const im = get(a + (m + i) * n + j);
        scale(c, re, rowRe, q);
        addScaled(c, -im, rowIm, q);
        scale(c + size, re, rowIm, q);
        addScaled(c + size, im, rowRe, q);
      }
    }
  }
}
