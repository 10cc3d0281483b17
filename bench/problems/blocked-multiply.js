/**
 * C += sign A B for n x n matrices in Float64Arrays, with n a multiple of 4: the product that the JavaScript peers get.
 * A block of two rows and four columns stays in registers.
 */
export function multiplyAdd(c, sign, a, b, n) {
  for (let i = 0; i < n; i += 2) {
    for (let j = 0; j < n; j += 4) {
      let c00 = 0;
      let c01 = 0;
      let c02 = 0;
      let c03 = 0;
      let c10 = 0;
      let c11 = 0;
      let c12 = 0;
      let c13 = 0;
      for (let left = i * n, end = left + n, right = j; left < end; left++, right += n) {
        const a0 = a[left];
        const a1 = a[left + n];
        const b0 = b[right];
        const b1 = b[right + 1];
        const b2 = b[right + 2];
        const b3 = b[right + 3];
        c00 += a0 * b0;
        c01 += a0 * b1;
        c02 += a0 * b2;
        c03 += a0 * b3;
        c10 += a1 * b0;
        c11 += a1 * b1;
        c12 += a1 * b2;
        c13 += a1 * b3;
      }
      const upper = i * n + j;
      const lower = upper + n;
      c[upper] += sign * c00;
      c[upper + 1] += sign * c01;
      c[upper + 2] += sign * c02;
      c[upper + 3] += sign * c03;
      c[lower] += sign * c10;
      c[lower + 1] += sign * c11;
      c[lower + 2] += sign * c12;
      c[lower + 3] += sign * c13;
    }
  }
}
