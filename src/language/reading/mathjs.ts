/**
 * The mathjs parser, built from its factory with bare nodes. mathjs's own nodes can also evaluate and print
 * themselves, which is not needed here and would make the parser eight times as large and far slower to start.
 */
import type { MathNode } from "mathjs";
import * as mathjs from "mathjs/number";

type Parse = (text: string) => MathNode;

interface ParserFactory {
  (scope: Readonly<Record<string, unknown>>): Parse;
  readonly dependencies: readonly string[];
}

/** The constructor's arguments of the nodes that are read. Any other node has its type alone. */
const FIELDS: Partial<Record<string, readonly string[]>> = {
  OperatorNode: ["op", "fn", "args"],
  RelationalNode: ["conditionals", "params"],
  ConditionalNode: ["condition", "trueExpr", "falseExpr"],
};

function nodeClass(type: string): unknown {
  const fields = FIELDS[type] ?? [];
  return class {
    [field: string]: unknown;
    readonly type = type;
    constructor(...values: unknown[]) {
      for (let k = 0; k < fields.length; k++) this[fields[k]] = values[k];
    }
  };
}

/** Of the parser's overloads, only the one that takes a string is kept. */
const typed = Object.assign((_: string, overloads: { string: Parse }) => overloads.string, { addConversion() {} });

export function createParser(): Parse {
  // mathjs documents its factories, but declares no types for them.
  const factory = (mathjs as unknown as { createParse: ParserFactory }).createParse;
  const nodes = factory.dependencies.filter((name) => name.endsWith("Node")).map((name) => [name, nodeClass(name)]);
  return factory({ ...Object.fromEntries(nodes), typed, numeric: Number, config: {} });
}
