/** Nodes as text that mathjs evaluates. */
import { SplinodeError } from "../errors.js";
import { MAX_TEXT } from "../limits.js";
import type { Shape } from "../values/shape.js";
import { fold, type Node } from "./graph.js";

enum Binding {
  Sum,
  Product,
  Power,
  Atom,
}

interface Text {
  readonly text: string;
  readonly binding: Binding;
}

const atom = (text: string): Text => ({ text, binding: Binding.Atom });
const within = (part: Text, binding: Binding): string => (part.binding < binding ? `(${part.text})` : part.text);

function infix(a: Text, operator: string, b: Text, binding: Binding): Text {
  const left = within(a, binding === Binding.Power ? Binding.Atom : binding);
  return { text: left + operator + within(b, binding + 1), binding };
}

function nested(entries: readonly string[], [rows, columns]: Shape): string {
  if (rows === undefined) return entries[0];
  if (columns === undefined) return `[${entries.join(", ")}]`;
  return nested(
    Array.from({ length: rows }, (_, r) => nested(entries.slice(r * columns, (r + 1) * columns), [columns])),
    [rows],
  );
}

function entryOf(array: Text, { shape }: Node, e: number): string {
  if (shape.length === 0) return array.text;
  const indices = shape.length === 1 ? [e + 1] : [Math.floor(e / shape[1]) + 1, (e % shape[1]) + 1];
  return `${within(array, Binding.Atom)}[${indices.join(", ")}]`;
}

/** Functions that mathjs lacks, or takes only of a scalar. */
function call(name: string, args: Text[], node: Node): Text {
  const scalar = (list: string[]): string => (name === "erfc" ? `(1 - erf(${list}))` : `${name}(${list.join(", ")})`);
  if (node.shape.length === 0) return atom(scalar(args.map(({ text }) => text)));
  const entries = Array.from({ length: node.size }, (_, e) =>
    scalar(args.map((arg, k) => entryOf(arg, node.args[k], e))),
  );
  return atom(nested(entries, node.shape));
}

function printNode(node: Node, args: Text[]): Text {
  const [a, b] = args;
  const entrywise = node.args.every((arg) => arg.shape.length > 0) ? "." : "";
  const everyEntry = (entry: (e: number) => string): Text =>
    atom(
      nested(
        Array.from({ length: node.size }, (_, e) => entry(e)),
        node.shape,
      ),
    );
  switch (node.op) {
    case "literal": {
      const { text } = everyEntry((e) => String(node.data[e] ?? node.data[0]));
      return { text, binding: text.startsWith("-") ? Binding.Sum : Binding.Atom };
    }
    case "add":
      return infix(a, " + ", b, Binding.Sum);
    case "subtract":
      return infix(a, " - ", b, Binding.Sum);
    case "negate":
      return { text: `-${within(a, Binding.Product)}`, binding: Binding.Sum };
    case "multiply":
      return infix(a, `${entrywise && " ."}*${entrywise && " "}`, b, Binding.Product);
    case "divide":
      return infix(a, node.args[1].shape.length > 0 ? " ./ " : "/", b, Binding.Product);
    case "power":
      return infix(a, node.shape.length > 0 ? " .^ " : "^", b, Binding.Power);
    case "product": {
      const [rows, inner, columns] = node.data;
      const as = (text: Text, of: Node, shape: Shape): Text =>
        `${of.shape}` === `${shape}` ? text : atom(`reshape(${text.text}, [${shape}])`);
      const result = infix(
        as(a, node.args[0], [rows, inner]),
        "*",
        as(b, node.args[1], [inner, columns]),
        Binding.Product,
      );
      if (node.shape.length === 2) return result;
      return atom(`${node.shape.length === 1 ? "flatten" : "sum"}(${result.text})`);
    }
    case "inverse":
      return atom(`inv(${a.text})`);
    case "complex":
      return infix(a, " + ", infix(atom("sqrt(-1)"), "*", b, Binding.Product), Binding.Sum);
    case "gather":
    case "reshape":
      return everyEntry((e) => `(${entryOf(a, node.args[0], node.data[e] ?? e)})`);
    case "concat":
      return atom(
        nested(
          node.args.flatMap((part, k) => Array.from({ length: part.size }, (_, e) => entryOf(args[k], part, e))),
          node.shape,
        ),
      );
    case "select":
      return everyEntry((e) => {
        const [test, positive, zero, negative] = args.map((arg, k) =>
          entryOf(arg, node.args[k], node.args[k].size > 1 ? e : 0),
        );
        return `(${test} > 0 ? ${positive} : ${test} < 0 ? ${negative} : ${zero})`;
      });
    default:
      return call(node.name || node.op, args, node);
  }
}

export function print(roots: readonly Node[], nameOf: (leaf: Node) => string | undefined): string[] {
  const texts = fold<Text>(
    roots,
    () => true,
    () => atom(""),
    (node, args) => {
      const name = nameOf(node);
      const repeats = node.op === "product" || node.op === "add" || node.op === "multiply" ? 1 : node.size;
      if (repeats * args.reduce((length, { text }) => length + text.length, 0) > MAX_TEXT) {
        throw new SplinodeError("limit", `A derivative takes more than ${MAX_TEXT} characters. Ask for a lower one.`);
      }
      return name === undefined ? printNode(node, args) : atom(name);
    },
  );
  return texts.map(({ text }) => text);
}
