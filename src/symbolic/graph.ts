/** The expression graph. Equal expressions are one node, so shared subexpressions are computed once. */
import { type Span, SplinodeError } from "../errors.js";
import { MAX_ENTRIES, MAX_OPERATIONS } from "../limits.js";
import { describeShape, type Shape, sizeOf } from "../values/shape.js";

export type Operation =
  /** data: the entries, or one for all. */
  | "literal"
  /** data: its index, and a Part. */
  | "parameter"
  | "variable"
  /** A point just beside the variable, on the side that is being solved. */
  | "inside"
  /** data: the unknown's index, the derivative, a Part, and in a condition the point's index. */
  | "state"
  /** Measured data or a function. args: the variable and `inside`. data: its index and the derivative. */
  | "curve"
  | "add"
  | "subtract"
  | "negate"
  /** Entry by entry. A scalar stands for every entry, here and in `divide` and `select`. */
  | "multiply"
  | "divide"
  /** To a constant power. */
  | "power"
  /** The elementary function `name`. */
  | "apply"
  | "sign"
  /** args: a sign, and the values where it is positive, zero and negative. data: the smoothness of the join. */
  | "select"
  /** data: rows, inner size, columns. */
  | "product"
  | "inverse"
  /** data: for each entry, the entry of the argument that it is. */
  | "gather"
  | "reshape"
  /** The arguments' entries in a row. */
  | "concat"
  /** args: the real and the imaginary part. */
  | "complex"
  | "re"
  | "im"
  /** Dirac's delta of the argument, differentiated data[0] times by the variable. */
  | "delta"
  /** A derivative, of order data[0], that the product rule would get wrong at a jump. */
  | "bracket"
  /** The first argument at the point that the second gives. */
  | "at"
  /** Stands for a direction while a linear expression is taken apart. */
  | "placeholder";

export enum Part {
  Re,
  Im,
  Whole,
}

/** What a node depends on, as bits. */
export enum Depends {
  Variable = 1,
  State = 2,
  UnknownParameter = 4,
  Eigenvalue = 8,
  Curve = 16,
  Delta = 32,
  Bracket = 64,
  At = 128,
  Placeholder = 256,
  Parameter = 512,
  Solution = State | UnknownParameter,
  Varying = Variable | Solution | Placeholder,
  Anything = 1023,
}

export interface Node {
  readonly graph: Graph;
  /** Arguments have lower ids. */
  readonly id: number;
  readonly op: Operation;
  readonly args: readonly Node[];
  readonly data: readonly number[];
  readonly name: string;
  readonly shape: Shape;
  readonly size: number;
  readonly complex: boolean;
  readonly depends: number;
  /** How often it can be differentiated before a jump is lost. */
  readonly smoothness: number;
  /** The user's text that it came from, for an operation that can be singular. */
  readonly term?: Span;
}

export interface Details {
  readonly data?: readonly number[];
  readonly name?: string;
  /** Default: where an argument is. */
  readonly complex?: boolean;
  /** Besides what the arguments depend on. */
  readonly depends?: number;
}

export class Graph {
  private readonly nodes = new Map<string, Node>();
  private entries = 0;
  /** The text that nodes made now come from. */
  term: Span | undefined;

  node(op: Operation, args: readonly Node[], shape: Shape, details: Details = {}): Node {
    const { data = [], name = "" } = details;
    const key = `${op} ${name} ${args.map((arg) => arg.id)} ${shape} ${data}`;
    const known = this.nodes.get(key);
    if (known) return known;
    this.entries += data.length;
    if (this.nodes.size >= MAX_OPERATIONS || this.entries > 8 * MAX_ENTRIES) {
      throw new SplinodeError("limit", `The problem and its derivatives need more than ${MAX_OPERATIONS} operations.`);
    }
    let depends = details.depends ?? 0;
    let smoothness = Infinity;
    for (const arg of args) {
      depends |= arg.depends;
      smoothness = Math.min(smoothness, arg.smoothness);
    }
    if (op === "select" && args[0].depends & Depends.Varying) smoothness = Math.min(smoothness, data[0]);
    const complex = details.complex ?? args.some((arg) => arg.complex);
    const size = checkedSize(shape, this.term);
    const id = this.nodes.size;
    const node = { graph: this, id, op, args, data, name, shape, size, complex, depends, smoothness, term: this.term };
    this.nodes.set(key, node);
    return node;
  }

  /** Every entry is the same number. */
  literal(value: number, shape: Shape = []): Node {
    return this.node("literal", [], shape, { data: [value + 0] });
  }

  array(entries: readonly number[], shape: Shape): Node {
    if (entries.every((value) => value === entries[0])) return this.literal(entries[0], shape);
    return this.node("literal", [], shape, { data: entries });
  }

  get variable(): Node {
    return this.node("variable", [], [], { depends: Depends.Variable });
  }

  get inside(): Node {
    return this.node("inside", [], [], { depends: Depends.Variable });
  }
}

export function checkedSize(shape: Shape, span?: Span): number {
  const size = sizeOf(shape);
  if (size <= MAX_ENTRIES) return size;
  throw new SplinodeError("limit", `${describeShape(shape, true)} has more than ${MAX_ENTRIES} entries.`, { span });
}

export function isConstant(node: Node): boolean {
  return (node.depends & Depends.Varying) === 0;
}

/** The number that every entry is, if they are one. */
export function numberOf(node: Node): number | undefined {
  return node.op === "literal" && node.data.length === 1 ? node.data[0] : undefined;
}

export function isZero(node: Node): boolean {
  return numberOf(node) === 0;
}

/** A leaf with other data: another derivative or part of the same unknown, say. */
export function variantOf(leaf: Node, data: readonly number[], complex = leaf.complex): Node {
  return leaf.graph.node(leaf.op, leaf.args, leaf.shape, { data, name: leaf.name, complex, depends: leaf.depends });
}

/** The nodes under the roots that `within` admits, arguments first. No recursion, so depth costs no stack. */
export function reachable(roots: readonly Node[], within: (node: Node) => boolean = () => true): Node[] {
  const found = new Set(roots.filter(within));
  for (const node of found) for (const arg of node.args) if (within(arg)) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

/** The nodes with one operation. `mask` is something that they all depend on, and spares the search the rest. */
export function find(roots: readonly Node[], op: Operation, mask: number): Node[] {
  return reachable(roots, (node) => (node.depends & mask) !== 0).filter((node) => node.op === op);
}

/** Computes something for each root from the same of its arguments, once a node. */
export function fold<T>(
  roots: readonly Node[],
  within: (node: Node) => boolean,
  outside: (node: Node) => T,
  visit: (node: Node, args: T[]) => T,
): T[] {
  const results = new Map<Node, T>();
  const resultOf = (node: Node): T => (results.has(node) ? (results.get(node) as T) : outside(node));
  for (const node of reachable(roots, within)) {
    const outer = node.graph.term;
    node.graph.term = node.term;
    results.set(node, visit(node, node.args.map(resultOf)));
    node.graph.term = outer;
  }
  return roots.map(resultOf);
}
