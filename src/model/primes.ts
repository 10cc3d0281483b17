/** What a prime means: a derivative, but on a constant matrix the conjugate transpose. */
import { SplinodeError } from "../errors.js";
import type { Syntax } from "../language/syntax.js";
import { MAX_DEGREE } from "../limits.js";
import { transpose } from "../symbolic/arrays.js";
import { derivative } from "../symbolic/differentiate.js";
import { conjugate } from "../symbolic/functions.js";
import { Depends, type Node } from "../symbolic/graph.js";
import { statesIn } from "../symbolic/walk.js";
import { differentiateBracket } from "./brackets.js";
import { invalid } from "./check.js";
import type { Scope } from "./scope.js";

// biome-ignore format: a table
function operandsOf(syntax: Syntax): readonly Syntax[] {
  switch (syntax.kind) {
    case "number": case "imaginary": case "name": return [];
    case "call": return syntax.args;
    case "sum": return syntax.terms.map(({ term }) => term);
    case "binary": return [syntax.left, syntax.right];
    case "conditional": return [syntax.test, syntax.ifTrue, syntax.ifFalse];
    case "list": return syntax.items;
    // A value at a point varies as the point does.
    case "at": return [syntax.point];
    default: return [syntax.of];
  }
}

/**
 * Whether text is written as a function of the variable. The graph cannot tell: with B = x*A, the node of B' is a
 * constant, and yet (B')' is no transpose.
 */
function varies(scope: Scope, syntax: Syntax): boolean {
  const pending = new Set([syntax]);
  for (const part of pending) {
    scope.graph.spend(1);
    const definition = part.kind === "name" && scope.syntax.definitions.get(part.name);
    if (definition) pending.add(definition);
    else if (part.kind === "name" && scope.meaning(part.name).depends & (Depends.Variable | Depends.State)) return true;
    for (const operand of operandsOf(part)) pending.add(operand);
  }
  return false;
}

export function primed(scope: Scope, { of, order, written, span }: Syntax & { kind: "derivative" }): Node {
  const node = scope.node(of);
  if (written === "primes" && !varies(scope, of)) {
    if (node.shape.length > 0) return order % 2 === 1 ? conjugate(transpose(node)) : node;
    if (node.complex || of.kind === "at" || (of.kind === "name" && !scope.syntax.definitions.has(of.name))) {
      const advice = "Write 0 or conj(...). If it is an unknown, give its value at a point.";
      invalid(`A prime on a constant scalar could mean its derivative or its conjugate. ${advice}`, span);
    }
  }
  const highest = statesIn([node]).reduce((most, { data }) => Math.max(most, data[1]), 0);
  if (highest + order > MAX_DEGREE) {
    throw new SplinodeError("limit", `Derivatives go up to order ${MAX_DEGREE}.`, { span });
  }
  return node.op === "state" ? derivative(node, order) : differentiateBracket(node, order);
}
