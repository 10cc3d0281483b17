// The stepper's innermost loops and bit tricks. simd.pure.ts has each of them in plain TypeScript.
import { clear, combine, scale } from "../linalg/simd";
import { get, set } from "../memory";

/** b if it is greater than a, and otherwise a. It takes no branch. */
export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** log2 to within 0.09, by reading the exponent and the fraction as one number. */
export function roughLog2(value: f64): f64 {
  return ((reinterpret<i64>(value) >> 32) as i32 as f64) * (1 / 1048576.0) - 1023;
}

/** 2^power to within 0.3%, for |power| <= 1000: the inverse of `roughLog2`, with a parabola for what that misses. */
export function roughExp2(power: f64): f64 {
  const fraction = power - Math.floor(power);
  const high = ((power + 1023 - 0.34 * fraction * (1 - fraction)) * 1048576.0) as i32;
  return reinterpret<f64>((high as i64) << 32);
}

/** A table wider than this is read along its rows, a strip of columns at a time, for the sake of the cache. */
const NARROW: i32 = 64;
const STRIP: i32 = 1024;

function sumStrip(table: i32, rows: i32, width: i32, columns: i32, powers: i32, sums: i32): void {
  clear(sums, columns);
  for (let k = rows - 1, row = table + k * width; k >= 0; k--, row -= width) {
    scale(row, get(powers + k), row, columns);
    combine(sums, sums, 1, row, columns);
  }
}

/** Multiplies row k of a table by ratio^k, and sums the rows, last first. `powers` is scratch, a word a row. */
export function scaleAndSumRows(table: i32, rows: i32, width: i32, ratio: f64, powers: i32, sums: i32): void {
  const square = f64x2.splat(ratio * ratio);
  for (let k = 0, pair = f64x2(1, ratio); k < rows; k += 2, pair = f64x2.mul(pair, square)) {
    v128.store((powers + k) << 3, pair);
  }
  if (width > NARROW) {
    for (let i = 0; i < width; i += STRIP) {
      sumStrip(table + i, rows, width, width - i < STRIP ? width - i : STRIP, powers, sums + i);
    }
    return;
  }
  // Byte addresses, so that the offsets fold into the loads.
  const stride = width << 3;
  const first = powers << 3;
  const last = (powers + rows - 1) << 3;
  let i = 0;
  for (; i + 1 < width; i += 2) {
    let sum = f64x2.splat(0);
    for (let power = last, entry = (table + (rows - 1) * width + i) << 3; power >= first; power -= 8, entry -= stride) {
      const term = f64x2.mul(v128.load64_splat(power), v128.load(entry));
      v128.store(entry, term);
      sum = f64x2.add(sum, term);
    }
    v128.store((sums + i) << 3, sum);
  }
  if (i < width) {
    let sum: f64 = 0;
    for (let k = rows - 1, entry = table + k * width + i; k >= 0; k--, entry -= width) {
      const term = get(powers + k) * get(entry);
      set(entry, term);
      sum += term;
    }
    set(sums + i, sum);
  }
}

/** Copies the first columns of a table, with no gaps. It may write one word past the end. */
export function copyColumns(target: i32, table: i32, rows: i32, columns: i32, width: i32): void {
  const length = columns << 3;
  for (let to = target << 3, from = table << 3, end = to + rows * length; to < end; to += length, from += width << 3) {
    v128.store(to, v128.load(from));
    for (let at = 16; at < length; at += 16) v128.store(to + at, v128.load(from + at));
  }
}
