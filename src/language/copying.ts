/** Refuses what reads as one formula, and is more likely another that was damaged in copying. */
import { asGroup, type Item, isMark, loneItem, type Statement, touches, wholeNumber } from "./items.js";
import { isNumeral, isOperator, type Operand, type Piece, type Reader } from "./reader.js";
import { between } from "./source.js";
import type { Syntax } from "./syntax.js";

/** `e−2x` and `x^1/2`, which have lost their raised type; the decimal `9·81`; the mixed number `1\frac{1}{2}`. */
export function checkFlattenedPrint(pieces: readonly Piece[], { source, scope }: Reader): void {
  for (let i = 1; i < pieces.length - 1; i++) {
    const [left, operator, right] = [pieces[i - 1], pieces[i], pieces[i + 1]];
    if (!("first" in left && "first" in right)) continue;
    const isTight = touches(left, operator) && touches(operator, right);
    const [whole, part] = [left, right].map((piece) => (isNumeral(piece) ? wholeNumber(piece.first) : undefined));
    const refuse = (last: Piece, one: string, other: string): never => {
      const fill = (form: string): string =>
        form.replace(/[AB]/g, (slot) => (slot === "A" ? source.quote(left) : source.quote(right, last)));
      throw source.ambiguous(between(left, last), fill(one), fill(other));
    };
    const isExponent = isOperator(pieces[i - 2], "^");
    if (isTight && isOperator(operator, "-") && isEuler(left) && !isExponent) {
      let end = i + 1;
      while (isOperator(pieces[end + 1], "") && touches(pieces[end], pieces[end + 2])) end += 2;
      const { syntax } = pieces[end] as Operand;
      if (syntax.kind === "name" && syntax.name === scope.variable) refuse(pieces[end], "A^(-B)", "A - B");
    }
    if (whole === undefined) continue;
    if (isExponent && whole === 1 && isTight && isOperator(operator, "/"))
      refuse(right, "(A/B) for a root", "no power of 1");
    if (isExponent) continue;
    const isRaisedPoint = isTight && source.text[operator.start] === "·" && isOperator(operator, "*");
    if (isRaisedPoint && part !== undefined && !isOperator(pieces[i + 2], "^")) refuse(right, "A.B", "A*B");
    if (isOperator(operator, "") && isNumericFraction(right)) refuse(right, "(A + B)", "A*B");
  }
}

function isEuler({ first, syntax }: Operand): boolean {
  return first.kind === "word" && syntax.kind === "number" && syntax.value === Math.E;
}

function isNumericFraction({ first, syntax }: Operand): boolean {
  const isFraction = asGroup(first, "fraction") && syntax.kind === "binary";
  return (
    !!isFraction &&
    syntax.left.kind === "number" &&
    syntax.right.kind === "number" &&
    Number.isInteger(syntax.left.value) &&
    Number.isInteger(syntax.right.value) &&
    syntax.left.value < syntax.right.value
  );
}

/** `2. y' = x` and `y' = x (2)`: the number of an exercise or an equation would be taken for a factor. */
export function checkNumbering({ items, source }: Statement, sides: readonly Syntax[]): void {
  const isBracketed = (item: Item): boolean => loneItem(asGroup(item, "("))?.kind === "number";
  const isApart = (left?: Item, right?: Item): boolean =>
    !!left && !!right && left.kind !== "mark" && right.kind !== "mark" && !touches(left, right);
  const [first, last] = [items[0], items[items.length - 1]];
  // Mathematica, with its ==, does print `2. y`.
  const isOrdinal =
    first?.kind === "number" && source.text[first.end - 1] === "." && !items.some((item) => isMark(item, "=="));
  const leads = isApart(first, items[1]) && (isOrdinal || isBracketed(first));
  const trails = isApart(items.at(-2), last) && isBracketed(last) && endsInNumber(sides[sides.length - 1]);
  if (!leads && !trails) return;
  const label = leads ? first : last;
  throw source.error(label, `"${source.quote(label)}" may be a label or a factor`, "Remove it, or multiply with *.");
}

/** And not in a point or an argument, as `y (1)` and `sin (2)` do. */
function endsInNumber(node: Syntax): boolean {
  if (node.kind === "sum") return endsInNumber(node.terms[node.terms.length - 1].term);
  return node.kind === "binary" ? endsInNumber(node.right) : node.kind === "number";
}
