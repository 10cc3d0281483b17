import { horner } from "../linalg/simd";
import { get, getInt, set } from "../memory";
import { Header, Piece, pieceSize } from "./layout";

function strideOf(spline: i32): i32 {
  return pieceSize(getInt(spline + Header.Degree), getInt(spline + Header.Width));
}

/** The address of the piece that holds x. A knot belongs to the piece on its right. */
export function locate(spline: i32, x: f64): i32 {
  const first = spline + Header.Length;
  const stride = strideOf(spline);
  let low = 0;
  for (let high = getInt(spline + Header.Pieces) - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (get(first + middle * stride + Piece.Left) <= x) low = middle;
    else high = middle - 1;
  }
  return first + low * stride;
}

/** Coefficient k, in powers of s / step, of the series about x of the d-th derivative of one function. */
export function seriesTerm(spline: i32, piece: i32, column: i32, d: i32, x: f64, k: i32, step: f64): f64 {
  const degree = getInt(spline + Header.Degree);
  const width = getInt(spline + Header.Width);
  const rate = 1 / get(piece + Piece.Scale);
  const t = (x - get(piece + Piece.Anchor)) * rate;
  const coefficients = piece + Piece.Coefficients + column;
  // Horner's rule on the sum of C(j, n) c_j t^(j - n), with each binomial formed from the one before.
  const n = d + k;
  let sum: f64 = 0;
  for (let j = degree; j >= n; j--) {
    sum = get(coefficients + j * width) + sum * (t * (((j + 1) as f64) / ((j + 1 - n) as f64)));
  }
  for (let j = 1; j <= k; j++) sum *= step * rate;
  for (let j = k + 1; j <= n; j++) sum *= (j as f64) * rate;
  return sum;
}

/**
 * The d-th derivative of `size` neighbouring functions at `count` points: values[i size + j]. Needs degree + 1 of
 * scratch. Returns the number of points done, which is short of `count` at a point outside the spline.
 */
export function sampleSpline(
  spline: i32,
  column: i32,
  size: i32,
  d: i32,
  points: i32,
  count: i32,
  values: i32,
  scratch: i32,
): i32 {
  const stride = strideOf(spline);
  const last = spline + Header.Length + (getInt(spline + Header.Pieces) - 1) * stride;
  const end = get(spline + Header.Right);
  for (let i = 0; i < count; ) {
    const piece = locate(spline, get(points + i));
    const left = get(piece + Piece.Left);
    const right = piece === last ? Infinity : get(piece + stride + Piece.Left);
    // Sorted points come in long runs on one piece, which is then differentiated once for all of them.
    const start = i;
    for (; i < count; i++) {
      const x = get(points + i);
      if (!(x >= left && x < right && x <= end)) break;
    }
    if (i === start) return i;

    const anchor = get(piece + Piece.Anchor);
    const rate = 1 / get(piece + Piece.Scale);
    for (let j = 0; j < size; j++) {
      const degree = differentiate(spline, piece, column + j, d, scratch);
      if (size === 1) horner(scratch, degree, anchor, rate, points + start, values + start, i - start);
      else for (let p = start; p < i; p++) horner(scratch, degree, anchor, rate, points + p, values + p * size + j, 1);
    }
  }
  return count;
}

/** Writes the d-th derivative of one function as a polynomial in t, and returns its degree. */
export function differentiate(spline: i32, piece: i32, column: i32, d: i32, polynomial: i32): i32 {
  const degree = getInt(spline + Header.Degree);
  const width = getInt(spline + Header.Width);
  const rate = 1 / get(piece + Piece.Scale);
  set(polynomial, 0);
  for (let k = d; k <= degree; k++) {
    let coefficient = get(piece + Piece.Coefficients + k * width + column);
    for (let j = 0; j < d; j++) coefficient *= ((k - j) as f64) * rate;
    set(polynomial + k - d, coefficient);
  }
  return degree > d ? degree - d : 0;
}
