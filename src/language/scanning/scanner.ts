/** A position in a text, and the tokens that were read up to it. */
import { mark, primes, type Token, touches, word } from "../items.js";
import { LOGIC_WORDS } from "../names.js";
import { between, type Place } from "../source.js";
import { MARKS, NAMED_SIGNS, PRIMES } from "./characters.js";

/** What a LaTeX environment holds, which decides what `&` and `\\` mean in it. */
export type Environment = "matrix" | "cases" | "lines" | "other";

interface Found extends Place {
  readonly match: RegExpExecArray;
}

export class Scanner {
  readonly tokens: Token[] = [];
  position = 0;
  /** Then ~ is a space. Elsewhere it may be MATLAB's negation. */
  readonly isLatex: boolean;
  /** The ones that are open, with the innermost last. */
  readonly environments: Environment[] = [];

  constructor(
    readonly text: string,
    readonly isDeclared: (key: string) => boolean,
    readonly isExpression: boolean,
  ) {
    this.isLatex = text.includes("\\");
  }

  /** Consumes a match of a sticky pattern. */
  take(pattern: RegExp): Found | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    const match = pattern.exec(this.text);
    if (!match) return undefined;
    this.position = pattern.lastIndex;
    return { match, start, end: this.position };
  }

  /** Consumes a match as this mark. Returns whether there was one. */
  takeAs(pattern: RegExp, meaning: string): boolean {
    const found = this.take(pattern);
    if (found) this.tokens.push(mark(meaning, found));
    return !!found;
  }

  pushWord(text: string, place: Place): void {
    this.tokens.push(LOGIC_WORDS.includes(text) ? mark(text, place) : word(text, place));
  }

  /** Returns whether the spelling is a known sign. Primes that touch become one token. */
  pushSign(spelling: string, place: Place): boolean {
    const { tokens } = this;
    const known = MARKS.get(spelling);
    if (known) {
      tokens.push(mark(known, place));
      return true;
    }
    const name = NAMED_SIGNS.get(spelling);
    const order = PRIMES.findIndex((spellings) => spellings.includes(spelling)) + 1;
    const last = tokens.at(-1);
    if (name) tokens.push(word(name, place, name !== "d"));
    else if (!order) return false;
    else if (last?.kind === "primes" && last.notation === "primes" && touches(last, place)) {
      tokens[tokens.length - 1] = primes(last.order + order, "primes", between(last, place));
    } else tokens.push(primes(order, "primes", place));
    return true;
  }
}
