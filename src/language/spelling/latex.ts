/** Rewrites the LaTeX that takes arguments: fractions, roots, dots, raised primes and the evaluation bar. */
import {
  asGroup,
  asWord,
  braced,
  group,
  type Item,
  isMark,
  loneItem,
  type Mark,
  mark,
  numeral,
  primes,
  wholeNumber,
  word,
} from "../items.js";
import { DOT_COMMANDS } from "../scanning/characters.js";
import { between, type Place } from "../source.js";
import { type Context, type Rewrite, rewriteEach, rewriteGroup } from "./rewrite.js";

/** `i`, `v`, `ix` and `x` are left out: they are far more often a power, as in e^(ix). */
const ROMAN = new Map(Object.entries({ ii: 2, iii: 3, iv: 4, vi: 6, vii: 7, viii: 8 }));

export function rewriteLatex(given: readonly Item[], context: Context): readonly Item[] {
  const items = rewriteEach(given, (i) => rewriteGroup(given, i, rewriteLatex, context));
  const result = rewriteEach(items, (i) => rewriteCommand(items, i, context) ?? rewriteBraces(items, i));
  const over = result.findIndex((item) => isMark(item, "\\over"));
  if (over <= 0 || over === result.length - 1) return result;
  const [above, below] = [result.slice(0, over), result.slice(over + 1)].map(braced);
  return [fraction(above, result[over], below)];
}

function fraction(above: Item, bar: Place, below: Item): Item {
  return group("fraction", [above, mark("/", bar), below], between(above.start < bar.start ? above : bar, below));
}

/** `{y}''`, `{\frac{d}{dx}}` and `y{\left(x\right)}`, as programs print them. */
function withoutBraces(item: Item): Item {
  const inner = loneItem(asGroup(item, "{"));
  const { start, end } = item;
  if (inner?.kind === "word") return { ...inner, enclosed: true, start, end };
  return inner && asGroup(inner, "(", "fraction") ? { ...inner, start, end } : item;
}

/** Drops the braces that mean nothing. Those of `{\dot{y}}(0)` go too, since its bracket is a point. */
function rewriteBraces(items: readonly Item[], i: number): Rewrite | undefined {
  const braces = asGroup(items[i], "{");
  if (!braces || isMark(items[i - 1], "^")) return undefined;
  const { items: inside, start, end } = braces;
  const next = i + 1;
  const isDerivative = inside.length > 1 && inside.every(({ kind }, k) => kind === (k === 0 ? "word" : "primes"));
  const hasPoint = isDerivative && items[next] && asGroup(withoutBraces(items[next]), "(");
  return { items: hasPoint ? inside.map((part) => ({ ...part, start, end })) : [withoutBraces(braces)], next };
}

function rewriteCommand(items: readonly Item[], i: number, { source, isDeclared }: Context): Rewrite | undefined {
  const command = items[i];
  if (command.kind !== "mark") return undefined;
  const argument = (offset: number, example: string): Item => {
    const item: Item | undefined = items[i + offset];
    const isDigit = item?.kind === "number" && item.end - item.start === 1;
    if (isDigit || asGroup(item, "{", "(") || asWord(item)) return item;
    throw source.error(command, `"${source.quote(command)}" lacks an argument`, `Write it as ${example}.`);
  };
  if (command.mark === "^") return raisedDerivative(items, i, isDeclared);
  if (command.mark === "\\frac") {
    const [above, below] = [1, 2].map((offset) => argument(offset, "\\frac{a}{b}"));
    return { items: [fraction(above, command, below)], next: i + 3 };
  }
  if (command.mark === "\\sqrt") {
    const degree = asGroup(items[i + 1], "[");
    const radicand = argument(degree ? 2 : 1, "\\sqrt{a}");
    return { items: [root(command, radicand, degree?.items)], next: i + (degree ? 3 : 2) };
  }
  if (command.mark === "|_") {
    const point = argument(1, "y'|_{x=0}");
    const inside = point.kind === "group" ? point.items : [point];
    return { items: [group("point", inside, between(command, point))], next: i + 2 };
  }
  const order = DOT_COMMANDS.indexOf(command.mark) + 1;
  if (order === 0) return undefined;
  const dotted = argument(1, `${command.mark}{y}`);
  const place = between(command, dotted);
  return { items: [{ ...withoutBraces(dotted), ...place }, primes(order, "dots", place)], next: i + 2 };
}

function root(command: Mark, radicand: Item, degree: readonly Item[] | undefined): Item {
  const place = between(command, radicand);
  if (!degree || (degree.length === 1 && wholeNumber(degree[0]) === 3)) {
    return group("{", [word(degree ? "cbrt" : "sqrt", command, true), group("(", [radicand], radicand)], place);
  }
  const exponent = group("fraction", [numeral(1, command), mark("/", command), group("{", degree, command)], place);
  return group("{", [group("{", [radicand], place), mark("^", command), exponent], place);
}

/** `y^\prime`, `y^{\prime\prime}`, `y^{\prime 2}`, and the Roman orders `y^(iv)` and `y^{IV}`. */
function raisedDerivative(
  items: readonly Item[],
  i: number,
  isDeclared: (key: string) => boolean,
): Rewrite | undefined {
  const caret = items[i];
  const exponent: Item | undefined = items[i + 1];
  if (!exponent || exponent.kind === "number") return undefined;
  const next = i + 2;
  const place = between(caret, exponent);
  if (exponent.kind === "primes") return { items: [primes(exponent.order, "primes", place)], next };
  const inside = asGroup(exponent, "{")?.items ?? [];
  let order = 0;
  let count = 0;
  for (let item = inside[0]; item?.kind === "primes"; item = inside[++count]) order += item.order;
  if (order > 0) {
    const power = count < inside.length ? [caret, group("{", inside.slice(count), exponent)] : [];
    return { items: [primes(order, "primes", place), ...power], next };
  }
  const letters = asWord(loneItem(exponent) ?? exponent)?.key ?? "";
  const roman = ROMAN.get(letters.toLowerCase());
  const name = asWord(items[i - 1])?.key;
  if (!roman || !name || name === "e") return undefined;
  return [letters, ...letters].some(isDeclared) ? undefined : { items: [primes(roman, "other", place)], next };
}
