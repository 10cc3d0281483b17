/**
 * A narrow pulse is flat to the last bit on either side, so no series and no collocation point tells of it. But the
 * expression does: a landmark is a function whose roots are where such a feature begins.
 */
import { like, power, subtract } from "../symbolic/arithmetic.js";
import { along } from "../symbolic/differentiate.js";
import { Depends, find, isConstant, type Node, numberOf, reachable } from "../symbolic/graph.js";

/** The arguments at which each function comes into view, and at which it has faded below rounding. */
const LEVELS: Partial<Record<string, { near: number[]; far: number[] }>> = {
  exp: { near: [-8], far: [-37] },
  sech: { near: [-4, 4], far: [-37, 37] },
  tanh: { near: [-3, 3], far: [-19, 19] },
  erf: { near: [-2, 2], far: [-6, 6] },
  erfc: { near: [-2, 2], far: [-6, 6] },
};
/** From this power on, a sine is a train of pulses. */
const PULSE_POWER = 8;

/** Whether a real scalar is linear in the variable and the state, on each side of its switches. */
export function isStraight(node: Node): boolean {
  if (node.depends & Depends.Curve) return false;
  const leaves = [node.graph.variable, ...find([node], "state", Depends.Solution)];
  const varying = (inner: Node): boolean => !isConstant(inner) && inner.op !== "sign";
  return leaves.every((leaf) => {
    const slope = along([node], leaf, leaf.graph.node("placeholder", [], leaf.shape, { depends: Depends.Placeholder }));
    return !reachable(slope, varying).some(({ op }) => op === "variable" || op === "state");
  });
}

/** The landmarks of real expressions. A mesh also needs the `far` ones, as it has no series to lead it in. */
export function landmarksOf(roots: readonly Node[], far: boolean): Node[] {
  const landmarks = new Set<Node>();
  for (const node of reachable(roots, (inner) => !isConstant(inner))) {
    const [u, exponent] = node.args;
    if (node.size > 1) continue;
    if (
      node.op === "power" &&
      (u.name === "sin" || u.name === "cos") &&
      (numberOf(exponent) ?? Infinity) >= PULSE_POWER
    ) {
      if (!far) landmarks.add(subtract(power(u, 2), like(u, 0.9)));
    }
    const levels = node.op === "apply" ? LEVELS[node.name] : undefined;
    // An exponential of a straight line has no peak to miss.
    if (!levels || (node.name === "exp" && isStraight(u))) continue;
    for (const level of far ? [...levels.near, ...levels.far] : levels.near) landmarks.add(subtract(u, like(u, level)));
  }
  return [...landmarks];
}
