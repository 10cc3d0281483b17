/** Tells the equations of a file from its conditions and its named values, by their form. */
import { findBuiltin } from "../builtins.js";
import { varyingDefinitions } from "../dependence.js";
import { asGroup, asWord, type Item, isMark, type Statement, type Word, wordIn } from "../items.js";
import { raisedOrder } from "../raised-order.js";
import { splitSides } from "../reading/relation.js";
import { Scope } from "../scope.js";
import { distinctWords, hasPrimes, primedKeys, search, searchAll } from "../search.js";
import { across } from "../source.js";
import { algebraPass } from "../spelling/passes.js";
import { variableOfDerivatives } from "../variable.js";
import type { Mode } from "./clauses.js";

export interface Line extends Statement {
  readonly mode: Mode;
}

export interface Assignment {
  readonly name: Word;
  readonly value: Statement;
  readonly line: Line;
}

export interface Classified {
  readonly equations: readonly Statement[];
  readonly conditions: readonly Statement[];
  readonly assignments: readonly Assignment[];
  /** Whether the file uses this name for something of its own. */
  isTaken(key: string): boolean;
}

/** `a = 1`, `a = b = 1` and `EI(x) = ...`: one assignment for each name. */
export function assignmentsIn(line: Line, variables: readonly string[]): Assignment[] {
  const sides = splitSides(line).map(({ items }) => items);
  const items = sides.pop() ?? [];
  if (items.length === 0) return [];
  const value = { source: line.source, items, ...across(items) };
  const assignments: Assignment[] = [];
  for (const side of sides) {
    const name = asWord(side[0]);
    const argument = side.length === 2 ? wordIn(side[1], "(") : undefined;
    if (!name || name.builtin || !(side.length === 1 || (argument && variables.includes(argument.key)))) return [];
    assignments.push({ name, value, line });
  }
  return assignments;
}

/** `sought` holds the keys of the unknown parameters. */
export function classify(lines: readonly Line[], sought: ReadonlySet<string>, variable: Word | undefined): Classified {
  const named = new Set([...sought, ...lines.flatMap((line) => assignmentsIn(line, [])).map(({ name }) => name.key)]);
  // In a file that spells derivatives no other way, `D2y = -y` is an equation.
  const isMatlab = !lines.some(({ items }) => hasPrimes(items)) && !distinctWords(lines).has("diff");
  const finish = algebraPass(lines, { isDeclared: (key) => named.has(key) && !(isMatlab && /^D./.test(key)) });
  const finished = lines.map((line) => ({ ...line, items: finish(line, true).items }));
  const given = variable ?? variableOfDerivatives(finished, new Scope());
  const variables = given ? [given.key] : ["x", "t"].filter((key) => !named.has(key));

  const candidates = finished.flatMap((line) =>
    line.mode === "equation" || line.mode === "condition" ? [] : assignmentsIn(line, variables),
  );
  const assignments = withoutRelations(candidates, sought);
  const definitions = new Map(assignments.map(({ name, value }) => [name.key, value]));
  const primed = primedKeys(finished);
  checkUnknownsLeft(assignments, primed);
  const isTaken = (key: string): boolean => definitions.has(key) || sought.has(key) || primed.has(key);
  const isOpen = ({ key }: Word): boolean => !sought.has(key) && (primed.has(key) || !findBuiltin(key));
  const varying = varyingDefinitions(definitions, isOpen);
  const names: Names = {
    varies: (word) => (definitions.has(word.key) ? varying.has(word.key) : isOpen(word)),
    moves: ({ key }) => variables.includes(key) || varying.has(key) || (primed.has(key) && !definitions.has(key)),
    squarePoints: !!searchAll(finished, (item) => variables.includes(wordIn(item, "[")?.key ?? "")),
  };

  const assigning = new Set(assignments.map(({ line }) => line));
  const [equations, conditions]: Statement[][] = [[], []];
  for (const line of finished.filter((candidate) => !assigning.has(candidate))) {
    if (line.mode === "define") throw line.source.error(line, "A definition has no name", "Write it as M = EI*y''.");
    const isCondition = line.mode === "any" ? statesCondition(line.items, names) : line.mode === "condition";
    (isCondition ? conditions : equations).push(line);
  }
  return { equations, conditions, assignments, isTaken };
}

/** In `y = 1 and y' = 0 at x = 0` the point is the last clause's alone, so the first would make y a constant. */
function checkUnknownsLeft(assignments: readonly Assignment[], primed: ReadonlySet<string>): void {
  const taken = assignments.filter(({ name }) => primed.has(name.key));
  if (taken.length === 0 || new Set(taken.map(({ name }) => name.key)).size < primed.size) return;
  const [{ name, line, value }] = taken;
  const advice = `Each condition needs its own point, as in ${name.text}(0) = ${line.source.quote(value)}.`;
  throw line.source.error(line, `"${line.source.quote(line)}" leaves no unknown`, advice, "invalid-problem");
}

/** `q = EI*y''''` is an equation where q has a value too, and `y = x*y' + 1` always is. */
function withoutRelations(candidates: readonly Assignment[], sought: ReadonlySet<string>): Assignment[] {
  const values = candidates.filter(({ value }) => !hasPrimes(value.items));
  const valued = new Set(values.map(({ name }) => name.key));
  return candidates.filter(({ name, value, line }) => {
    if (line.mode === "define") return true;
    if (sought.has(name.key) && value.items.some((item) => item.kind === "group")) return false;
    if (!hasPrimes(value.items)) return true;
    return !valued.has(name.key) && !sought.has(name.key) && !primedKeys([value]).has(name.key);
  });
}

interface Names {
  /** Whether it may be a function of the variable. */
  varies(word: Word): boolean;
  /** Whether it surely is one, and so cannot be part of a point. */
  moves(word: Word): boolean;
  readonly squarePoints: boolean;
}

/** A condition takes a value at a point, and holds no derivative that lacks one. */
function statesCondition(statement: readonly Item[], names: Names): boolean {
  let hasPoint = false;
  let hasFreeDerivative = false;
  const isPoint = (item: Item | undefined): boolean => {
    const bracket = asGroup(item, "(", "point") ?? (names.squarePoints ? asGroup(item, "[") : undefined);
    if (!bracket || bracket.bracket === "point" || isMark(bracket.items[1], "=")) return bracket !== undefined;
    return !search(bracket.items, (inner) => inner.kind === "word" && names.moves(inner));
  };
  /** Whether something in the items varies and has no point. It notes the points and derivatives that it passes. */
  const holdsFree = (items: readonly Item[]): boolean => {
    let isFree = false;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      const wasFree = hasFreeDerivative;
      if (!(item.kind === "word" ? names.varies(item) : item.kind === "group" && holdsFree(item.items))) continue;
      let isDerivative = false;
      if (item.kind === "word" && raisedOrder(items, i + 1)) i += 2;
      for (; items[i + 1]?.kind === "primes" || (!names.squarePoints && asGroup(items[i + 1], "[")); i++) {
        isDerivative ||= items[i + 1].kind === "primes";
      }
      const isFactor = item.kind === "group" && !isDerivative && (asGroup(items[i + 1], "(")?.items.length ?? 0) > 1;
      const isEvaluated = !isFactor && isPoint(items[i + 1]);
      hasPoint ||= isEvaluated;
      // The point of `(EI*y'')'(L)` serves all that is in the bracket.
      hasFreeDerivative = isEvaluated ? wasFree : hasFreeDerivative || isDerivative;
      isFree ||= !isEvaluated;
    }
    return isFree;
  };
  holdsFree(statement);
  return hasPoint && !hasFreeDerivative;
}
