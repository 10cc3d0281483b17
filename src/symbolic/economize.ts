/**
 * Rewrites expressions so that their series take fewer products. Unlike the rules in arithmetic.ts, these need the
 * whole graph, since a node that is used twice is not worth taking apart. None moves a singularity, and none
 * multiplies out a difference of exact values, which would lose digits.
 */
import type { Shape } from "../values/shape.js";
import { add, divide, like, linearParts, multiply, power, sum } from "./arithmetic.js";
import { reshape } from "./arrays.js";
import { Depends, isConstant, isZero, type Node, numberOf } from "./graph.js";
import { productOf } from "./matrices.js";
import { rebuild, substitute } from "./rewrite.js";
import { split } from "./split.js";
import { type Filter, reachable, varies } from "./walk.js";

/** How deep a product is taken apart. */
const DEPTH = 4;
/** The cost of a product's series where none, one and both of its factors vary. A constant is computed once a solve. */
const WEIGHTS = [1 / 200, 1, 8];

/** The varying nodes that have one use only. */
function loneNodes(roots: readonly Node[]): Set<Node> {
  const [seen, lone] = [new Set<Node>(), new Set<Node>()];
  for (const node of [...roots, ...reachable(roots, varies).flatMap(({ args }) => args)]) {
    if (seen.has(node)) lone.delete(node);
    else if (varies(node)) lone.add(node);
    seen.add(node);
  }
  return lone;
}

/** A product or quotient as bases and exponents. */
function factorsOf(node: Node, sign = 1, depth = DEPTH): [Node, number][] {
  const [a, b] = node.args;
  if (depth > 0 && varies(node) && (node.op === "multiply" || node.op === "divide")) {
    return [...factorsOf(a, sign, depth - 1), ...factorsOf(b, node.op === "divide" ? -sign : sign, depth - 1)];
  }
  const exponent = node.op === "power" ? numberOf(b) : undefined;
  return [exponent === undefined ? [node, sign] : [a, sign * exponent]];
}

/** x / s / sqrt(s) is x s^-1.5. Powers on opposite sides of the bar stay apart: their ratio has no value at s = 0. */
function mergePowers(node: Node): Node {
  const factors = factorsOf(node);
  const root = factors.find(([base, exponent]) => varies(base) && !Number.isInteger(exponent));
  const alike = factors.filter(([base, exponent]) => base === root?.[0] && exponent * root[1] > 0);
  if (!root || alike.length < 2) return node;
  const total = alike.reduce((exponents, [, exponent]) => exponents + exponent, 0);
  const rest = factors.filter((factor) => !alike.includes(factor));
  const merged = [...rest, [root[0], total] as const].reduce(
    (result, [base, exponent]) => (exponent > 0 ? multiply : divide)(result, power(base, Math.abs(exponent))),
    node.graph.literal(1),
  );
  return reshape(merged, node.shape);
}

/** A run of matrices in a product, with the cheapest way to multiply them. */
interface Run {
  readonly rows: number;
  readonly columns: number;
  readonly varies: number;
  readonly cost: number;
  readonly build: (shape?: Shape) => Node;
}

function joined(a: Run, b: Run): Run {
  const [rows, inner, columns] = [a.rows, a.columns, b.columns];
  return {
    rows,
    columns,
    varies: a.varies | b.varies,
    cost: a.cost + b.cost + rows * inner * columns * WEIGHTS[a.varies + b.varies],
    build: (shape = rows * columns > 1 ? [rows, columns] : []) =>
      productOf(a.build(), b.build(), [rows, inner, columns], shape),
  };
}

/** Brackets a chain of matrix products anew: X B B' X is (X B)(B' X) for a thin B, and X (B B') X for a wide one. */
function reassociate(node: Node, lone: Filter): Node {
  let scale = node.graph.literal(1);
  const chain = (of: Node, rows: number, columns: number, depth: number): Run[] => {
    const open = depth > 0 && (of === node || lone(of));
    const parts = open ? linearParts(of) : [];
    if (parts.length === 1) {
      scale = multiply(scale, parts[0][0]);
      return chain(parts[0][1], rows, columns, depth - 1);
    }
    if (open && of.op === "product" && of.data[0] === rows) {
      const inner = of.data[1];
      return [...chain(of.args[0], rows, inner, depth - 1), ...chain(of.args[1], inner, columns, depth - 1)];
    }
    return [{ rows, columns, varies: Number(varies(of)), cost: 0, build: () => of }];
  };
  const matrices = chain(node, node.data[0], node.data[2], DEPTH);
  // best[i][n] is the cheapest product of the n + 1 matrices from i on.
  const best = matrices.map((matrix) => [matrix]);
  for (let n = 1; n < matrices.length; n++) {
    for (let i = 0; i + n < matrices.length; i++) {
      const ways = best[i].map((left, k) => joined(left, best[i + k + 1][n - k - 1]));
      best[i].push(ways.reduce((a, b) => (b.cost <= a.cost ? b : a)));
    }
  }
  return multiply(scale, best[0][matrices.length - 1].build(node.shape));
}

