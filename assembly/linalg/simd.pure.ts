// The loops of simd.ts, one lane at a time. See there for what each does.
import { heap } from "../memory";

const LONG = 128;

export function clear(y: i32, n: i32): void {
  const m = heap;
  if (n >= LONG) m.fill(0, y, y + n);
  else for (let i = 0; i < n; i++) m[y + i] = 0;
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

export function hornerAcross(p: i32, stride: i32, degree: i32, d: i32, t: f64, rate: f64, values: i32, n: i32): void {
  const m = heap;
  for (let j = 0; j < n; j++) {
    let value = 0;
    for (let k = degree, row = p + degree * stride + j; k >= d; k--, row -= stride) {
      let coefficient = m[row];
      for (let power = k; power > k - d; power--) coefficient *= power * rate;
      value = coefficient + value * t;
    }
    m[values + j] = value;
  }
}

export function packStrip(packed: i32, b: i32, stride: i32, inner: i32, width: i32): void {
  const m = heap;
  for (let l = 0; l < inner; l++, packed += 8, b += stride) for (let j = 0; j < width; j++) m[packed + j] = m[b + j];
}

/** Two rows of four columns at a time: eight sums and their operands are as many as the registers hold. */
export function multiplyStrip(
  c: i32,
  cStride: i32,
  sign: f64,
  a: i32,
  b: i32,
  bStride: i32,
  rows: i32,
  inner: i32,
  width: i32,
): void {
  const m = heap;
  for (let i = 0; i < rows; i += 2) {
    const partner = i + 1 < rows ? 1 : 0;
    const below = partner * inner;
    for (let done = 0; done < width; done += 4) {
      const j = Math.min(done, width - 4);
      const upper = c + i * cStride + j;
      const lower = upper + partner * cStride;
      let c00 = sign * m[upper];
      let c01 = sign * m[upper + 1];
      let c02 = sign * m[upper + 2];
      let c03 = sign * m[upper + 3];
      let c10 = sign * m[lower];
      let c11 = sign * m[lower + 1];
      let c12 = sign * m[lower + 2];
      let c13 = sign * m[lower + 3];
      for (let left = a + i * inner, right = b + j, end = left + inner; left < end; left++, right += bStride) {
        const a0 = m[left];
        const a1 = m[left + below];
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
      // The columns that the first four have in common with the last four are finished already.
      const finished = done - j;
      m[upper + 3] = 0 + sign * c03;
      m[lower + 3] = 0 + sign * c13;
      if (finished > 2) continue;
      m[upper + 2] = 0 + sign * c02;
      m[lower + 2] = 0 + sign * c12;
      if (finished > 1) continue;
      m[upper + 1] = 0 + sign * c01;
      m[lower + 1] = 0 + sign * c11;
      if (finished > 0) continue;
      m[upper] = 0 + sign * c00;
      m[lower] = 0 + sign * c10;
    }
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

/** As `dot` does, this sums even and odd terms apart, and so gives the bits that two lanes give. */
export function multiplyFourRows(y: i32, sign: f64, a: i32, x: i32, inner: i32): void {
  const m = heap;
  const last = inner - 1;
  for (let i = 0; i < 4; i += 2) {
    const upper = a + i * inner;
    const lower = upper + inner;
    let even0 = 0;
    let odd0 = 0;
    let even1 = 0;
    let odd1 = 0;
    for (let l = 0; l < last; l += 2) {
      const first = m[x + l];
      const second = m[x + l + 1];
      even0 += m[upper + l] * first;
      odd0 += m[upper + l + 1] * second;
      even1 += m[lower + l] * first;
      odd1 += m[lower + l + 1] * second;
    }
    m[y + i] += sign * (even0 + odd0);
    m[y + i + 1] += sign * (even1 + odd1);
  }
  if (inner & 1) for (let i = 0; i < 4; i++) m[y + i] += sign * m[a + i * inner + last] * m[x + last];
}

export function allFinite(x: i32, n: i32): bool {
  const m = heap;
  for (let i = 0; i < n; i++) if (m[x + i] - m[x + i] !== 0) return false;
  return true;
}
