/** Solves equations for the nodes that they are linear in: the highest derivatives, or an initial state. */
import { isSquare } from "../values/shape.js";
import { divide, like, negate } from "./arithmetic.js";
import { concat, reshape, slice } from "./arrays.js";
import { along, jacobian } from "./differentiate.js";
import { Depends, isZero, type Node, reachable } from "./graph.js";
import { inverse, productOf, solveLinear } from "./matrices.js";
import { replaceNodes, without } from "./rewrite.js";

function mentioned(root: Node, targets: ReadonlySet<Node>): Node[] {
  return reachable([root], (node) => (node.depends & Depends.Solution) !== 0).filter((node) => targets.has(node));
}

const holdsDirection = (node: Node): boolean => (node.depends & Depends.Placeholder) !== 0;

/** Solves form = value for the placeholder by undoing each factor, so that M Y'' needs M^-1 and nothing larger. */
function peel(form: Node, value: Node): Node | undefined {
  const [a, b] = form.args;
  if (form.op === "placeholder") return reshape(value, form.shape);
  if (form.op === "negate") return peel(a, negate(value));
  if (form.op === "reshape") return peel(a, reshape(value, a.shape));
  if (form.op !== "multiply" && form.op !== "product") return undefined;
  const [known, sought] = holdsDirection(b) ? [a, b] : [b, a];
  if (sought.size !== form.size) return undefined;
  if (form.op === "multiply") return peel(sought, divide(value, known));
  if (!isSquare(known.shape)) return undefined;
  if (known === a && value.shape.length === 1) return peel(sought, reshape(solveLinear(a, value), sought.shape));
  const [left, right] = known === a ? [inverse(a), value] : [value, inverse(b)];
  return peel(sought, productOf(left, right, form.data, sought.shape));
}

/** Whether `residual` is affine in the targets, over the complex numbers, with no switch that depends on them. */
export function isLinearIn(residual: Node, targets: ReadonlySet<Node>): boolean {
  const inside = reachable([residual], (node) => (node.depends & Depends.Solution) !== 0);
  const tests = inside.filter(({ op }) => op === "sign" || op === "re" || op === "im");
  if (tests.some((test) => mentioned(test, targets).length > 0)) return false;
  return inside.every((node) => !targets.has(node) || mentioned(linearPart(residual, node), targets).length === 0);
}

function linearPart(residual: Node, target: Node): Node {
  const details = { depends: Depends.Placeholder, complex: target.complex };
  return along([residual], target, target.graph.node("placeholder", [], target.shape, details))[0];
}

function solveForOne(residual: Node, target: Node): Node | undefined {
  const value = negate(without([residual], [target])[0]);
  const form = linearPart(residual, target);
  if (isZero(form)) return undefined;
  return target.size === 1
    ? reshape(divide(value, along([residual], target, like(target, 1))[0]), target.shape)
    : peel(form, value);
}

/**
 * Returns each target as an expression without any of them, or nothing if the equations are not linear in them or
 * leave one open. Equations with one open target are solved in turn; what stays coupled goes through one inverse.
 */
export function isolate(residuals: readonly Node[], targets: readonly Node[]): Map<Node, Node> | undefined {
  const solved = new Map<Node, Node>();
  const open = new Set(targets);
  let pending = residuals;
  for (let progress = true; progress; ) {
    const before = pending.length;
    pending = pending.filter((given) => {
      const [target, ...others] = mentioned(given, open);
      if (!target || others.length > 0 || target.size !== given.size) return true;
      const [residual] = replaceNodes([given], solved);
      const value = isLinearIn(residual, open) ? solveForOne(residual, target) : undefined;
      if (!value) return true;
      solved.set(target, value);
      open.delete(target);
      return false;
    });
    progress = pending.length < before;
  }
  if (open.size === 0) return solved;

  const coupled = replaceNodes(pending, solved);
  const present = new Set(coupled.flatMap((residual) => mentioned(residual, open)));
  const determinate = present.size === open.size && coupled.every((residual) => mentioned(residual, open).length > 0);
  if (!determinate || !coupled.every((residual) => isLinearIn(residual, open))) return undefined;
  const values = solveLinear(jacobian(coupled, [...open]), concat(without(coupled, [...open]).map(negate)));
  let start = 0;
  for (const target of open) {
    solved.set(target, slice(values, start, target.shape));
    start += target.size;
  }
  return solved;
}
