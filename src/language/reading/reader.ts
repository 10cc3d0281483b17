/** What the functions that read one statement share. */
import type { Group, Item } from "../items.js";
import type { Scope } from "../scope.js";
import type { Place, Source } from "../source.js";
import type { Syntax } from "../syntax.js";

export interface Reader {
  readonly source: Source;
  readonly scope: Scope;
  readonly isCondition: boolean;
  /** Where `y^(4)` is a derivative: anywhere in the statement, only before a point as in `y^(3)(0)`, or nowhere. */
  readonly raisedOrders: "always" | "before-point" | "never";
  /** How often an unknown and the variable have been read. A count that grows across a bracket tells what is in it. */
  readonly seen: { unknown: number; variable: number };
  /**
   * A bracket must be read before it is known to be a point or a factor. Keeping the tree of one that
   * turns out to be a factor stops nested brackets from being read 2^depth times.
   */
  readonly readAhead: Map<Group, Syntax>;
  /** Reads the items as one expression. An empty one is reported at `place`. */
  read(items: readonly Item[], place: Place): Syntax;
}

/** A value read so far, which ends before `items[next]`. */
export interface Value {
  readonly syntax: Syntax;
  readonly next: number;
}

/** A value with all that binds tighter than any operator. */
export interface Operand extends Value, Place {
  /** The item it starts with. */
  readonly first: Item;
}

/** The mark of an implicit product is empty. */
export interface Operator extends Place {
  readonly mark: string;
  readonly unary: boolean;
}

/** One level of an expression is a row of these. */
export type Piece = Operand | Operator;

export function isOperator(piece: Piece | undefined, ...marks: string[]): boolean {
  return piece !== undefined && "mark" in piece && marks.includes(piece.mark);
}

export function isUnary(piece: Piece | undefined): boolean {
  return piece !== undefined && "mark" in piece && piece.unary;
}

export function isNumeral(piece: Piece | undefined): boolean {
  return piece !== undefined && "first" in piece && piece.first.kind === "number" && piece.syntax.kind === "number";
}
