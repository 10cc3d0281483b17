/** Reads square brackets: vectors, matrices, indices, and the large brackets of a textbook. */
import { plural } from "../errors.js";
import { checkListCommas } from "./commas.js";
import { asGroup, asWord, type Group, hasPrimes, type Item, isMark, splitAt, touches } from "./items.js";
import type { Reader } from "./reader.js";
import { between, type Place } from "./source.js";
import type { Range, Syntax } from "./syntax.js";

/** `[1 + x]`, with no comma, only groups, unless it is a row of a matrix. */
export function readSquareBracket(bracket: Group, after: Item | undefined, reader: Reader): Syntax {
  const { items } = bracket;
  const isList = items.some((item) => isMark(item, ",", ";")) || (items.length === 1 && asGroup(items[0], "["));
  if (isList) return readList(bracket, reader);
  const isFlux = after?.kind === "primes" && hasPrimes(items);
  if (!isFlux) checkSpaces(items, reader, false);
  return reader.read(items, bracket);
}

function readList(bracket: Group, reader: Reader): Syntax {
  const { source } = reader;
  const rows = splitAt(bracket.items, ";");
  const isMatrix = rows.length > 1;
  if (isMatrix && rows[rows.length - 1].length === 0) rows.pop();
  const entries = rows.map((row) => readRow(row, bracket, reader));
  const span = source.span(bracket);
  if (!isMatrix) return { kind: "list", items: entries[0], span };
  const items = entries.map((row, i): Syntax => {
    const place = between(rows[i][0], rows[i][rows[i].length - 1]);
    if (row.length !== entries[0].length) {
      const fault = `Row ${i + 1} of a matrix has ${plural(row.length, "column")}`;
      throw source.error(place, fault, `Row 1 has ${entries[0].length}.`, "invalid-problem");
    }
    return { kind: "list", items: row, span: source.span(place) };
  });
  return { kind: "list", items, span };
}

function readRow(row: readonly Item[], place: Place, reader: Reader): Syntax[] {
  checkListCommas(row, reader.source);
  const entries = splitAt(row, ",");
  if (entries.length > 1 && entries[entries.length - 1].length === 0) entries.pop();
  // In a LaTeX matrix only & parts the entries.
  const isLatex = reader.source.text[place.start] === "\\";
  return entries.map((entry) => {
    if (!isLatex) checkSpaces(entry, reader, entries.length > 1);
    const inner = entry.length === 1 ? asGroup(entry[0], "[") : undefined;
    return inner ? readList(inner, reader) : reader.read(entry, place);
  });
}

/** In MATLAB `[a b]` and `[1 -2]` have two entries, and a line break starts a row. */
function checkSpaces(items: readonly Item[], { source, scope }: Reader, hasCommas: boolean): void {
  for (let i = 1; i < items.length; i++) {
    const [left, item, right] = [items[i - 1], items[i], items[i + 1]];
    if (left.kind === "mark" || touches(left, item)) continue;
    if (left.kind === "word" && scope.meaning(left)?.kind === "function") continue;
    const isSigned = isMark(item, "+", "-") && right !== undefined && touches(item, right);
    const isJuxtaposed = item.kind !== "mark" && item.kind !== "primes";
    const isNewLine = /[\n\r]/.test(source.text.slice(left.end, item.start));
    if (!(isSigned || (isJuxtaposed && (isNewLine || !hasCommas)))) continue;
    const joined = isSigned ? "a space on both sides of the sign" : "* for a product";
    const parted = isNewLine ? "a semicolon between rows" : "a comma between entries";
    throw source.ambiguous(between(left, isSigned ? right : item), parted, joined);
  }
}

export function readIndices(bracket: Group, reader: Reader): (Syntax | Range)[] {
  const isOpen = (items: readonly Item[]): boolean =>
    items.length === 0 || (items.length === 1 && asWord(items[0])?.key === "end" && !reader.scope.names.has("end"));
  return splitAt(bracket.items, ",").map((items) => {
    checkSpaces(items, reader, false);
    const ends = items.some((item) => isMark(item, "?")) ? [items] : splitAt(items, ":");
    if (ends.length === 1) return reader.read(items, bracket);
    if (ends.length > 2) throw reader.source.error(bracket, "A range has a step", "Write it as from:to.");
    const from = ends[0].length > 0 ? { from: reader.read(ends[0], bracket) } : {};
    return { kind: "range", ...from, ...(isOpen(ends[1]) ? {} : { to: reader.read(ends[1], bracket) }) };
  });
}
