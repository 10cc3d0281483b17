// The two halves of a Newton step: factoring the Jacobian at one vector, and correcting any vector with the factors.
import { backward, forward } from "../linalg/lu";
import { allFinite, clear, dot, scale } from "../linalg/simd";
import { addScaled, copy, larger } from "../linalg/vector";
import { get, getInt, set } from "../memory";
import { array, count, enter, field, setField } from "../series/frame";
import { Frame } from "../series/layout";
import { randomSign, reseed, shake } from "../series/rounding";
import { run, runRoutine } from "../series/tape";
import { condense, moveToImpulse, transfer } from "./condense";
import { gatherPointValues, gradientOf, knotOfPoint, sizeOfCondition } from "./conditions";
import { Collocation, Method, Outcome } from "./layout";
import {
  coefficientCount,
  componentAt,
  evaluatePiece,
  integrals,
  lengthOf,
  localOf,
  moveTo,
  orderOf,
  partOf,
  stateOf,
} from "./piece";
import { factorWithPivoting, solveWithPivoting } from "./pivoted";
import { factorByRecurrence, solveByRecurrence } from "./q-recurrence";

/** Computes Conditions and ConditionJacobian from PointValues. */
export function linearizeConditions(frame: i32): void {
  enter(frame);
  run(Collocation.ComputeConditions);
  run(Collocation.ComputeConditionJacobian);
}

export function factorize(frame: i32, vector: i32): i32 {
  enter(frame);
  const condensed = condense(vector);
  if (condensed !== Outcome.Done) return condensed;
  gatherPointValues(vector);
  run(Collocation.ComputeConditionJacobian);
  const states = count(Collocation.States);
  setField(Collocation.Detail, NaN);
  const entries = states * states * count(Collocation.Points);
  if (!allFinite(array(Collocation.ConditionJacobian), entries)) return Outcome.NotFinite;

  const requested = count(Collocation.Requested);
  if (requested !== Method.Pivoted) {
    setField(Collocation.Used, Method.QRecurrence);
    const outcome = factorByRecurrence();
    if (outcome === Outcome.Done || requested === Method.QRecurrence) return outcome;
  }
  setField(Collocation.Used, Method.Pivoted);
  return factorWithPivoting();
}

function solveBlocks(rightSides: i32): void {
  if (count(Collocation.Used) === Method.QRecurrence) solveByRecurrence(rightSides);
  else solveWithPivoting(rightSides);
}

/** Writes -W^-1 F in place of the piece's coefficients, and r_i in place of its z. */
function condenseResidual(part: i32, i: i32, result: i32, shaken: bool): bool {
  const components = count(Collocation.Components);
  const states = count(Collocation.States);
  const k = count(Collocation.GaussPoints);
  const n = components * k;
  const h = lengthOf(i);
  const values = array(Collocation.Values);
  const da = result + states;
  for (let j = 0; j < k; j++) {
    moveTo(i, j);
    evaluatePiece(part, h, j);
    if (shaken) shake(values, states + components);
    runRoutine(Collocation.ComputeResiduals, shaken);
    if (!allFinite(array(Collocation.Residuals), components)) return false;
    scale(da + j * components, -1, array(Collocation.Residuals), components);
  }
  const local = localOf(i);
  forward(local, n, n + states, n, local + n * (n + states), da);
  backward(local, n + states, n, n, da);

  evaluatePiece(part, h, k);
  if (shaken) shake(values, states);
  for (let s = 0, next = part + states + n; s < states; s++) {
    set(result + s, field(Collocation.Continuity) * (get(values + s) - get(next + s)));
  }
  for (let c = 0; c < components; c++) {
    const component = componentAt(c);
    let power: f64 = 1;
    for (let r = 1, d = orderOf(component) - 1; d >= 0; r++, d--) {
      power *= h;
      const entry = result + stateOf(component, d);
      set(entry, get(entry) + power * dot(da + c * k, integrals(r, k), r < k ? r : k));
    }
  }
  return true;
}

