/** Values at fixed points: `y'(0)`, `EI(L)`, `(EI*y'')'(L)`. */
import { add, multiply, select, sign, subtract } from "../symbolic/arithmetic.js";
import { abs } from "../symbolic/functions.js";
import { Depends, type Node, variantOf } from "../symbolic/graph.js";
import { substitute } from "../symbolic/rewrite.js";
import { invalid } from "./check.js";
import type { Scope } from "./scope.js";
import type { EquationSystem } from "./system.js";

/** A few roundings to the right of a point, or to its left at the right end: where a switch on the point is read. */
function beside(point: Node, [start, end]: readonly Node[]): Node {
  const [right, left] = [1e-15, -1e-15].map((share) =>
    multiply(point.graph.literal(share), add(abs(point), subtract(end, start))),
  );
  return add(point, select(sign(subtract(end, add(point, right))), right, left, left, 0));
}

/** An expression with a point put in for the variable. `place` gives what each state becomes. */
export function valueAt(of: Node, point: Node, scope: Scope, place = (state: Node): Node => state): Node {
  const { variable, inside } = of.graph;
  const nearby = (node: Node): Node => {
    const near = beside(point, scope.ends);
    return substitute([node], Depends.Variable, (leaf) => (leaf === variable || leaf === inside ? near : undefined))[0];
  };
  return substitute([of], Depends.Variable | Depends.State, (node) => {
    if (node === variable) return point;
    if (node.op === "state") return place(node);
    return node === inside || (node.op === "sign" && !(node.depends & Depends.Solution)) ? nearby(node) : undefined;
  })[0];
}

/** Carries out every `at`. The state's nodes are numbered by their point, which is added to `points`. */
export function atPoints(roots: readonly Node[], system: EquationSystem, points = new Map<Node, number>()): Node[] {
  return substitute(roots, Depends.At, (node, [of, point]) => {
    if (node.op !== "at") return undefined;
    if (node.args[0].depends & Depends.At) invalid("This takes a value at two points at once.", node.term);
    const [local] = system.reduce([of], "For a condition on a highest derivative");
    return valueAt(local, point, system.scope, (state) => {
      if (!points.has(point)) points.set(point, points.size);
      return variantOf(state, state.data.with(3, points.get(point) as number));
    });
  });
}
