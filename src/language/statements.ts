/** Cuts a string that holds several equations or conditions. */
import { asWord, isMark, type Token, touches } from "./items.js";

const CONTINUES = ["+", "-", "*", "/", "^", ".*", "./", ".^", "=", "==", "?", ":", "<", "<=", ">", ">="];

/**
 * The tokens of each statement. A comma that may be a decimal comma cuts nothing, and is refused later.
 * `isWhole` says whether a line can stand on its own.
 */
export function splitStatements(tokens: readonly Token[], isWhole = hasEquals): Token[][] {
  const lines = joinContinued(
    cut(withoutOuterList(tokens), (token) => isMark(token, "\n")),
    isWhole,
  );
  return lines
    .flatMap(cutList)
    .flatMap(withoutLabel)
    .flatMap(cutAtAnd)
    .map(withoutFullStop)
    .filter((statement) => statement.length > 0);
}

function cutList(line: readonly Token[]): Token[][] {
  const tokens = withoutOuterList(line);
  return cut(tokens, (token, i) => isMark(token, ";", "\n") || (isMark(token, ",") && !inNumber(tokens, i)));
}

function depthChange(token: Token): number {
  if (token.kind !== "mark") return 0;
  return "([{".includes(token.mark) ? 1 : ")]}".includes(token.mark) ? -1 : 0;
}

/** Cuts at the separators that stand outside all brackets. */
export function cut(tokens: readonly Token[], separates: (token: Token, index: number) => boolean): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  tokens.forEach((token, index) => {
    depth += depthChange(token);
    if (depth <= 0 && separates(token, index)) parts.push([]);
    else parts[parts.length - 1].push(token);
  });
  return parts.filter((part) => part.length > 0);
}

function isEquals(token: Token): boolean {
  return isMark(token, "=", "==") || asWord(token)?.key === "Eq";
}

export function hasEquals(tokens: readonly Token[]): boolean {
  return tokens.some(isEquals);
}

/** MATLAB's `ode = diff(y) == y` and `conds = [..., ...]`, and Maple's `ics := y(0) = 1`. */
function withoutLabel(tokens: Token[]): Token[][] {
  const isLabel = /^(ode|d?eqn?|de|sys|cond|ic|bc)s?\d*$/i.test(asWord(tokens[0])?.key ?? "") && isMark(tokens[1], "=");
  const rest = isLabel ? tokens.slice(2) : [];
  const isMaple = isLabel && tokens[1].end - tokens[1].start === 2;
  const isRelation = isMaple ? hasEquals(rest) : rest.some((token) => isEquals(token) && !isMark(token, "="));
  if (!isRelation || rest.some((token) => isMark(token, "?"))) return [tokens];
  return cutList(rest);
}

/** Computer algebra gives a system as a list: `{y[0] == 1, y'[0] == 0}`. */
function withoutOuterList(all: readonly Token[]): readonly Token[] {
  const isText = (token: Token): boolean => !isMark(token, "\n", ";", ",", ".");
  const tokens = all.slice(all.findIndex(isText), all.findLastIndex(isText) + 1);
  if (!isMark(tokens[0], "{", "[")) return all;
  let depth = 0;
  let isSystem = false;
  for (const [index, token] of tokens.entries()) {
    depth += depthChange(token);
    isSystem ||= depth === 1 && isEquals(token);
    if (depth > 0) continue;
    const matched = isMark(token, isMark(tokens[0], "{") ? "}" : "]");
    return isSystem && matched && index === tokens.length - 1 ? tokens.slice(1, -1) : all;
  }
  return all;
}

/** A line goes on after an operator, or before one. A sign starts a new line only between two whole equations. */
function joinContinued(lines: readonly Token[][], isWhole: (line: readonly Token[]) => boolean): Token[][] {
  const joined: Token[][] = [];
  let complete = false;
  for (const line of lines) {
    const previous: Token[] | undefined = joined[joined.length - 1];
    const last = previous?.[previous.length - 1];
    const standsAlone = isWhole(line);
    const startsAnew = isMark(last, ",", ";") || (isMark(line[0], "+", "-") && complete && standsAlone);
    if (previous && (isMark(last, ...CONTINUES) || (isMark(line[0], ...CONTINUES) && !startsAnew))) {
      for (const token of line) previous.push(token);
      complete ||= standsAlone;
    } else {
      joined.push(line);
      complete = standsAlone;
    }
  }
  return joined;
}

/** `1,5` and `1,5*y`; also `1, 5` where no equation or range follows the comma. */
function inNumber(line: readonly Token[], comma: number): boolean {
  if (line[comma - 1]?.kind !== "number" || line[comma + 1]?.kind !== "number") return false;
  if (touches(line[comma], line[comma + 1])) return true;
  let depth = 0;
  for (let i = comma + 1; i < line.length && !(depth <= 0 && isMark(line[i], ",", ";")); i++) {
    if (isEquals(line[i]) || isMark(line[i], "<", "<=")) return false;
    depth += depthChange(line[i]);
  }
  return true;
}

/** `y(0) = 0 and y(1) = 1`, but not the test of a conditional. */
function cutAtAnd(tokens: Token[]): Token[][] {
  if (!tokens.some((token) => isMark(token, "and"))) return [tokens];
  const parts = cut(tokens, (token) => isMark(token, "and"));
  const isConditional = cut(tokens, (token) => isMark(token, "?")).length > 1;
  return !isConditional && parts.every(hasEquals) ? parts : [tokens];
}

/** A formula copied from a book ends its sentence. */
function withoutFullStop(tokens: Token[]): Token[] {
  return isMark(tokens[tokens.length - 1], ".") ? tokens.slice(0, -1) : tokens;
}
