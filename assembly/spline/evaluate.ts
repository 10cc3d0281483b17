// A spline at points: finding the piece, and the values, derivatives and Taylor terms there.
import { horner, hornerAcross } from "../linalg/simd";
import { get, getInt, set } from "../memory";
import { Header, Piece, pieceSize } from "./layout";

function strideOf(spline: i32): i32 {
  return pieceSize(getInt(spline + Header.Degree), getInt(spline + Header.Width));
}

/** 1 if the piece starts at x or before, and 0 otherwise. */
function startsBy(piece: i32, x: f64): i32 {
  return get(piece + Piece.Left) <= x ? 1 : 0;
}

/** The last of so many pieces that starts at x or before. It has no branch for scattered points to mispredict. */
function search(piece: i32, pieces: i32, stride: i32, x: f64): i32 {
  while (pieces > 1) {
    const half = pieces >> 1;
    const jump = half * stride;
    piece += jump & -startsBy(piece + jump, x);
    pieces -= half;
  }
  return piece;
}

/** The address of the piece that holds x. A knot belongs to the piece on its right. */
export function locate(spline: i32, x: f64): i32 {
  return search(spline + Header.Length, getInt(spline + Header.Pieces), strideOf(spline), x);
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
  const pieces = getInt(spline + Header.Pieces);
  const degree = getInt(spline + Header.Degree);
  const width = getInt(spline + Header.Width);
  const stride = pieceSize(degree, width);
  const first = spline + Header.Length;
  const last = first + (pieces - 1) * stride;
  const end = get(spline + Header.Right);
  for (let i = 0, next = first; i < count; ) {
    // A sorted point is most often on the next piece. Subtracting makes that one branch, which is easy to predict.
    const point = get(points + i);
    const follows = next < last && startsBy(next, point) - startsBy(next + stride, point) === 1;
    const piece = follows ? next : search(first, pieces, stride, point);
    next = piece + stride;
    const left = get(piece + Piece.Left);
    const right = piece === last ? Infinity : get(piece + stride + Piece.Left);
    // Sorted points come in long runs on one piece.
    const start = i;
    for (; i < count; i++) {
      const x = get(points + i);
      if (!(x >= left && x < right && x <= end)) break;
    }
    if (i === start) return i;

    const anchor = get(piece + Piece.Anchor);
    const rate = 1 / get(piece + Piece.Scale);
    if (size === 1 && i - start >= 8) {
      const lowered = differentiate(spline, piece, column, d, scratch);
      horner(scratch, lowered, anchor, rate, points + start, values + start, i - start);
      continue;
    }
    for (let p = start; p < i; p++) {
      const t = (get(points + p) - anchor) * rate;
      hornerAcross(piece + Piece.Coefficients + column, width, degree, d, t, rate, values + p * size, size);
    }
  }
  return count;
}

/** Writes the d-th derivative of one function as a polynomial in t, and returns its degree. */
function differentiate(spline: i32, piece: i32, column: i32, d: i32, polynomial: i32): i32 {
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
