/** Reads a value with its primes, points and indices. */
import { MAX_DEGREE } from "../limits.js";
import { readCall, readMap } from "./calls.js";
import type { Word } from "./items.js";
import { asGroup, asWord, type Group, type Item, isMark, loneItem, type Primes, primes, touches } from "./items.js";
import { readIndices, readSquareBracket } from "./lists.js";
import { raisedOrder } from "./raised-order.js";
import type { Operand, Reader, Value } from "./reader.js";
import { nounFor, type Role } from "./scope.js";
import { between, type Place } from "./source.js";
import type { Syntax } from "./syntax.js";

/** What a round bracket after the value is: a point, a factor, or a point only if it holds one name or number. */
type Takes = "point" | "factor" | "lone-point";

/**
 * A bracket must be read before it is known to be a point or a factor. Keeping the tree of one that
 * turns out to be a factor stops nested brackets from being read 2^depth times.
 */
const readAhead = new WeakMap<Group, Syntax>();

export function readOperand(items: readonly Item[], start: number, reader: Reader): Operand {
  const first = items[start];
  const { source, seen } = reader;
  const variablesBefore = seen.variable;
  let { syntax, next } = readPrimary(items, start, reader);
  const meaning = first.kind === "word" ? reader.scope.meaning(first) : undefined;
  const role = meaning && syntax.kind === "name" ? (meaning.kind as Role) : undefined;
  const varies = role === "unknown" || role === "definition" || role === "curve";
  let takes: Takes = varies ? "point" : asGroup(first, "(") && syntax.kind === "derivative" ? "lone-point" : "factor";

  const raised = varies ? readRaisedOrder(items, start, role, reader) : undefined;
  if (raised) {
    syntax = differentiate(syntax, raised, between(first, raised), reader);
    next += 2;
  }
  for (; next < items.length; next++) {
    const item = items[next];
    const place = between(first, item);
    if (item.kind === "primes") {
      if (first.kind === "number" || (first.kind === "group" && isMark(items[start - 1], "^") && !item.variable)) {
        throw source.error(item, "A prime follows a number or a power", "Put what it differentiates in brackets.");
      }
      // dy(0)/dx is y'(0), and not the slope of a constant.
      if (syntax.kind === "at" && item.notation !== "primes" && isPlainPoint(syntax.point, variablesBefore, reader)) {
        syntax = { ...syntax, of: differentiate(syntax.of, item, place, reader), span: source.span(place) };
        takes = "factor";
        continue;
      }
      syntax = differentiate(syntax, item, place, reader);
      if (role !== "constant") takes = "point";
      continue;
    }
    if (item.kind !== "group") break;
    const isSquarePoint = item.bracket === "[" && reader.scope.squarePoints && takes === "point";
    if (item.bracket === "(" || item.bracket === "point" || isSquarePoint) {
      const point = readPoint(item, takes, reader);
      if (next === start + 1 && first.kind === "word" && !point) checkFactor(first, item, reader);
      if (!point) break;
      syntax = { kind: "at", of: syntax, point, span: source.span(place) };
      takes = "factor";
    } else if (item.bracket === "[" && isIndex(item, syntax, role, reader)) {
      syntax = { kind: "index", of: syntax, indices: readIndices(item, reader), span: source.span(place) };
    } else break;
  }
  return { syntax, first, next, start: first.start, end: Math.max(first.end, items[next - 1].end) };
}

function isPlainPoint(point: Syntax, variablesBefore: number, reader: Reader): boolean {
  return point.kind === "name" || reader.seen.variable === variablesBefore;
}

function readPrimary(items: readonly Item[], i: number, reader: Reader): Value {
  const { source, scope } = reader;
  const item = items[i];
  const span = source.span(item);
  if (item.kind === "group") return { syntax: readGroup(item, items[i + 1], reader), next: i + 1 };
  if (item.kind === "number") {
    if (!Number.isFinite(item.value)) {
      throw source.error(item, `The number ${source.quote(item)} is too large`, "", "invalid-problem");
    }
    const unit = asWord(items[i + 1]);
    if (unit && /^[jJ]$/.test(unit.key) && touches(item, unit) && !scope.meaning(unit)) {
      return { syntax: { kind: "imaginary", value: item.value, span: source.span(item, unit) }, next: i + 2 };
    }
    return { syntax: { kind: "number", value: item.value, span }, next: i + 1 };
  }
  if (item.kind !== "word") throw source.unexpected(item, "A prime follows what it differentiates.");
  const meaning = scope.meaning(item);
  if (!meaning) {
    const map = readMap(items, i, reader);
    if (map) return map;
    throw scope.unknownName(item, source);
  }
  if (meaning.kind === "function") return readCall(meaning.name, items, i, reader);
  if (meaning.kind === "number") return { syntax: { kind: "number", value: meaning.value, span }, next: i + 1 };
  if (meaning.kind === "imaginary") return { syntax: { kind: "imaginary", value: 1, span }, next: i + 1 };
  reader.seen[meaning.kind]++;
  return { syntax: { kind: "name", name: meaning.name, span }, next: i + 1 };
}

