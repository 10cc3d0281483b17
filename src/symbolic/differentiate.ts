/** Directional derivatives on the graph. Derivatives by the variable, and the columns of Jacobians, are cases. */
import { add, divide, like, multiply, negate, power, select, subtract, sum } from "./arithmetic.js";
import { concat, fromColumns, reshape, unit } from "./arrays.js";
import { partialsOf } from "./functions.js";
import { Depends, fold, isZero, type Node, variantOf } from "./graph.js";
import { product, productOf } from "./matrices.js";
import { rebuild } from "./rewrite.js";

function chainRule(node: Node, slopes: Node[]): Node {
  if (node.op === "sign" || slopes.every(isZero)) return like(node, 0);
  const [a, b] = node.args;
  const [da, db] = slopes;
  switch (node.op) {
    case "multiply":
      return add(multiply(da, b), multiply(a, db));
    case "divide":
      return subtract(divide(da, b), divide(multiply(node, db), b));
    case "power":
      return multiply(multiply(b, power(a, subtract(b, like(b, 1)))), da);
    case "apply":
      return sum(partialsOf(node).map((partial, k) => multiply(partial, slopes[k])));
    case "select":
      return select(a, db, slopes[2], slopes[3], Math.max(node.data[0] - 1, 0));
    case "product":
      return add(productOf(da, b, node.data, node.shape), productOf(a, db, node.data, node.shape));
    case "inverse":
      return negate(product(product(node, da), node));
    default:
      // The rest are linear in their arguments.
      return rebuild(node, slopes);
  }
}

/** `slopeOf` gives the derivative of the nodes that the direction moves; they all depend on `mask`. */
export function differentiate(roots: readonly Node[], mask: number, slopeOf: (node: Node) => Node | undefined): Node[] {
  return fold(
    roots,
    (node) => (node.depends & mask) !== 0,
    (node) => like(node, 0),
    (node, slopes) => reshape(slopeOf(node) ?? chainRule(node, slopes), node.shape),
  );
}

/** The derivative as one node moves in a direction. */
export function along(roots: readonly Node[], target: Node, direction: Node): Node[] {
  return differentiate(roots, target.depends, (node) => (node === target ? direction : undefined));
}

/** The derivative by the variable, away from any jump. */
export function derivative(of: Node, order = 1): Node {
  if (order === 0) return of;
  const [result] = differentiate([of], Depends.Variable | Depends.State, (node) => {
    const { op, data } = node;
    if (op === "variable") return like(node, 1);
    if (op === "state" || op === "curve") {
      const fixed = op === "curve" && (node.depends & Depends.Variable) === 0;
      return fixed ? like(node, 0) : variantOf(node, [data[0], data[1] + 1, ...data.slice(2)]);
    }
    if (op === "delta" || op === "bracket") return variantOf(node, [data[0] + 1]);
    return op === "at" ? like(node, 0) : undefined;
  });
  return derivative(result, order - 1);
}

/**
 * The Jacobian of the entries of `of` by the entries of `by`. For a term A Y B in a matrix unknown, the columns
 * vec(A E B) over the unit matrices E make up the Kronecker form A kron B^T.
 */
export function jacobian(of: readonly Node[], by: readonly Node[]): Node {
  const all = [concat(of)];
  return fromColumns(
    by.flatMap((target) => Array.from({ length: target.size }, (_, e) => along(all, target, unit(target, e))[0])),
  );
}