function jumpResidual(part: i32, i: i32, impulse: i32, result: i32, shaken: bool): bool {
  const states = count(Collocation.States);
  moveToImpulse(part, i);
  runRoutine(Collocation.ComputeJumps, shaken);
  copy(result, array(Collocation.Jumps) + impulse * states, states);
  addScaled(result, field(Collocation.Continuity), part, states);
  addScaled(result, -field(Collocation.Continuity), partOf(part, 1), states);
  clear(result + states, coefficientCount());
  return allFinite(result, states);
}

/**
 * Writes -J^-1 F(vector), with the J that was factored last. A `seed` above 0 shakes the residuals, to measure what
 * rounding does to the solution.
 */
export function correct(frame: i32, vector: i32, correction: i32, seed: i32): i32 {
  enter(frame);
  reseed(seed);
  const shaken = seed > 0;
  const states = count(Collocation.States);
  const pieces = count(Collocation.Pieces);
  for (let i = 0, impulse = array(Collocation.Impulses); i < pieces; i++) {
    const fine =
      lengthOf(i) > 0
        ? condenseResidual(partOf(vector, i), i, partOf(correction, i), shaken)
        : jumpResidual(partOf(vector, i), i, getInt(impulse++), partOf(correction, i), shaken);
    setField(Collocation.Detail, field(Frame.Variable));
    if (!fine) return Outcome.NotFinite;
  }
  gatherPointValues(vector);
  if (shaken) shake(array(Collocation.PointValues), states * count(Collocation.Points));
  runRoutine(Collocation.ComputeConditions, shaken);
  setField(Collocation.Detail, NaN);
  if (!allFinite(array(Collocation.Conditions), states)) return Outcome.NotFinite;
  scale(partOf(correction, pieces), -1, array(Collocation.Conditions), states);

  solveBlocks(correction);
  const n = coefficientCount();
  for (let i = 0, dz = array(Collocation.Nodes); i <= pieces; i++, dz += states) {
    const part = partOf(correction, i);
    copy(part, dz, states);
    if (i === pieces || lengthOf(i) === 0) continue;
    for (let r = 0, response = localOf(i) + n; r < n; r++, response += n + states) {
      set(part + states + r, get(part + states + r) - dot(response, dz, states));
    }
  }
  return Outcome.Done;
}

function sizeOfNodes(): f64 {
  const states = count(Collocation.States);
  let size: f64 = 0;
  for (let i = 0, z = array(Collocation.Nodes); i <= count(Collocation.Pieces); i++, z += states) {
    for (let s = 0; s < states; s++) size = larger(size, Math.abs(get(z + s)) / get(array(Collocation.Sizes) + s));
  }
  return size;
}

function dotOfMagnitudes(x: i32, y: i32, n: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) sum += Math.abs(get(x + i) * get(y + i));
  return sum;
}

/**
 * Estimates Skeel's condition number of the block system, overwriting the vector `spare`. It solves for random
 * conditions, which brings out any near-null mode, and then for that solution's response to a relative change of
 * every entry.
 */
export function conditionNumber(frame: i32, spare: i32): f64 {
  enter(frame);
  reseed(1);
  const states = count(Collocation.States);
  const pieces = count(Collocation.Pieces);
  const nodes = array(Collocation.Nodes);
  const conditions = partOf(spare, pieces);
  for (let i = 0; i < pieces; i++) clear(partOf(spare, i), states);
  for (let c = 0; c < states; c++) set(conditions + c, randomSign() * sizeOfCondition(c));
  solveBlocks(spare);
  const size = sizeOfNodes();

  const g = array(Collocation.Scratch);
  for (let i = 0; i < pieces; i++) {
    transfer(i, g, states);
    for (let s = 0; s < states; s++) {
      set(partOf(spare, i) + s, randomSign() * dotOfMagnitudes(g + s * states, nodes + i * states, states));
    }
  }
  for (let c = 0; c < states; c++) {
    let sum: f64 = 0;
    for (let point = 0; point < count(Collocation.Points); point++) {
      sum += dotOfMagnitudes(gradientOf(c, point), nodes + knotOfPoint(point) * states, states);
    }
    set(conditions + c, randomSign() * sum);
  }
  solveBlocks(spare);
  return sizeOfNodes() / size;
}
