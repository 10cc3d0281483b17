// The conditions, as both eliminations see them: rows C_1 dz(x_1) + C_2 dz(x_2) + ... over the points they mention.
import { weightOf } from "../linalg/lu";
import { addScaled, copy, larger } from "../linalg/vector";
import { get, getInt } from "../memory";
import { array, count } from "../series/frame";
import { Collocation } from "./layout";
import { partOf, pieces, sizes, states } from "./piece";

export function knotOfPoint(point: i32): i32 {
  return getInt(array(Collocation.PointKnots) + point);
}

/** The first knot after knot i that a condition mentions, or one past the last. */
export function nextMentioned(i: i32): i32 {
  let next = pieces + 1;
  for (let point = 0; point < count(Collocation.Points); point++) {
    if (knotOfPoint(point) > i && knotOfPoint(point) < next) next = knotOfPoint(point);
  }
  return next;
}

export function gatherPointValues(vector: i32): void {
  for (let point = 0; point < count(Collocation.Points); point++) {
    copy(array(Collocation.PointValues) + point * states, partOf(vector, knotOfPoint(point)), states);
  }
}

/** One condition's derivatives by the state at one point. */
export function gradientOf(condition: i32, point: i32): i32 {
  return array(Collocation.ConditionJacobian) + (condition * count(Collocation.Points) + point) * states;
}

/** Adds to a row a condition's derivatives by the state at knot i. */
export function addGradient(row: i32, condition: i32, i: i32): void {
  for (let point = 0; point < count(Collocation.Points); point++) {
    if (knotOfPoint(point) === i) addScaled(row, 1, gradientOf(condition, point), states);
  }
}

/** The size of a row's largest term. */
function sizeOfRow(row: i32): f64 {
  let size: f64 = 0;
  for (let s = 0; s < states; s++) size = larger(size, Math.abs(get(row + s)) * get(sizes + s));
  return size;
}

export function sizeOfCondition(condition: i32): f64 {
  let size: f64 = 0;
  for (let point = 0; point < count(Collocation.Points); point++) {
    size = larger(size, sizeOfRow(gradientOf(condition, point)));
  }
  return size;
}

export function weightOfRow(row: i32): f64 {
  return weightOf(sizeOfRow(row));
}
