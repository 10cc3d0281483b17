// The loops of simd.ts, one lane at a time. See there for what each does.
import { heap } from "../memory";

export function clear(y: i32, n: i32): void {
  const m = heap;
  for (let i = 0; i < n; i++) m[y + i] = 0;
}

export function scale(y: i32, factor: f64, x: i32, n: i32): void {
  const m = heap;
  for (let i = 0; i < n; i++) m[y + i] = factor * m[x + i];
}

export function combine(z: i32, y: i32, factor: f64, x: i32, n: i32): void {
  const m = heap;
  for (let i = 0; i < n; i++) m[z + i] = m[y + i] + factor * m[x + i];
}

export function dot(x: i32, y: i32, n: i32): f64 {
  const m = heap;
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < n; i += 2) {
    even += m[x + i] * m[y + i];
    odd += m[x + i + 1] * m[y + i + 1];
  }
  return i < n ? even + odd + m[x + i] * m[y + i] : even + odd;
}

export function horner(p: i32, degree: i32, anchor: f64, rate: f64, x: i32, values: i32, n: i32): void {
  const m = heap;
  for (let i = 0; i < n; i++) {
    const t = (m[x + i] - anchor) * rate;
    let value = m[p + degree];
    for (let k = degree - 1; k >= 0; k--) value = m[p + k] + value * t;
    m[values + i] = value;
  }
}

export function packColumns(panel: i32, b: i32, stride: i32, inner: i32): void {
  const m = heap;
  for (let l = 0; l < inner; l++, panel += 4, b += stride) for (let j = 0; j < 4; j++) m[panel + j] = m[b + j];
}

export function packRows(panel: i32, sign: f64, a: i32, inner: i32): void {
  const m = heap;
  for (let i = 0; i < 4; i++, a += inner) for (let l = 0; l < inner; l++) m[panel + 4 * l + i] = sign * m[a + l];
}

/** Two rows at a time: eight sums and their operands are as many as the registers hold. */
export function multiplyTile(c: i32, stride: i32, a: i32, b: i32, inner: i32): void {
  const m = heap;
  for (let i = 0; i < 4; i += 2) {
    const upper = c + i * stride;
    const lower = upper + stride;
    let c00 = m[upper];
    let c01 = m[upper + 1];
    let c02 = m[upper + 2];
    let c03 = m[upper + 3];
    let c10 = m[lower];
    let c11 = m[lower + 1];
    let c12 = m[lower + 2];
    let c13 = m[lower + 3];
    for (let left = a + i, right = b, end = b + 4 * inner; right < end; left += 4, right += 4) {
      const a0 = m[left];
      const a1 = m[left + 1];
      const b0 = m[right];
      const b1 = m[right + 1];
      const b2 = m[right + 2];
      const b3 = m[right + 3];
      c00 += a0 * b0;
      c01 += a0 * b1;
      c02 += a0 * b2;
      c03 += a0 * b3;
      c10 += a1 * b0;
      c11 += a1 * b1;
      c12 += a1 * b2;
      c13 += a1 * b3;
    }
    m[upper] = c00;
    m[upper + 1] = c01;
    m[upper + 2] = c02;
    m[upper + 3] = c03;
    m[lower] = c10;
    m[lower + 1] = c11;
    m[lower + 2] = c12;
    m[lower + 3] = c13;
  }
}

export function multiplyThin(c: i32, sign: f64, a: i32, b: i32, rows: i32, inner: i32, columns: i32): void {
  const m = heap;
  for (let i = 0; i < rows; i++, a += inner, c += columns) {
    for (let j = 0; j < columns; j++) {
      let sum = m[c + j];
      for (let l = 0; l < inner; l++) sum += sign * m[a + l] * m[b + l * columns + j];
      m[c + j] = sum;
    }
  }
}

export function multiplyFourRows(y: i32, sign: f64, a: i32, x: i32, inner: i32): void {
  const m = heap;
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  for (let l = 0; l < inner; l++) {
    const entry = m[x + l];
    s0 += m[a + l] * entry;
    s1 += m[a + inner + l] * entry;
    s2 += m[a + 2 * inner + l] * entry;
    s3 += m[a + 3 * inner + l] * entry;
  }
  m[y] += sign * s0;
  m[y + 1] += sign * s1;
  m[y + 2] += sign * s2;
  m[y + 3] += sign * s3;
}

export function allFinite(x: i32, n: i32): bool {
  const m = heap;
  for (let i = 0; i < n; i++) if (m[x + i] - m[x + i] !== 0) return false;
  return true;
}
