// Between a collocation's vectors and the world: splines in and out, and the sizes that steer the solve.
import { clear, dot } from "../linalg/simd";
import { larger } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, enter } from "../series/frame";
import { differentiate, locate, seriesTerm } from "../spline/evaluate";
import { Header, Piece, pieceSize } from "../spline/layout";
import { polynomialAt } from "../spline/roots";
import { Collocation, Component } from "./layout";
import { componentAt, evaluatePiece, knot, lengthOf, orderOf, partOf, stateOf, station } from "./piece";

/** Writes the spline of a vector: the components, and then the unknown parameters as constant functions. */
export function toSpline(frame: i32, vector: i32, spline: i32, degree: i32): void {
  enter(frame);
  const components = count(Collocation.Components);
  const width = components + count(Collocation.Constants);
  const k = count(Collocation.GaussPoints);
  let pieces = 0;
  for (let i = 0; i < count(Collocation.Pieces); i++) {
    const half = 0.5 * lengthOf(i);
    if (half === 0) continue;
    const piece = spline + Header.Length + pieces++ * pieceSize(degree, width);
    set(piece + Piece.Left, knot(i));
    set(piece + Piece.Anchor, knot(i) + half);
    set(piece + Piece.Scale, half);
    clear(piece + Piece.Coefficients, (degree + 1) * width);
    const part = partOf(vector, i);
    evaluatePiece(part, lengthOf(i), k + 1);
    for (let c = 0; c < width; c++) {
      const component = componentAt(c);
      const order = orderOf(component);
      const series = piece + Piece.Coefficients + c;
      let factor: f64 = 1;
      for (let d = 0; d < order; d++) {
        set(series + d * width, factor * get(array(Collocation.Values) + stateOf(component, d)));
        factor *= half / (d + 1);
      }
      const a = part + count(Collocation.States) + c * k;
      for (let power = 0; c < components && power < k; power++) {
        set(series + (order + power) * width, factor * dot(a, array(Collocation.Monomials) + power * k, k));
        factor *= ((power + 1) as f64) / (order + power + 1);
      }
    }
  }
  set(spline + Header.Pieces, pieces);
  set(spline + Header.Degree, degree);
  set(spline + Header.Width, width);
  set(spline + Header.Right, knot(count(Collocation.Pieces)));
}

/** Sets each component that has a Source from a spline. That is exact where the mesh refines the spline's own. */
export function project(frame: i32, spline: i32, vector: i32): void {
  enter(frame);
  const components = count(Collocation.Components);
  const k = count(Collocation.GaussPoints);
  const pieces = count(Collocation.Pieces);
  const samples = array(Collocation.Scratch);
  const polynomial = samples + k;
  for (let c = 0; c < components + count(Collocation.Constants); c++) {
    const component = componentAt(c);
    const source = getInt(component + Component.Source);
    const order = orderOf(component);
    for (let i = 0; source >= 0 && i <= pieces; i++) {
      const part = partOf(vector, i);
      const h = i < pieces ? lengthOf(i) : 0;
      // An impulse starts from the values on its left.
      const inside = h > 0 || i === 0 ? knot(i) : knot(i) - 0.001 * lengthOf(i - 1);
      let piece = locate(spline, inside);
      for (let d = 0; d < order; d++)
        set(part + stateOf(component, d), seriesTerm(spline, piece, source, d, knot(i), 0, 1));
      if (h === 0 || c >= components) continue;

      let degree = differentiate(spline, piece, source, order, polynomial);
      for (let j = 0; j < k; j++) {
        const x = knot(i) + h * station(j);
        const holder = locate(spline, x);
        if (holder !== piece) degree = differentiate(spline, holder, source, order, polynomial);
        piece = holder;
        set(samples + j, polynomialAt(polynomial, degree, (x - get(piece + Piece.Anchor)) / get(piece + Piece.Scale)));
      }
      const a = part + count(Collocation.States) + c * k;
      for (let l = 0; l < k; l++) set(a + l, dot(array(Collocation.Analysis) + l * k, samples, k));
    }
  }
}

/** Writes the largest magnitude of each state: at the knots, and at every `spacing`-th Gauss point. */
export function measure(frame: i32, vector: i32, spacing: i32, sizes: i32): void {
  enter(frame);
  const states = count(Collocation.States);
  const k = count(Collocation.GaussPoints);
  const values = array(Collocation.Values);
  clear(sizes, states);
  for (let i = 0; i < count(Collocation.Pieces); i++) {
    if (lengthOf(i) === 0) continue;
    const part = partOf(vector, i);
    for (let s = 0; s < states; s++) set(sizes + s, larger(get(sizes + s), Math.abs(get(part + s))));
    for (let j = k; j >= 0; j -= spacing) {
      evaluatePiece(part, lengthOf(i), j);
      for (let s = 0; s < states; s++) set(sizes + s, larger(get(sizes + s), Math.abs(get(values + s))));
    }
  }
}

/** Writes for each piece what its last Legendre terms add to the state, relative to Sizes: the mesh's monitor. */
export function tails(frame: i32, vector: i32, monitor: i32): void {
  enter(frame);
  const k = count(Collocation.GaussPoints);
  for (let i = 0; i < count(Collocation.Pieces); i++) {
    const last = partOf(vector, i) + count(Collocation.States) + k - 1;
    let tail: f64 = 0;
    for (let c = 0; c < count(Collocation.Components); c++) {
      const size = get(array(Collocation.Sizes) + stateOf(componentAt(c), orderOf(componentAt(c)) - 1));
      tail = larger(tail, Math.abs(get(last + c * k)) / size);
    }
    set(monitor + i, (tail * lengthOf(i)) / (4 * k));
  }
}
