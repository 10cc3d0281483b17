/** Values at fixed points: `y'(0)`, `EI(L)`, `(EI*y'')'(L)`. */
import { add, multiply, select, sign, subtract } from "../symbolic/arithmetic.js";
import { reshape } from "../symbolic/arrays.js";
import { abs } from "../symbolic/functions.js";
import { Depends, type Node, variantOf } from "../symbolic/graph.js";
import { replaceNodes, substitute } from "../symbolic/rewrite.js";
import { invalid } from "./check.js";
import type { EquationSystem } from "./system.js";

/** A few roundings to the right of a point, or to its left at the right end: where a switch on the point is read. */
function beside(point: Node, ends: readonly Node[]): Node {
  const [start, end] = ends.map((node) => reshape(node, []));
  const [right, left] = [1e-15, -1e-15].map((share) =>
    multiply(point.graph.literal(share), add(abs(point), subtract(end, start))),
  );
  return add(point, select(sign(subtract(end, add(point, right))), right, left, left, 0));
}

/** Carries out every `at`. Where the state is met, its point is added to `points`, and its node numbered by that. */
export function atPoints(roots: readonly Node[], system: EquationSystem, points: Node[] = []): Node[] {
  return substitute(roots, Depends.At, (node, [of, point]) => {
    if (node.op !== "at") return undefined;
    if (of.depends & Depends.State && node.args[0].depends & Depends.At)
      invalid("This takes a value at two points at once.", node.term);
    const { variable, inside } = node.graph;
    const near = beside(point, system.ends);
    const [local] =
      of.depends & Depends.State
        ? system.reduce([of], "For a condition on a highest derivative")
        : system.smoothPart([of]);
    return substitute([local], Depends.Variable | Depends.State, (leaf) => {
      if (leaf === variable) return point;
      if (leaf === inside) return near;
      if (leaf.op === "sign" && !(leaf.depends & Depends.Solution))
        return replaceNodes(
          [leaf],
          new Map([
            [variable, near],
            [inside, near],
          ]),
        )[0];
      if (leaf.op !== "state") return undefined;
      if (!points.includes(point)) points.push(point);
      return variantOf(leaf, leaf.data.with(3, points.indexOf(point)));
    })[0];
  });
}
