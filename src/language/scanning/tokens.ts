/** Text to tokens. Nothing is refused here: a character with no meaning becomes a mark that no later pass accepts. */

import { isMark, mark, primes, type Token, touches, word } from "../items.js";
import { isGreekName } from "../names.js";
import type { Place } from "../source.js";
import { DOTS, MARKS, NAMED_SIGNS, PRIMES } from "./characters.js";
import { watchForOverrun } from "./overrun.js";
import * as patterns from "./patterns.js";

/** A longer word takes no dots or subscripts, which keeps scanning linear. */
const LONGEST_WORD = 100;
/** In tokens: no exponent that stands between a name and its subscript is longer. */
const LONGEST_EXPONENT = 8;
const PLAIN_SIGNS = "+-*/^=<>?:,;)[]}'";
const LOGIC = ["and", "or", "not"];

/** `isDeclared` keeps a name such as `Länge` whole, where ä would be a second derivative. */
export function tokenize(text: string, isDeclared: (key: string) => boolean, isExpression = false): Token[] {
  return new Scanner(text, isDeclared, isExpression).scan();
}

type Environment = "matrix" | "cases" | "lines" | "other";

/** At the start of a statement, `cases` and its kin only line equations up. */
function environmentKind(name: string, before: Token | undefined, isExpression: boolean): Environment {
  if (name.endsWith("matrix")) return /^([pb]|small)?matrix$/.test(name) ? "matrix" : "other";
  if (name === "array" && isMark(before, "(", "[")) return "matrix";
  if (!isExpression && (!before || isMark(before, "\n", ",", ";"))) return "lines";
  return name.endsWith("cases") ? "cases" : "other";
}

class Scanner {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** Then ~ is a space. Elsewhere it may be MATLAB's negation. */
  private readonly isLatex: boolean;
  /** The LaTeX environments that are open. They decide what `&` and `\\` mean. */
  private readonly environments: Environment[] = [];

  constructor(
    private readonly text: string,
    private readonly isDeclared: (key: string) => boolean,
    private readonly isExpression: boolean,
  ) {
    this.isLatex = text.includes("\\");
  }

  scan(): Token[] {
    const { tokens } = this;
    const overruns = watchForOverrun();
    for (let watched = 0; this.position < this.text.length; ) {
      this.next();
      for (; watched < tokens.length; watched++) {
        if (overruns(tokens[watched])) return [...tokens.slice(0, watched), mark("overrun", tokens[watched])];
      }
    }
    return tokens;
  }

