// One piece of a collocation: where its parts are, and the values that they stand for.
import { dot } from "../linalg/simd";
import { copy } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { Collocation, Component, localSize } from "./layout";

/** Legendre coefficients on a piece. */
export function coefficientCount(): i32 {
  return count(Collocation.Components) * count(Collocation.GaussPoints);
}

/** Where z of knot i is in a vector. The coefficients of piece i follow it. */
export function partOf(vector: i32, i: i32): i32 {
  return vector + i * (count(Collocation.States) + coefficientCount());
}

export function localOf(i: i32): i32 {
  return array(Collocation.Locals) + i * localSize(coefficientCount(), count(Collocation.States));
}

export function knot(i: i32): f64 {
  return get(array(Collocation.Knots) + i);
}

export function lengthOf(i: i32): f64 {
  return knot(i + 1) - knot(i);
}

export function componentAt(c: i32): i32 {
  return array(Collocation.ComponentList) + c * Component.Length;
}

export function orderOf(component: i32): i32 {
  return getInt(component + Component.Order);
}

export function stateOf(component: i32, derivative: i32): i32 {
  return getInt(component + Component.State) + derivative * getInt(component + Component.Spacing);
}

export function station(j: i32): f64 {
  return get(array(Collocation.Stations) + j);
}

/** The r-fold integrals of the Legendre polynomials at station j. */
export function integrals(r: i32, j: i32): i32 {
  const k = count(Collocation.GaussPoints);
  return array(Collocation.Integrals) + (r * (k + 2) + j) * k;
}

/** Sets the variable to station j of piece i. */
export function moveTo(i: i32, j: i32): void {
  const x = knot(i) + lengthOf(i) * station(j);
  setField(Frame.Variable, x);
  setField(Frame.Inside, x);
}

/**
 * Fills Values at station j of a piece of length h. With s the distance from its left knot,
 * y^(d) = sum over d <= e < p of z_e s^(e-d) / (e-d)!  +  h^(p-d) sum of a_l integrals(p - d)_l.
 */
export function evaluatePiece(part: i32, h: f64, j: i32): void {
  const components = count(Collocation.Components);
  const states = count(Collocation.States);
  const k = count(Collocation.GaussPoints);
  const values = array(Collocation.Values);
  const basis = integrals(0, j);
  const s = h * station(j);
  for (let c = 0, a = part + states; c < components; c++, a += k) {
    const component = componentAt(c);
    const order = orderOf(component);
    const first = getInt(component + Component.State);
    const spacing = getInt(component + Component.Spacing);
    set(values + states + c, field(Collocation.Easing) * dot(a, basis, k));
    let power: f64 = 1;
    for (let r = 1, d = order - 1; d >= 0; r++, d--) {
      power *= h;
      let taylor = get(part + first + (order - 1) * spacing);
      for (let e = order - 2; e >= d; e--) taylor = get(part + first + e * spacing) + taylor * (s / (e - d + 1));
      set(values + first + d * spacing, taylor + power * dot(a, basis + r * (k + 2) * k, k));
    }
  }
  const constants = count(Collocation.Constants);
  copy(values + states - constants, part + states - constants, constants);
}
