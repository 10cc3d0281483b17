/**
 * Derivatives of brackets with a jump inside. In (EI y'')'' with a stepped EI, what is continuous is EI y'' and its
 * derivative; the product rule would lose that. So the bracket becomes an unknown of its own.
 */
import { add, like, multiply, subtract, sum } from "../symbolic/arithmetic.js";
import { along, derivative } from "../symbolic/differentiate.js";
import { Depends, find, isConstant, type Node, variantOf } from "../symbolic/graph.js";
import { substitute, without } from "../symbolic/rewrite.js";
import { invalid } from "./check.js";

function bracket(of: Node, order: number): Node {
  return order === 0 ? of : of.graph.node("bracket", [of], of.shape, { data: [order], depends: Depends.Bracket });
}

const statesIn = (node: Node): Node[] => find([node], "state", Depends.State);

/** Applies the product rule where that is safe, and otherwise leaves the derivative for `promoteBrackets`. */
export function differentiateBracket(of: Node, order: number): Node {
  if (of.op === "bracket") return bracket(of.args[0], of.data[0] + order);
  // Whether a curve jumps is known only when it is solved with, so it is taken to wherever a bracket can be promoted.
  const mayJump = (of.depends & Depends.Curve) !== 0 && statesIn(of).some(({ data }) => data[1] > 0);
  const rough = of.smoothness < order || mayJump || (of.depends & Depends.Bracket) !== 0;
  return rough ? bracket(of, order) : derivative(of, order);
}

/** By the product rule, which is right between the jumps: for conditions and for reading a solution. */
export function expandBrackets(roots: readonly Node[]): Node[] {
  return substitute(roots, Depends.Bracket, (node, [of]) =>
    node.op === "bracket" ? derivative(of, node.data[0]) : undefined,
  );
}

/** The scalar that multiplies a term of a sum, if the term is nowhere else in it. */
function coefficientOf(total: Node, term: Node): Node | undefined {
  const [coefficient] = total.size === 1 && term.size === 1 ? along([total], term, like(term, 1)) : [];
  return coefficient && !(coefficient.depends & Depends.State) ? coefficient : undefined;
}

/**
 * Writes A' + B' + c y^(n) as (A + B + c y^(n-1))' - c' y^(n-1). It is the whole flux that is continuous, not each of
 * its terms: in a beam-column with a stepped axial force P, the shear (EI y'')' + P y'.
 */
function gatherFlux(total: Node): Node {
  const all = find([total], "bracket", Depends.Bracket);
  const inner = new Set(
    find(
      all.map(({ args }) => args[0]),
      "bracket",
      Depends.Bracket,
    ),
  );
  const outer = all.filter((node) => !inner.has(node));
  const factors = outer.map((node) => coefficientOf(total, node));
  if (outer.length === 0 || !factors.every((factor) => factor && isConstant(factor))) return total;

  const terms = outer.map((node, k) => multiply(factors[k] as Node, bracket(node.args[0], node.data[0] - 1)));
  let [rest] = without([total], outer);
  const inFlux = expandBrackets(terms).flatMap(statesIn);
  for (const top of statesIn(rest)) {
    const [unknown, order] = top.data;
    const orders = [...inFlux, ...statesIn(rest)].filter((state) => state !== top && state.data[0] === unknown);
    const highest =
      inFlux.some(({ data }) => data[0] === unknown) &&
      !inFlux.includes(top) &&
      orders.every(({ data }) => data[1] < order);
    const factor = highest ? coefficientOf(rest, top) : undefined;
    if (!factor || factor.smoothness < 1) continue;
    const lower = variantOf(top, top.data.with(1, order - 1));
    terms.push(multiply(factor, lower));
    rest = subtract(without([rest], [top])[0], multiply(derivative(factor), lower));
  }
  return terms.length > 1 ? add(bracket(gatherFlux(sum(terms)), 1), rest) : total;
}

/** Returns the equations with no bracket left, and one more for each unknown that `newUnknown` was asked for. */
export function promoteBrackets(equations: readonly Node[], newUnknown: (of: Node) => Node): Node[] {
  const unknowns = new Map<Node, Node>();
  const promoted = substitute(equations.map(gatherFlux), Depends.Bracket, (node, [of]) => {
    if (node.op !== "bracket") return undefined;
    if (!statesIn(of).some(({ data }) => data[1] > 0)) {
      const advice =
        of.depends & Depends.State
          ? "Make the bracket itself the unknown, as in p' = F with v defined as p/m."
          : "Keep it inside a bracket, as in (EI*y'')'', or write the jump with delta.";
      invalid(`This differentiates a jump or a kink, which the product rule would lose. ${advice}`, node.term);
    }
    if (!unknowns.has(of)) unknowns.set(of, newUnknown(of));
    return derivative(unknowns.get(of) as Node, node.data[0]);
  });
  return [...promoted, ...[...unknowns].map(([of, unknown]) => subtract(unknown, of))];
}
