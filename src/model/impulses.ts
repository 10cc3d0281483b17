/**
 * The jumps that delta makes. In y^(p) = F + G delta + H delta', write H delta' as (H delta)' - H' delta. Then
 * y^(p-2) jumps by H, and y^(p-1) holds a term H delta, which F passes on: y^(p-1) jumps by G - H' + (dF/dy^(p-1)) H.
 */
import { add, divide, like, subtract } from "../symbolic/arithmetic.js";
import { along, derivative, differentiate } from "../symbolic/differentiate.js";
import { abs } from "../symbolic/functions.js";
import { Depends, find, isZero, type Node } from "../symbolic/graph.js";
import { invalid } from "./check.js";
import type { EquationSystem } from "./system.js";

export interface Impulse {
  /** The impulse acts wherever this is zero. */
  readonly argument: Node;
  /** For each unknown, for each derivative in its state. */
  readonly jumps: Node[][];
}

const NEED = "With delta in them";

function jumpsAt(system: EquationSystem, argument: Node): Node[][] {
  const deltas = system.deltas.filter(({ args }) => args[0] === argument);
  const { term } = deltas[0];
  if (deltas.some(({ data }) => data[0] > 1))
    invalid("Only delta and its first derivative can stand in an equation.", term);
  const slopes = system.slopes(NEED);
  const [forces, moments] = [0, 1].map((order) => {
    const delta = deltas.find(({ data }) => data[0] === order);
    if (!delta) return slopes.map((slope) => like(slope, 0));
    const factors = differentiate(slopes, Depends.Delta, (node) =>
      node.op === "delta" ? like(node, node === delta ? 1 : 0) : undefined,
    );
    const switched = find(slopes, "sign", Depends.Delta).length > 0;
    if (switched || factors.some(({ depends }) => depends & Depends.Delta))
      invalid("The equations must be linear in delta.", term);
    return factors;
  });

  const { functions } = system;
  let passedOn = forces;
  functions.forEach((unknown, u) => {
    if (isZero(moments[u])) return;
    if (unknown.order < 2) invalid("The derivative of delta needs an equation of order 2 or more.", term);
    const effects = along(system.smoothPart(slopes), system.stateOf(unknown)[unknown.order - 1], moments[u]);
    passedOn = passedOn.map((force, v) => add(force, effects[v]));
  });
  // delta(g(x)) is delta(x - a) / |g'(a)|.
  const rate = abs(derivative(argument));
  const jumps = system.unknowns.map((unknown, u) => {
    const state = system.stateOf(unknown);
    if (unknown.role === "constant") return [like(state[0], 0)];
    const [top] = system.reduce([subtract(passedOn[u], derivative(moments[u]))], NEED);
    return state.map((node, d) => divide([top, moments[u]][unknown.order - 1 - d] ?? like(node, 0), rate));
  });

  const ambiguous = find(jumps.flat(), "state", Depends.State).find(({ data }) => !isZero(jumps[data[0]][data[1]]));
  if (ambiguous) {
    const name = system.unknowns[ambiguous.data[0]].name + "'".repeat(ambiguous.data[1]);
    invalid(
      `The strength of this impulse depends on ${name}, which jumps there, so it has no one meaning. Stop at an event and resume with the new state instead.`,
      term,
    );
  }
  return jumps;
}

export function impulsesOf(system: EquationSystem): Impulse[] {
  const places = new Set(system.deltas.map(({ args }) => args[0]));
  return [...places].map((argument) => ({ argument, jumps: jumpsAt(system, argument) }));
}