function readGroup(group: Group, after: Item | undefined, reader: Reader): Syntax {
  if (group.bracket === "[") return readSquareBracket(group, after, reader);
  if (group.bracket === "point") throw reader.source.unexpected(group, "A point follows what is evaluated there.");
  const inner = readAhead.get(group) ?? reader.read(group.items, group);
  if (group.bracket !== "|" && group.bracket !== "‖") return inner;
  return { kind: "call", name: group.bracket === "|" ? "abs" : "norm", args: [inner], span: reader.source.span(group) };
}

/** The point that a bracket gives, or nothing if it is a factor. With an unknown in it, it can only be a factor. */
function readPoint(bracket: Group, takes: Takes, reader: Reader): Syntax | undefined {
  const { items } = bracket;
  const name = asWord(items[0]);
  if (name && isMark(items[1], "=") && (takes !== "factor" || bracket.bracket === "point")) {
    checkVariable(name, reader);
    return reader.read(items.slice(2), bracket);
  }
  if (bracket.bracket !== "(") return reader.read(items, bracket);
  if (takes === "factor" || (takes === "lone-point" && items.length !== 1)) return undefined;
  const unknownsBefore = reader.seen.unknown;
  const inner = reader.read(items, bracket);
  if (reader.seen.unknown === unknownsBefore) return inner;
  readAhead.set(bracket, inner);
  return undefined;
}

/** `q(x)` on a constant, or `k(T)` on a definition, looks like a function of its argument and would be a product. */
function checkFactor(head: Word, bracket: Group, { source, scope }: Reader): void {
  const meaning = scope.meaning(head);
  const argument = loneItem(bracket);
  if (!meaning || meaning.kind === "function" || meaning.kind === "number" || meaning.kind === "imaginary") return;
  if (argument?.kind !== "number" && !(argument?.kind === "word" && scope.meaning(argument))) return;
  const [name, value] = [source.quote(head), source.quote(argument)];
  const alone = `${name} alone: it is ${nounFor(meaning.kind)}, and not a function of ${value}`;
  throw source.ambiguous(between(head, bracket), `${name}*${value} for a product`, alone);
}

/** `Y[1]` is an entry; `k[1 - y]`, `x[1 + a]` and `A[1; 2]` are products. */
function isIndex(bracket: Group, of: Syntax, role: Role | undefined, { scope }: Reader): boolean {
  if (role === "variable" || of.kind === "number" || of.kind === "imaginary") return false;
  return bracket.items.every((item) => {
    if (item.kind !== "word") return item.kind !== "primes" && !isMark(item, ";") && !asGroup(item, "[");
    return item.key === "end" || /^(constant|definition)$/.test(scope.meaning(item)?.kind ?? "");
  });
}

function readRaisedOrder(items: readonly Item[], i: number, role: Role, reader: Reader): Primes | undefined {
  const raised = raisedOrder(items, i + 1);
  if (!raised) return undefined;
  const { raisedOrders, source } = reader;
  const place = between(items[i], items[i + 2]);
  const isPlain =
    raisedOrders === "before-point" ? asGroup(items[i + 3], "(") : raisedOrders === "always" && role === "unknown";
  if (raised.certain || isPlain) return primes(raised.order, "other", place);
  const [name, order] = [source.quote(items[i]), raised.order];
  const derivative = order <= 4 ? name + "'".repeat(order) : `diff(${name}, ${reader.scope.variable}, ${order})`;
  throw source.ambiguous(place, `${derivative} for the derivative`, `${name}^${order} for the power`);
}

function checkVariable(name: Word, { source, scope }: Reader): void {
  const meaning = scope.names.get(name.key);
  if (meaning?.kind === "variable") return;
  const advice = meaning ? `It is ${nounFor(meaning.kind)}.` : `The variable is ${scope.variable}.`;
  throw source.error(name, `"${name.text}" is used as the variable`, advice, "invalid-problem");
}

function differentiate(of: Syntax, item: Primes, place: Place, reader: Reader): Syntax {
  if (item.variable) checkVariable(item.variable, reader);
  let total = item.order;
  for (let inner = of; inner.kind === "derivative"; inner = inner.of) total += inner.order;
  if (total > MAX_DEGREE) {
    throw reader.source.error(item, `A derivative has order ${total}`, `The most is ${MAX_DEGREE}.`, "limit");
  }
  if (item.order === 0) return of;
  const written = item.notation === "primes" ? "primes" : "other";
  return { kind: "derivative", of, order: item.order, written, span: reader.source.span(place) };
}
