/** The names of one problem, and what each word of its text stands for. */
import { didYouMean } from "../spelling-hint.js";
import { type Builtin, findBuiltin, joinsWords } from "./builtins.js";
import { asGroup, group, type Item, isMark, partOf, type Word } from "./items.js";
import { isGreekName, isName, nameKey, splitWord } from "./names.js";
import { Source, shorten } from "./source.js";
import { FUNCTIONS } from "./syntax.js";

export type Role = "variable" | "unknown" | "constant" | "curve" | "definition";

/** `name` is the spelling that the trees use. */
export interface Named {
  readonly kind: Role;
  readonly name: string;
}

export type Meaning = Named | Builtin;

const NOUNS: Readonly<Record<Role, string>> = {
  variable: "the variable",
  unknown: "an unknown",
  constant: "a parameter",
  curve: "a parameter",
  definition: "a definition",
};

/** For the names that mean something elsewhere. */
const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^Re$/, " The function is re(...)."],
  [/^Im$/, " The function is im(...)."],
  [/^[jI]$/, " The imaginary unit is i, or 1j."],
  [/^E$/, " Euler's number is e."],
  [/^H$/, " The unit step is heaviside(...)."],
  [/^expm$/, " expm(A*t) is the solution of Y' = A*Y from the identity."],
];

/** Functions of other systems, which are no misspelling of ours. */
const ABSENT = /^((exp|log|sqrt|sin|cos)m|det|rem|sinc|erf(i|cx|inv)|pinv)$/;

export function nounFor(role: Role): string {
  return NOUNS[role];
}

export class Scope {
  /** By key. */
  readonly names = new Map<string, Named>();
  /** Names that an equation seems meant to define, as `M = EI*y''` does. */
  readonly assigned = new Set<string>();
  /** The keys of the definitions that use the variable, an unknown or a curve. */
  varying: ReadonlySet<string> = new Set();
  /** Whether the equations write `y[x]`, so that `y[1]` is a value at a point and not an entry. */
  squarePoints = false;
  /** Whether an eigenvalue is sought, and its name is nowhere in the text. */
  lacksEigenvalue = false;
  variable = "";
  private readonly products = new Map<string, string[][]>();

  declare(name: string, kind: Role): void {
    const source = new Source(`the name of ${NOUNS[kind]}`, name);
    const place = { start: 0, end: name.length };
    if (!isName(name) || ["and", "or", "not"].includes(name)) {
      const advice = "A name is a letter followed by letters, digits or _, and is none of and, or, not.";
      throw source.error(place, `"${shorten(name)}" cannot be used`, advice, "invalid-problem");
    }
    const earlier = this.names.get(nameKey(name));
    if (earlier) {
      const advice = `${earlier.name === name ? "It" : `"${shorten(earlier.name)}", the same name,`} is already ${NOUNS[earlier.kind]}.`;
      throw source.error(place, `"${shorten(name)}" is declared twice, the second time`, advice, "invalid-problem");
    }
    this.names.set(nameKey(name), { kind, name });
    if (kind === "variable") this.variable = name;
  }

  meaning({ key, builtin }: Word): Meaning | undefined {
    return (builtin ? undefined : this.names.get(key)) ?? findBuiltin(key, builtin);
  }

  /** Replaces each word that is a product, such as the `xy` of `6xy'`, by its factors. */
  splitProducts(items: readonly Item[], source: Source): Item[] {
    const result: Item[] = [];
    for (const [i, item] of items.entries()) {
      const ways = item.kind === "word" && !item.builtin && !this.meaning(item) ? this.readings(item, items, i) : [];
      if (ways.length > 1) throw source.ambiguous(item, ways[0].join(" "), ways[1].join(" "));
      // `yy'` is a product, but `qq` is a key that was struck twice.
      const isDoubled = ways[0]?.some(
        (part, k, parts) => part === parts[k - 1] && (k < parts.length - 1 || items[i + 1]?.kind !== "primes"),
      );
      if (item.kind !== "word" || ways.length === 0 || isDoubled) {
        result.push(item);
        continue;
      }
      let from = 0;
      const factors = ways[0].map(({ length }) => {
        from += length;
        return partOf(item, from - length, from);
      });
      result.push(...(item.enclosed ? [group("{", factors, item)] : factors));
    }
    return result;
  }

  private readings({ text }: Word, items: readonly Item[], i: number): string[][] {
    const isExponential = isMark(items[i + 1], "^") && items[i + 2]?.kind !== "number";
    // The T of A^TX.
    const first = isMark(items[i - 1], "^") && text[0] === "T" ? "T" : "";
    const cacheKey = `${first} ${text} ${isExponential}`;
    const isKnown = (key: string): boolean => this.names.has(key) || key === first;
    const ways = this.products.get(cacheKey) ?? splitProduct(text, isKnown, isExponential);
    this.products.set(cacheKey, ways);
    return ways;
  }

  /** `after` is the item that follows the word. */
  unknownName(word: Word, source: Source, after?: Item): Error {
    const fault = `Unknown name "${word.builtin ? source.quote(word) : shorten(word.text)}"`;
    const functions = Object.keys(FUNCTIONS).filter((name) => name !== word.key && !ABSENT.test(word.key));
    if (word.builtin) return source.error(word, fault, didYouMean(word.key, functions).trim(), "invalid-problem");
    const known = [...this.names.values()].map(({ name }) => name);
    // Any two letters are one edit away from some function.
    const hint = didYouMean(word.text, word.text.length > 2 ? [...known, ...functions] : known);
    // A short or a Greek name before a bracket is more often a factor.
    const isCall =
      asGroup(after, "(") &&
      after?.start === word.end &&
      word.text.length > 2 &&
      !isGreekName(word.key.replace(/[\d_].*/, ""));
    let advice = isCall
      ? `There is no such function; \`parameters\` can hold a number or a JavaScript function of the variable.${hint}`
      : `Give it a value in \`parameters\`.${hint}`;
    if (this.lacksEigenvalue) advice += " If it is the eigenvalue, say so with `name`.";
    else if (this.assigned.has(word.key)) advice += " If an equation only defines it, move that equation to `define`.";
    else if (word.key === "x" || word.key === "t") advice += ` The variable is ${this.variable}; \`variable\` sets it.`;
    else advice += HINTS.find(([pattern]) => pattern.test(word.key))?.[1] ?? "";
    return source.error(word, fault, advice, "invalid-problem");
  }
}

/**
 * The ways to read a word as a product of names. `e` counts only as the base of an exponential, and `i` only
 * in front or after pi, so that a missing `Re`, `Te` or `Ki` is reported and not read as R*e, T*e or K*i.
 */
export function splitProduct(text: string, isKnown: (key: string) => boolean, isExponential = true): string[][] {
  return splitWord(text, (key, from, to) => {
    if (isKnown(key) || joinsWords(key)) return true;
    if (key === "e") return isExponential && to === text.length;
    return key === "i" && (from === 0 || /(π|pi)$/.test(text.slice(0, from)));
  });
}
