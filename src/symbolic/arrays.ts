/** Rearranging entries. All of it comes down to joining arrays and picking from one. */
import { type Shape, sameShape } from "../values/shape.js";
import { checkedSize, type Node, numberOf } from "./graph.js";

export function reshape(a: Node, shape: Shape): Node {
  if (sameShape(a.shape, shape)) return a;
  if (a.op === "literal") return a.graph.array(a.data, shape);
  return a.op === "reshape" ? reshape(a.args[0], shape) : a.graph.node("reshape", [a], shape);
}

/** The array whose entry e is entry `source(e)` of a. */
export function gather(a: Node, shape: Shape, source: (e: number) => number): Node {
  const uniform = numberOf(a);
  if (uniform !== undefined) return a.graph.literal(uniform, shape);
  const map = Array.from({ length: checkedSize(shape, a.graph.term) }, (_, e) => source(e));
  if (map.length === a.size && map.every((from, e) => from === e)) return reshape(a, shape);
  if (a.op === "literal") {
    const entries = map.map((from) => a.data[from]);
    return a.graph.array(entries, shape);
  }
  if (a.op === "reshape") return gather(a.args[0], shape, (e) => map[e]);
  if (a.op === "gather") return gather(a.args[0], shape, (e) => a.data[map[e]]);
  let start = 0;
  for (const part of a.op === "concat" ? a.args : []) {
    if (map.every((from) => from >= start && from < start + part.size))
      return gather(part, shape, (e) => map[e] - start);
    start += part.size;
  }
  return a.graph.node("gather", [a], shape, { data: map });
}

/** The entries of all the parts, as one vector. */
export function concat(parts: readonly Node[]): Node {
  const { graph } = parts[0];
  const shape = [parts.reduce((size, part) => size + part.size, 0)];
  checkedSize(shape, graph.term);
  if (parts.length === 1) return reshape(parts[0], shape);
  if (!parts.every((part) => part.op === "literal")) return graph.node("concat", parts, shape);
  return graph.array(
    parts.flatMap(({ data, size }) => (data.length === size ? data : Array(size).fill(data[0]))),
    shape,
  );
}

export function entry(a: Node, e: number): Node {
  return gather(a, [], () => e);
}

export function entriesOf(a: Node): Node[] {
  return Array.from({ length: a.size }, (_, e) => entry(a, e));
}

/** `size` entries from `start` on. */
export function slice(a: Node, start: number, shape: Shape): Node {
  return gather(a, shape, (e) => start + e);
}

/** A scalar in every entry of a shape. An array is only reshaped. */
export function spread(a: Node, shape: Shape): Node {
  return a.size === 1 ? gather(a, shape, () => 0) : reshape(a, shape);
}

/** A vector counts as a column. */
export function transpose(a: Node): Node {
  if (a.shape.length === 0) return a;
  const [rows, columns = 1] = a.shape;
  return gather(a, [columns, rows], (e) => (e % rows) * columns + Math.floor(e / rows));
}

/** The matrix with these columns. */
export function fromColumns(columns: readonly Node[]): Node {
  return transpose(reshape(concat(columns), [columns.length, columns[0].size]));
}

/** The array that is 1 at entry e and 0 elsewhere. */
export function unit(like: Node, e: number): Node {
  const entries = Array<number>(like.size).fill(0);
  entries[e] = 1;
  return like.graph.array(entries, like.shape);
}
