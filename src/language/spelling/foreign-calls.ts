/** Rewrites the functions of other systems that are operators or conditionals here. */
import { checkListCommas } from "../commas.js";
import {
  asGroup,
  asWord,
  braced,
  type Group,
  group,
  type Item,
  isMark,
  mark,
  numeral,
  splitAt,
  TESTS,
  type Word,
  word,
} from "../items.js";
import { search } from "../search.js";
import { between, type Place, type Source } from "../source.js";

/** By name and count of arguments. In a formula, `a` and `b` are the arguments; spaces part the items. */
// biome-ignore format: one family a line
const FORMULAS: Readonly<Record<string, string>> = {
  "square 1": "a ^ 2", "cube 1": "a ^ 3", "Rational 2": "a / b", "complex 2": "a + i * b",
  "array 1": "a", "Matrix 1": "a",
};

/** What stands for the call, if it is one of those. */
export function foreignCall(head: Word, args: Group, source: Source): Item | undefined {
  const parts = splitAt(args.items, ",");
  const formula = FORMULAS[`${head.key} ${parts.length}`];
  const isChoice = /^([pP]iecewise|cases|where|If)$/.test(head.key);
  if (!formula && !isChoice) return undefined;
  checkListCommas(args.items, source);
  const place = between(head, args);
  const inside = isChoice
    ? conditional(casesOf(head.key, args), place, source)
    : formula.split(" ").map((part) => fromFormula(part, parts, place));
  return group("{", inside, place);
}

function fromFormula(part: string, args: readonly Item[][], place: Place): Item {
  if (part === "a" || part === "b") return group("{", args[part === "a" ? 0 : 1], place);
  if (part === "i") return word(part, place, true);
  return /\d/.test(part) ? numeral(Number(part), place) : mark(part, place);
}

/** A value and its test. The last may have no test. */
type Case = readonly (readonly Item[])[];

function casesOf(name: string, args: Group): Case[] {
  const parts = splitAt(args.items, ",");
  const entriesOf = (part: readonly Item[]): Item[][] =>
    splitAt((part.length === 1 ? asGroup(part[0], "(", "{")?.items : undefined) ?? part, ",");
  if (name === "cases") {
    const isText = (item: Item): boolean => !isMark(item, ".") && !/^(if|for|when)$/.test(asWord(item)?.key ?? "");
    return splitAt(args.items.filter(isText), ";")
      .map((row) => splitAt(row, ",").filter((cell) => cell.length > 0))
      .filter((row) => row.length > 0);
  }
  // SymPy lists the pairs; Mathematica puts that list in braces, before the last value.
  if (name === "Piecewise" && args.bracket === "(") return parts.map(entriesOf);
  if (name === "Piecewise") return [...entriesOf(parts[0]).map(entriesOf), ...parts.slice(1).map((last) => [last])];
  // The others have each test before its value.
  return parts.flatMap((part, k) => (k % 2 === 1 ? [] : [k + 1 < parts.length ? [parts[k + 1], part] : [part]]));
}

function isTest(item: Item): boolean {
  return isMark(item, "not", ...TESTS);
}

/** Where no test holds, the value is 0. */
function conditional(cases: readonly Case[], place: Place, source: Source): Item[] {
  const result: Item[] = [];
  for (const [k, [value, test, ...rest]] of cases.entries()) {
    const isLast = !test || (test.length === 1 && /^(True|otherwise|else(where)?)$/.test(asWord(test[0])?.key ?? ""));
    if (value.length === 0 || rest.length > 0 || (isLast ? k < cases.length - 1 : !search(test, isTest))) {
      throw source.error(place, `Case ${k + 1} is not one value with one test`, "Write test ? a : b.");
    }
    if (isLast) return [...result, braced(value)];
    result.push(braced(test), mark("?", place), braced(value), mark(":", place));
  }
  return [...result, numeral(0, place)];
}
