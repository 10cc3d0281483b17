/**
 * Gives one row of operands and operators to the mathjs parser. Its nodes carry no positions, so every operand is
 * spelt `a`, and the tree is walked from left to right in step with the row. Brackets are read one level at a
 * time, which keeps deep nesting off the parser's stack.
 */
import type { ConditionalNode, MathNode, OperatorNode, RelationalNode } from "mathjs";
import type { Source } from "../source.js";
import type { BinaryOperator, Syntax } from "../syntax.js";
import { createParser } from "./mathjs.js";
import { isOperator, type Operand, type Operator, type Piece } from "./reader.js";

let parse: ((text: string) => MathNode) | undefined;

/** Short rows such as `a - a` come again and again. */
const trees = new Map<string, MathNode>();
const LONGEST_KEPT = 40;
const MOST_KEPT = 200;

function treeOf(row: string): MathNode {
  parse ??= createParser();
  const tree = trees.get(row) ?? parse(row);
  if (row.length <= LONGEST_KEPT && trees.size < MOST_KEPT) trees.set(row, tree);
  return tree;
}

export function applyPrecedence(pieces: readonly Piece[], source: Source): Syntax {
  if (pieces.length === 1) return (pieces[0] as Operand).syntax;
  const badConditional = (): Error => {
    const colon = pieces.find((piece) => isOperator(piece, "?", ":")) ?? pieces[0];
    return source.error(colon, "A conditional is incomplete", "Write test ? a : b, with brackets around an inner one.");
  };
  let root: MathNode;
  try {
    root = treeOf(pieces.map((piece) => ("mark" in piece ? piece.mark : "a")).join(" "));
  } catch {
    // Operands and operators alternate, so only a ? without its : is left to go wrong.
    throw badConditional();
  }

  let cursor = 0;
  const takeOperator = (): string => (pieces[cursor++] as Operator).mark;
  const spanFrom = (first: number) => source.span(pieces[first], pieces[cursor - 1]);

  const sum = (node: MathNode): Syntax => {
    const first = cursor;
    const nodes: MathNode[] = [];
    let left = node;
    for (; isSum(left); left = (left as OperatorNode).args[0]) nodes.push((left as OperatorNode).args[1]);
    const head = convert(left);
    const startsWithSign = isOperator(pieces[first], "-") && left.type === "OperatorNode" && head.kind === "sum";
    const terms = startsWithSign ? [...head.terms] : [{ sign: 1 as 1 | -1, term: head }];
    for (const right of nodes.reverse()) terms.push({ sign: takeOperator() === "-" ? -1 : 1, term: convert(right) });
    return { kind: "sum", terms, span: spanFrom(first) };
  };

  const operation = ({ args }: OperatorNode): Syntax => {
    const first = cursor;
    if (args.length === 1) {
      const mark = takeOperator();
      const of = convert(args[0]);
      if (mark === "not") return { kind: "not", of, span: spanFrom(first) };
      return mark === "+" ? of : { kind: "sum", terms: [{ sign: -1, term: of }], span: spanFrom(first) };
    }
    const left = convert(args[0]);
    const cross = /^(×|\\times)$/.test(source.text.slice(pieces[cursor].start, pieces[cursor].end));
    const mark = takeOperator();
    const right = convert(args[1]);
    const span = spanFrom(first);
    if (left.kind === "not" && isOperator(pieces[first], "not") && mark !== "and" && mark !== "or") {
      const negated = source.quote(left.span);
      const rest = source.quote(pieces[first + 1], span);
      throw source.ambiguous(span, `not (${rest})`, `(${negated}) ${mark} ${source.quote(right.span)}`);
    }
    return { kind: "binary", operator: (mark || "*") as BinaryOperator, left, right, cross, span };
  };

  /** `a < x < b` is `a < x and x < b`. */
  const chain = ({ params }: RelationalNode): Syntax => {
    const first = cursor;
    let left = convert(params[0]);
    const tests = params.slice(1).map((param): Syntax => {
      const operator = takeOperator() as BinaryOperator;
      const right = convert(param);
      const test: Syntax = { kind: "binary", operator, left, right, span: source.span(left.span, right.span) };
      left = right;
      return test;
    });
    return tests.reduce((left, right) => ({ kind: "binary", operator: "and", left, right, span: spanFrom(first) }));
  };

  const conditional = (node: ConditionalNode): Syntax => {
    const first = cursor;
    const [test, , ifTrue] = [convert(node.condition), takeOperator(), convert(node.trueExpr), takeOperator()];
    return { kind: "conditional", test, ifTrue, ifFalse: convert(node.falseExpr), span: spanFrom(first) };
  };

  const convert = (node: MathNode): Syntax => {
    if (node.type === "SymbolNode") return (pieces[cursor++] as Operand).syntax;
    if (node.type === "OperatorNode") return isSum(node) ? sum(node) : operation(node as OperatorNode);
    if (node.type === "RelationalNode") return chain(node as RelationalNode);
    if (node.type === "ConditionalNode") return conditional(node as ConditionalNode);
    throw badConditional();
  };
  return convert(root);
}

function isSum(node: MathNode): boolean {
  return "fn" in node && (node.fn === "add" || node.fn === "subtract");
}