  /** Consumes a match, and returns it with its place. */
  private take(pattern: RegExp): (Place & { readonly match: RegExpExecArray }) | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    this.position = pattern.lastIndex;
    return { match, start, end: this.position };
  }

  private next(): void {
    // The commonest characters first, so that they meet no other pattern.
    if (PLAIN_SIGNS.includes(this.text[this.position])) {
      this.sign();
      return;
    }
    const plain = this.take(patterns.PLAIN_WORD);
    if (plain) this.pushWord(plain.match[0], plain);
    else if (this.space() || this.number() || this.subscript() || this.layoutSign() || this.latex()) return;
    else if (this.text[this.position] === "(" || !(this.name() || this.superscript())) this.sign();
  }

  private space(): boolean {
    if (this.take(patterns.SPACE)) return true;
    const lineBreak = this.take(patterns.LINE_BREAK);
    if (lineBreak && this.environments.length === 0) this.tokens.push(mark("\n", lineBreak));
    if (lineBreak) return true;
    const last = this.tokens.at(-1);
    return !!last && (last.kind !== "mark" || ")]}|.,".includes(last.mark)) && !!this.take(patterns.EQUATION_NUMBER);
  }

  private number(): boolean {
    // The arguments of \frac12 have one digit each.
    const isArgument = isMark(this.tokens.at(this.tokens.at(-1)?.kind === "number" ? -2 : -1), "\\frac");
    const found = this.take(isArgument ? patterns.DIGIT : patterns.NUMBER) ?? this.take(patterns.VULGAR_FRACTION);
    if (!found) return false;
    const written = found.match[0];
    const [above, below = 1] = written.normalize("NFKC").replace(/[−–]/, "-").split("⁄").map(Number);
    this.tokens.push({ kind: "number", value: above / below, start: found.start, end: found.end });
    return true;
  }

  /** A subscript joins its name, even across primes, braces or an exponent: `y'_1`, `{\dot{x}}_1`, `ω^2_0`. */
  private subscript(): boolean {
    const last = this.tokens.length - 1;
    if (last < 0 || this.tokens[last].end !== this.position) return false;
    if (!/^[_₀-₉ₐ-ₜᵢ-ᵪⱼ]/.test(this.text[this.position])) return false;
    let index = this.beforeExponent(last);
    while (
      index > last - 2 * LONGEST_EXPONENT &&
      (this.tokens[index]?.kind === "primes" || isMark(this.tokens[index], "}"))
    )
      index--;
    const name: Token | undefined = this.tokens[index];
    if (name?.kind !== "word" || name.text.length > LONGEST_WORD) return false;
    const found = this.take(patterns.SUBSCRIPT());
    if (!found) return false;
    const script = found.match[0].replace(new RegExp(patterns.FONT, "g"), "").replace(/\\rm |[\\{} ,]/g, "");
    this.tokens[index] = word(name.text + script, index === last ? { start: name.start, end: found.end } : name);
    this.tokens[last] = { ...this.tokens[last], end: found.end };
    return true;
  }

  /** The token before the `^2` or `^{...}` that ends at `last`; or `last`, where none does. */
  private beforeExponent(last: number): number {
    const { tokens } = this;
    let first = last;
    if (isMark(tokens[last], "}")) {
      do first--;
      while (first > last - LONGEST_EXPONENT && !isMark(tokens[first], "{", "}"));
    }
    const isExponent = tokens[last].kind !== "word" && isMark(tokens[first - 1], "^");
    return isExponent ? first - 2 : last;
  }

  private name(): boolean {
    const prefixed = this.take(patterns.LIBRARY);
    if (prefixed) {
      this.tokens.push(word(prefixed.match[1], prefixed, true));
      return true;
    }
    const found = this.take(patterns.WORD());
    if (!found) return false;
    if (/^\w+$/.test(found.match[0])) this.pushWord(found.match[0], found);
    else this.pushAccented(found.match[0], found);
    return true;
  }

  private pushWord(text: string, place: Place): void {
    this.tokens.push(LOGIC.includes(text) ? mark(text, place) : word(text, place));
  }

  /** A word ends at each dotted letter, with that letter's subscript: `mẍ`, `ṙθ̇`, `ẋ₁`. */
  private pushAccented(text: string, place: Place): void {
    const whole = word(text, place);
    if (text.length > LONGEST_WORD || this.isDeclared(whole.key)) {
      this.tokens.push(whole);
      return;
    }
    let [letters, start, end] = ["", place.start, place.start];
    let order = 0;
    const flush = (): void => {
      if (letters) this.pushWord(letters, { start, end });
      if (order) this.tokens.push(primes(order, "dots", { start, end }));
      [letters, start, order] = ["", end, 0];
    };
    for (const character of text) {
      const parts = character.normalize("NFKD");
      const dots = DOTS.indexOf(parts[parts.length - 1]) + 1;
      if (
        order &&
        parts[0].toLowerCase() !== parts[0].toUpperCase() &&
        !/[ₐ-ₜᵢ-ᵪⱼ]/.test(character) &&
        !letters.includes("_")
      )
        flush();
      // Equation editors type 𝑦 for y.
      const plain = character.length > 1 || character === "ⅆ" ? parts : character;
      letters += dots ? parts.slice(0, -1) : plain;
      order += dots;
      end += character.length;
    }
    flush();
  }

  /** `x⁻²` is `x^{-2}`. */
  private superscript(): boolean {
    const found = this.take(patterns.SUPERSCRIPT);
    if (!found) return false;
    const { start, end } = found;
    this.tokens.push(mark("^", { start, end: start }), mark("{", { start, end: start }));
    for (const token of tokenize(found.match[0].normalize("NFKC"), this.isDeclared)) {
      this.tokens.push({ ...token, start: start + token.start, end: start + token.end });
    }
    this.tokens.push(mark("}", { start: end, end }));
    return true;
  }

  private latex(): boolean {
    if (!"\\{".includes(this.text[this.position])) return false;
    const character = this.take(patterns.NAMED_CHARACTER);
    if (character) {
      const [, style, name, digits] = character.match;
      const letter = style === "Capital" ? name : name.toLowerCase();
      if (!this.pushKnown(`\\${name}`, character)) this.tokens.push(word(letter + digits, character));
      return true;
    }
    const styled = this.take(patterns.WORD_IN_FONT());
    if (styled) {
      this.pushWord(styled.match[1].replace("\\", ""), styled);
      return true;
    }
    const comma = this.take(patterns.LATEX_DECIMAL_COMMA);
    if (comma) this.tokens.push(mark("invalid", comma));
    if (comma || this.environment() || this.take(patterns.LAYOUT) || this.take(patterns.FONT_COMMAND)) return true;
    const command = this.take(patterns.COMMAND);
    if (!command) return false;
    const spelling = command.match[0];
    const name = spelling.replace(/^\\(var)?/, "");
    if (!this.pushKnown(spelling, command)) {
      // Any other command names a function, as \sin does, or is unknown.
      this.tokens.push(word(name, command, !isGreekName(name) && !this.isDeclared(name)));
    }
    return true;
  }

  private environment(): boolean {
    const found = this.take(patterns.ENVIRONMENT);
    if (!found) return false;
    const [, brace, side, name] = found.match;
    const last = this.tokens.findLast((token) => !isMark(token, "{"));
    const kind =
      side === "end" ? this.environments.pop() : environmentKind(brace ? "cases" : name, last, this.isExpression);
    if (side === "begin") this.environments.push(kind as Environment);
    if (kind === "cases" && side === "begin") this.tokens.push(word("cases", found, true));
    if (kind === "matrix" || kind === "cases") this.tokens.push(mark(side === "begin" ? "[" : "]", found));
    else if (kind === "other" && side === "begin") this.tokens.push(mark("\\begin", found));
    return true;
  }

  /** The signs whose meaning depends on what is around them. */
  private layoutSign(): boolean {
    const sign = this.text[this.position];
    if (!"$&~\\".includes(sign)) return false;
    const inTable = /^(matrix|cases)$/.test(this.environments.at(-1) ?? "");
    const push = (pattern: RegExp, meaning: string): boolean => {
      const found = this.take(pattern);
      if (found) this.tokens.push(mark(meaning, found));
      return found !== undefined;
    };
    if (push(patterns.ROW_END, inTable ? ";" : "\n") || push(patterns.REPEAT, "$")) return true;
    if (inTable ? push(/&/y, ",") : push(patterns.BETWEEN_TESTS, "and")) return true;
    return !!this.take(this.isLatex ? /[$~]|&(?!&)/y : /\$/y) || !!this.take(patterns.ALIGNMENT);
  }

  private sign(): void {
    const { text, position: start } = this;
    const pair = text.slice(start, start + 2);
    const spelling = MARKS.has(pair) ? pair : String.fromCodePoint(text.codePointAt(start) ?? 0);
    this.position += spelling.length;
    const place = { start, end: this.position };
    // Word puts a space between a letter and its dots.
    if (DOTS.includes(spelling)) this.tokens.push(primes(DOTS.indexOf(spelling) + 1, "dots", place));
    else if (!this.pushKnown(spelling, place)) this.tokens.push(mark("invalid", place));
  }

  private pushKnown(spelling: string, place: Place): boolean {
    const [known, order, name] = [MARKS.get(spelling), PRIMES.get(spelling), NAMED_SIGNS.get(spelling)];
    const last: Token | undefined = this.tokens[this.tokens.length - 1];
    if (known) this.tokens.push(mark(known, place));
    else if (name) this.tokens.push(word(name, place, name !== "d"));
    else if (!order) return false;
    else if (last?.kind === "primes" && last.notation === "primes" && touches(last, place)) {
      this.tokens[this.tokens.length - 1] = primes(last.order + order, "primes", { start: last.start, end: place.end });
    } else this.tokens.push(primes(order, "primes", place));
    return true;
  }
}
