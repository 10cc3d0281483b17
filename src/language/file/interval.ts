/** Recognises the clause that gives the interval. */
import { strayComma } from "../commas.js";
import { asWord, isMark, type Token, type Word } from "../items.js";
import { cut, hasEquals } from "../statements.js";
import type { Clause } from "./clauses.js";

export interface IntervalClause {
  readonly variable?: Word;
  readonly ends: readonly (readonly Token[])[];
}

/** `0 <= x <= L`, `x from 0 to L`, `x in [0, L]`; the last two also without the variable. */
export function matchInterval({ tokens, source }: Clause): IntervalClause | undefined {
  if (hasEquals(tokens) || tokens.some((token) => isMark(token, "?"))) return undefined;
  const compared = cut(tokens, (token) => isMark(token, "<", "<="));
  if (compared.length === 3 && compared[1].length === 1 && asWord(compared[1][0])) {
    return { variable: asWord(compared[1][0]), ends: [compared[0], compared[2]] };
  }
  const isLink = (token: Token | undefined): boolean =>
    token !== undefined && /^(from|in|\\in|∈)$/.test(source.quote(token));
  const variable = isLink(tokens[1]) ? asWord(tokens[0]) : undefined;
  const range = tokens.slice(variable ? 2 : isLink(tokens[0]) ? 1 : 0);
  const stretch = cut(range, (token) => asWord(token)?.key === "to");
  if (stretch.length === 2) return { variable, ends: stretch };

  if (!isMark(range[0], "[", "(") || !isMark(range[range.length - 1], "]", ")")) return undefined;
  const inside = range.slice(1, -1);
  const separator = inside.some((token) => isMark(token, ";")) ? ";" : ",";
  const ends = cut(inside, (token) => isMark(token, separator));
  if (ends.length === 2) return { variable, ends };
  const comma = inside.findIndex((token, i) => isMark(token, ",") && inside[i + 1]?.start === token.end);
  if (comma >= 0) throw strayComma(inside, comma, source);
  return undefined;
}