/** M (K u + C v + s f) is (M K) u + (M C) v + s (M f), if every term can take the constant M for nothing. */
function distribute(node: Node, lone: Filter): Node | undefined {
  const [[matrix, total], [rows, inner, columns]] = [node.args, node.data];
  if (varies(matrix) || linearParts(total).length === 0 || inner * WEIGHTS[0] > columns) return undefined;
  const into = (term: Node, depth: number): Node | undefined => {
    const parts = depth > 0 && lone(term) ? linearParts(term) : [];
    if (parts.length > 0) {
      const terms = parts.map(([, part]) => into(part, depth - 1));
      return terms.every((part) => part !== undefined)
        ? sum(terms.map((part, k) => multiply(parts[k][0], part)))
        : undefined;
    }
    const whole = productOf(matrix, term, node.data, node.shape);
    if (whole.op !== "product" || isConstant(whole)) return whole;
    const chained = lone(term) && term.op === "product" && isConstant(term.args[0]) && term.data[1] === rows;
    return chained && rows === inner ? reassociate(whole, lone) : undefined;
  };
  return into(total, DEPTH);
}

function simplifyProducts(roots: readonly Node[]): Node[] {
  const lone = loneNodes(roots);
  const shared = new Set<Node>();
  const unshared = (node: Node): boolean => varies(node) && !shared.has(node);
  return substitute(roots, Depends.Varying, (node, args) => {
    let result = rebuild(node, args);
    if (result.op === "multiply" || result.op === "divide") result = mergePowers(result);
    if (result.op === "product") result = distribute(result, unshared) ?? reassociate(result, unshared);
    if (!lone.has(node)) shared.add(result);
    return result;
  });
}

/** A product in a sum, seen as a common factor and its argument `other`. */
interface Term {
  readonly coefficient: Node;
  readonly node: Node;
  readonly other: number;
}

/** The products in a sum, by each factor that they could have in common. Marks the parts of the sum as visited. */
function productsIn(total: Node, lone: ReadonlySet<Node>, visited: Set<Node>): Map<string, Term[]> {
  const groups = new Map<string, Term[]>();
  const pending = linearParts(total);
  for (const [coefficient, node] of pending) {
    if (!lone.has(node) || node.size !== total.size) continue;
    const { op, args, data } = node;
    const parts = linearParts(node);
    visited.add(node);
    for (const [factor, part] of parts) pending.push([multiply(coefficient, factor), part]);
    if (parts.length > 0 || args[0] === args[1]) continue;
    const others = op === "product" || (op === "multiply" && args.every(varies)) ? [0, 1] : op === "divide" ? [0] : [];
    for (const other of others) {
      const key = `${op} ${op === "product" && other} ${args[1 - other].id} ${data} ${args[other].size}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push({ coefficient, node, other });
    }
  }
  return groups;
}

/** Whether a term's constant matrix can take its coefficient. A real one stays real, which halves its products. */
function absorbs({ coefficient, node: { op, args }, other }: Term): boolean {
  if (op !== "product" || varies(args[other]) || numberOf(coefficient) === 1) return false;
  return args[other].complex || split([coefficient])[0].some(isZero);
}

/** The groups that save work, the largest first, with no product in two of them. */
function worthwhile(groups: ReadonlyMap<string, Term[]>): Term[][] {
  const taken = new Set<Node>();
  return [...groups.values()]
    .sort((a, b) => b.length - a.length)
    .flatMap((group) => {
      const terms = group.filter(({ node }) => !taken.has(node));
      if (terms.length < 2 && !terms.some(absorbs)) return [];
      for (const { node } of terms) taken.add(node);
      return [terms];
    });
}

/** a u + c (a v) is a (u + c v). The rest of each sum keeps its form. */
function factorSums(roots: readonly Node[]): Node[] {
  const lone = loneNodes(roots);
  const visited = new Set<Node>();
  const groups = new Map<Node, Term[][]>();
  for (const node of reachable(roots, varies).reverse()) {
    if (!visited.has(node) && linearParts(node).length > 0)
      groups.set(node, worthwhile(productsIn(node, lone, visited)));
  }
  const operands = new Map([...groups.values()].flat(2).map(({ node }) => [node, node.args]));
  const operand = (node: Node, k: number): Node => (operands.get(node) as Node[])[k];
  const factored = (terms: Term[]): Node => {
    const [{ node, other }] = terms;
    const { shape } = node.args[other];
    const total = sum(terms.map((term) => multiply(term.coefficient, reshape(operand(term.node, term.other), shape))));
    return rebuild(node, other === 0 ? [total, operand(node, 1)] : [operand(node, 0), total]);
  };
  return substitute(roots, Depends.Varying, (node, args) => {
    if (!operands.has(node)) return groups.get(node)?.map(factored).reduce(add, rebuild(node, args));
    operands.set(node, args);
    return like(node, 0);
  });
}

export function economize(roots: readonly Node[]): Node[] {
  return factorSums(simplifyProducts(roots));
}
