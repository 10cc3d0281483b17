// Linearises the collocation equations of each piece, W da + V dz = -F, and eliminates its coefficients da. What is
// left is one block row a piece: dz_(i+1) = G_i dz_i + r_i.
import { divideInPlace, weightOf } from "../linalg/lu";
import { allFinite, clear } from "../linalg/simd";
import { addScaled, copy, larger, largest } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { run } from "../series/tape";
import { Collocation, Outcome } from "./layout";
import {
  coefficientCount,
  componentAt,
  evaluatePiece,
  integrals,
  knot,
  lengthOf,
  localOf,
  moveTo,
  orderOf,
  partOf,
  stateOf,
  station,
} from "./piece";

/** Writes the row of [W V] for one equation at Gauss point j, and returns its size in the units of the solution. */
function assembleRow(row: i32, gradient: i32, h: f64, j: i32): f64 {
  const components = count(Collocation.Components);
  const states = count(Collocation.States);
  const k = count(Collocation.GaussPoints);
  const v = row + components * k;
  const s = h * station(j);
  clear(row, components * k + states);
  let size: f64 = 0;
  for (let c = 0, w = row; c < components; c++, w += k) {
    const component = componentAt(c);
    const order = orderOf(component);
    const leading = field(Collocation.Easing) * get(gradient + states + c);
    if (leading !== 0) addScaled(w, leading, integrals(0, j), k);
    let power: f64 = 1;
    for (let d = order - 1; d >= 0; d--) {
      power *= h;
      let slope = get(gradient + stateOf(component, d));
      if (slope === 0) continue;
      addScaled(w, slope * power, integrals(order - d, j), k);
      for (let e = d; e < order; e++) {
        const entry = v + stateOf(component, e);
        set(entry, get(entry) + slope);
        slope *= s / (e - d + 1);
      }
    }
    size = larger(size, largest(w, k) * get(array(Collocation.Sizes) + stateOf(component, order - 1)));
  }
  const constants = count(Collocation.Constants);
  copy(v + states - constants, gradient + states - constants, constants);
  return size;
}

function condensePiece(part: i32, i: i32): i32 {
  const components = count(Collocation.Components);
  const n = coefficientCount();
  const states = count(Collocation.States);
  const local = localOf(i);
  const weights = array(Collocation.Scratch);
  const h = lengthOf(i);
  for (let j = 0, row = 0; j < count(Collocation.GaussPoints); j++) {
    moveTo(i, j);
    if (count(Collocation.Linear) === 0) evaluatePiece(part, h, j);
    run(Collocation.ComputeJacobian);
    setField(Collocation.Detail, field(Frame.Variable));
    if (!allFinite(array(Collocation.Jacobian), components * (states + components))) return Outcome.NotFinite;
    for (let r = 0; r < components; r++, row++) {
      const gradient = array(Collocation.Jacobian) + r * (states + components);
      set(weights + row, weightOf(assembleRow(local + row * (n + states), gradient, h, j)));
    }
  }
  return divideInPlace(local, n, n + states, local + n * (n + states), weights) ? Outcome.Done : Outcome.SingularPiece;
}

/** Sets the variable and the state for the impulse at piece i. */
export function moveToImpulse(part: i32, i: i32): void {
  moveTo(i, 0);
  copy(array(Collocation.Values), part, count(Collocation.States));
}

export function condense(vector: i32): i32 {
  const area = count(Collocation.States) * count(Collocation.States);
  for (let i = 0, impulse = array(Collocation.Impulses); i < count(Collocation.Pieces); i++) {
    if (lengthOf(i) > 0) {
      const outcome = condensePiece(partOf(vector, i), i);
      if (outcome !== Outcome.Done) return outcome;
      continue;
    }
    moveToImpulse(partOf(vector, i), i);
    run(Collocation.ComputeJumpJacobians);
    copy(localOf(i), array(Collocation.JumpJacobians) + getInt(impulse++) * area, area);
    setField(Collocation.Detail, knot(i));
    if (!allFinite(localOf(i), area)) return Outcome.NotFinite;
  }
  return Outcome.Done;
}

/** Writes G_i, with its rows `stride` apart. */
export function transfer(i: i32, g: i32, stride: i32): void {
  const states = count(Collocation.States);
  const k = count(Collocation.GaussPoints);
  const n = coefficientCount();
  const h = lengthOf(i);
  for (let s = 0; s < states; s++) {
    const row = g + s * stride;
    if (h > 0) clear(row, states);
    else copy(row, localOf(i) + s * states, states);
    set(row + s, get(row + s) + 1);
  }
  if (h === 0) return;
  for (let c = 0; c < count(Collocation.Components); c++) {
    const component = componentAt(c);
    const order = orderOf(component);
    const response = localOf(i) + c * k * (n + states) + n;
    let power: f64 = 1;
    for (let r = 1, d = order - 1; d >= 0; r++, d--) {
      power *= h;
      const row = g + stateOf(component, d) * stride;
      let taylor: f64 = 1;
      for (let e = d + 1; e < order; e++) {
        taylor *= h / (e - d);
        set(row + stateOf(component, e), taylor);
      }
      // By orthogonality, only the first r Legendre polynomials have an r-fold integral over the whole piece.
      for (let l = 0; l < r && l < k; l++) {
        addScaled(row, -power * get(integrals(r, k) + l), response + l * (n + states), states);
      }
    }
  }
}
