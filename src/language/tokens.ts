/** Text to tokens. Nothing is refused here: a character with no meaning becomes a mark that no later pass accepts. */
import { DOTS, FONT, LAYOUT, MARKS, NAMED_SIGNS, PRIMES } from "./characters.js";
import { isMark, mark, primes, type Token, touches, word } from "./items.js";
import { isGreekName, LETTER, NAME_PART, SUBSCRIPT_LETTER } from "./names.js";
import { watchForOverrun } from "./overrun.js";
import type { Place } from "./source.js";

const SPACE = /(?:[^\S\n\r\u2028\u2029]|[\u00ad\u200b\u200e\u200f\u2060\u2061~](?!=))+/y;
const LINE_BREAK = /[\n\r\u2028\u2029]/y;
/** The point of `2.*y` belongs to the operator. */
const NUMBER = /(?:\d+(?:\.(?![*/^.])\d*)?|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const VULGAR_FRACTION = /[¼-¾⅐-⅞]/y;
const SUPERSCRIPT = /[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱˣᵗᵛᵏ]+/y;
const LIBRARY = /(?:np|numpy|jnp|Math|math|cmath|sp|sym|sympy)\.(?:linalg\.)?([a-zA-Z]\w*)/y;
const COMMAND = /\\[a-zA-Z]+/y;
const ENVIRONMENT = /\\(begin|end)\{([a-zA-Z]+)\*?\}/y;
const FONT_COMMAND = new RegExp(FONT, "y");
const WORD_IN_FONT = new RegExp(String.raw`(?:${FONT} ?\{|\{\\rm ) *(\\?[${LETTER}][${NAME_PART}]*) *\}`, "uy");
const WORD = new RegExp(String.raw`[${LETTER}_](?:(?!_[{\\])[${NAME_PART}])*`, "uy");
const SCRIPT = String.raw`(?:${FONT}\{\w+\}|\\[a-zA-Z]+(?![a-zA-Z])|[${LETTER}\d])`;
const SUBSCRIPT = new RegExp(
  String.raw`_(?:\{(?:${SCRIPT}|[ ,]){1,40}\}|\d+|${SCRIPT})|[₀-₉${SUBSCRIPT_LETTER}]+`,
  "uy",
);
/** Maple's `x$2`. Any other dollar sign opens or closes LaTeX. */
const REPEAT = /(?<=[\p{L}\d] ?)\$(?= ?\d+ ?[,)\]])/uy;
/** A longer word takes no dots or subscripts, which keeps scanning linear. */
const LONGEST_WORD = 100;
const LOGIC = ["and", "or", "not"];

/** `isDeclared` keeps a name such as `Länge` whole, where ä would be a second derivative. */
export function tokenize(text: string, isDeclared: (key: string) => boolean): Token[] {
  return new Scanner(text, isDeclared).scan();
}

class Scanner {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** The LaTeX environments that are open. They decide what `&` and `\\` mean. */
  private readonly environments: string[] = [];

  constructor(
    private readonly text: string,
    private readonly isDeclared: (key: string) => boolean,
  ) {}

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
    if (this.take(SPACE)) return;
    const lineBreak = this.take(LINE_BREAK);
    if (lineBreak) {
      if (this.environments.length === 0) this.tokens.push(mark("\n", lineBreak));
    } else if (!(this.number() || this.subscript() || this.name() || this.superscript() || this.latex())) this.sign();
  }

  private number(): boolean {
    const found = this.take(NUMBER) ?? this.take(VULGAR_FRACTION);
    if (!found) return false;
    const written = found.match[0];
    const [above, below = 1] = written.normalize("NFKC").replace(/[−–]/, "-").split("⁄").map(Number);
    this.tokens.push({ kind: "number", value: above / below, start: found.start, end: found.end });
    return true;
  }

  /** A subscript joins its name, even across primes or a brace: `y'_1`, `\dot{x}_1`. */
  private subscript(): boolean {
    const last = this.tokens.length - 1;
    if (last < 0 || this.tokens[last].end !== this.position) return false;
    const index = this.tokens[last].kind === "primes" || isMark(this.tokens[last], "}") ? last - 1 : last;
    const name: Token | undefined = this.tokens[index];
    if (name?.kind !== "word" || name.text.length > LONGEST_WORD) return false;
    const found = this.take(SUBSCRIPT);
    if (!found) return false;
    const script = found.match[0].replace(new RegExp(FONT, "g"), "").replace(/\\rm |[\\{} ,]/g, "");
    this.tokens[index] = word(name.text + script, index === last ? { start: name.start, end: found.end } : name);
    this.tokens[last] = { ...this.tokens[last], end: found.end };
    return true;
  }

  private name(): boolean {
    const prefixed = this.take(LIBRARY);
    if (prefixed) {
      this.tokens.push(word(prefixed.match[1], prefixed, true));
      return true;
    }
    const found = this.take(WORD);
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
      if (order && /^[\p{Lu}\p{Ll}]/u.test(character) && !letters.includes("_")) flush();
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
    const found = this.take(SUPERSCRIPT);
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
    const styled = this.take(WORD_IN_FONT);
    if (styled) {
      this.pushWord(styled.match[1].replace("\\", ""), styled);
      return true;
    }
    if (this.take(LAYOUT) || this.take(FONT_COMMAND) || this.environment()) return true;
    const command = this.take(COMMAND);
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
    const found = this.take(ENVIRONMENT);
    if (!found) return false;
    const [, side, name] = found.match;
    const last = this.tokens[this.tokens.length - 1];
    if (side === "begin") this.environments.push(name);
    else this.environments.pop();
    if (/^[pb]?matrix$/.test(name)) this.tokens.push(mark(side === "begin" ? "[" : "]", found));
    // Any other environment only lines equations up, unless it stands inside one.
    else if (side === "begin" && last && !isMark(last, "\n", ",", ";")) this.tokens.push(mark("\\begin", found));
    return true;
  }

  private sign(): void {
    const { text, position: start } = this;
    const repeat = text[start] === "$" ? this.take(REPEAT) : undefined;
    if (repeat) {
      this.tokens.push(mark("$", repeat));
      return;
    }
    const pair = text.slice(start, start + 2);
    const spelling = MARKS.has(pair) || pair === "\\\\" ? pair : String.fromCodePoint(text.codePointAt(start) ?? 0);
    this.position += spelling.length;
    const place = { start, end: this.position };
    const inMatrix = this.environments[this.environments.length - 1]?.endsWith("matrix");
    if (spelling === "\\\\") this.tokens.push(mark(inMatrix ? ";" : "\n", place));
    else if (spelling === "&" && inMatrix) this.tokens.push(mark(",", place));
    else if (spelling === "$" || (spelling === "&" && (this.environments.length > 0 || pair === "&="))) return;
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
