// The innermost loops, on two f64 lanes. simd.pure.ts has each of them in plain TypeScript.
import { get, set } from "../memory";

function getPair(address: i32): v128 {
  return v128.load(address << 3);
}

function getTwice(address: i32): v128 {
  return v128.load64_splat(address << 3);
}

function setPair(address: i32, pair: v128): void {
  v128.store(address << 3, pair);
}

/** sum + a b */
function madd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function clear(y: i32, n: i32): void {
  let i = 0;
  for (; i + 1 < n; i += 2) setPair(y + i, f64x2.splat(0));
  if (i < n) set(y + i, 0);
}

/** y = factor x */
export function scale(y: i32, factor: f64, x: i32, n: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < n; i += 2) setPair(y + i, f64x2.mul(factors, getPair(x + i)));
  if (i < n) set(y + i, factor * get(x + i));
}

/** z = y + factor x */
export function combine(z: i32, y: i32, factor: f64, x: i32, n: i32): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 1 < n; i += 2) setPair(z + i, madd(getPair(y + i), factors, getPair(x + i)));
  if (i < n) set(z + i, get(y + i) + factor * get(x + i));
}

/** The even terms and the odd terms are summed apart. */
export function dot(x: i32, y: i32, n: i32): f64 {
  let sums = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < n; i += 2) sums = madd(sums, getPair(x + i), getPair(y + i));
  return i < n ? total(sums) + get(x + i) * get(y + i) : total(sums);
}

/** values[i] = p((x[i] - anchor) rate), by Horner's rule on four points at a time. */
export function horner(p: i32, degree: i32, anchor: f64, rate: f64, x: i32, values: i32, n: i32): void {
  const anchors = f64x2.splat(anchor);
  const rates = f64x2.splat(rate);
  let i = 0;
  for (; i + 3 < n; i += 4) {
    const t0 = f64x2.mul(f64x2.sub(getPair(x + i), anchors), rates);
    const t1 = f64x2.mul(f64x2.sub(getPair(x + i + 2), anchors), rates);
    let v0 = getTwice(p + degree);
    let v1 = v0;
    for (let k = degree - 1; k >= 0; k--) {
      const coefficient = getTwice(p + k);
      v0 = madd(coefficient, v0, t0);
      v1 = madd(coefficient, v1, t1);
    }
    setPair(values + i, v0);
    setPair(values + i + 2, v1);
  }
  for (; i < n; i++) {
    const t = (get(x + i) - anchor) * rate;
    let value = get(p + degree);
    for (let k = degree - 1; k >= 0; k--) value = get(p + k) + value * t;
    set(values + i, value);
  }
}

/** Copies four neighbouring columns of a matrix into a panel: panel[4 l + j] = b[l][j]. */
export function packColumns(panel: i32, b: i32, stride: i32, inner: i32): void {
  for (let l = 0; l < inner; l++, panel += 4, b += stride) {
    setPair(panel, getPair(b));
    setPair(panel + 2, getPair(b + 2));
  }
}

/** Copies four neighbouring rows into a panel: panel[4 l + i] = sign a[i][l]. */
export function packRows(panel: i32, sign: f64, a: i32, inner: i32): void {
  const signs = f64x2.splat(sign);
  for (let l = 0; l < inner; l++, panel += 4, a++) {
    setPair(panel, f64x2.mul(signs, f64x2(get(a), get(a + inner))));
    setPair(panel + 2, f64x2.mul(signs, f64x2(get(a + 2 * inner), get(a + 3 * inner))));
  }
}

/** A 4 x 4 tile of C += the product of two panels. The tile stays in eight registers. */
export function multiplyTile(c: i32, stride: i32, a: i32, b: i32, inner: i32): void {
  let c00 = getPair(c);
  let c01 = getPair(c + 2);
  let c10 = getPair(c + stride);
  let c11 = getPair(c + stride + 2);
  let c20 = getPair(c + 2 * stride);
  let c21 = getPair(c + 2 * stride + 2);
  let c30 = getPair(c + 3 * stride);
  let c31 = getPair(c + 3 * stride + 2);
  // Byte addresses, so that the offsets fold into the loads.
  for (let left = a << 3, right = b << 3, end = left + (inner << 5); left < end; left += 32, right += 32) {
    const b0 = v128.load(right);
    const b1 = v128.load(right, 16);
    const a0 = v128.load64_splat(left);
    c00 = madd(c00, a0, b0);
    c01 = madd(c01, a0, b1);
    const a1 = v128.load64_splat(left, 8);
    c10 = madd(c10, a1, b0);
    c11 = madd(c11, a1, b1);
    const a2 = v128.load64_splat(left, 16);
    c20 = madd(c20, a2, b0);
    c21 = madd(c21, a2, b1);
    const a3 = v128.load64_splat(left, 24);
    c30 = madd(c30, a3, b0);
    c31 = madd(c31, a3, b1);
  }
  setPair(c, c00);
  setPair(c + 2, c01);
  setPair(c + stride, c10);
  setPair(c + stride + 2, c11);
  setPair(c + 2 * stride, c20);
  setPair(c + 2 * stride + 2, c21);
  setPair(c + 3 * stride, c30);
  setPair(c + 3 * stride + 2, c31);
}

/** C += sign A B with no packing, for matrices too small or too thin to repay it. */
export function multiplyThin(c: i32, sign: f64, a: i32, b: i32, rows: i32, inner: i32, columns: i32): void {
  for (let i = 0; i < rows; i++, a += inner, c += columns) {
    let j = 0;
    for (; j + 1 < columns; j += 2) {
      let sums = getPair(c + j);
      for (let l = 0; l < inner; l++) sums = madd(sums, f64x2.splat(sign * get(a + l)), getPair(b + l * columns + j));
      setPair(c + j, sums);
    }
    if (j < columns) {
      let sum = get(c + j);
      for (let l = 0; l < inner; l++) sum += sign * get(a + l) * get(b + l * columns + j);
      set(c + j, sum);
    }
  }
}

/** Four entries of y += sign A x, which share their loads of x. */
export function multiplyFourRows(y: i32, sign: f64, a: i32, x: i32, inner: i32): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let l = 0;
  for (; l + 1 < inner; l += 2) {
    const pair = getPair(x + l);
    s0 = madd(s0, getPair(a + l), pair);
    s1 = madd(s1, getPair(a + inner + l), pair);
    s2 = madd(s2, getPair(a + 2 * inner + l), pair);
    s3 = madd(s3, getPair(a + 3 * inner + l), pair);
  }
  setPair(y, madd(getPair(y), f64x2.splat(sign), f64x2(total(s0), total(s1))));
  setPair(y + 2, madd(getPair(y + 2), f64x2.splat(sign), f64x2(total(s2), total(s3))));
  if (l < inner) for (let i = 0; i < 4; i++) set(y + i, get(y + i) + sign * get(a + i * inner + l) * get(x + l));
}

/** x - x is zero for a finite x, and NaN for any other. */
export function allFinite(x: i32, n: i32): bool {
  let bits = f64x2.splat(0);
  let i = 0;
  for (; i + 1 < n; i += 2) bits = v128.or(bits, f64x2.sub(getPair(x + i), getPair(x + i)));
  return !v128.any_true(bits) && (i === n || get(x + i) - get(x + i) === 0);
}
