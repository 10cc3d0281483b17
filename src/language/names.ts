/** What a name may look like, which spellings are one name, and how a run of letters splits into names. */

const GREEK_LETTERS = "αβγδεζηθικλμνξοπρστυφχψω";
const GREEK_NAMES = (
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu " +
  "nu xi omicron pi rho sigma tau upsilon phi chi psi omega"
).split(" ");

/** Pattern of a letter. Modifier letters are left out: they are primes and superscripts. */
export const LETTER = String.raw`\p{Lu}\p{Ll}\p{Lt}\p{Lo}`;
export const SUBSCRIPT_LETTER = "ₐ-ₜᵢ-ᵪⱼ";
/** Pattern of what may follow the first letter of a name. */
export const NAME_PART = String.raw`${LETTER}\p{M}0-9_\u2080-\u2089${SUBSCRIPT_LETTER}`;

/** A pattern of Unicode classes takes a millisecond to build, which text in ASCII need not pay. */
export function lazily(source: string, flags: string): () => RegExp {
  let pattern: RegExp | undefined;
  return () => {
    pattern ??= new RegExp(source, flags);
    return pattern;
  };
}

const NAME = lazily(`^[${LETTER}_][${NAME_PART}]*$`, "u");
const SUBSCRIPT_LETTERS = new RegExp(`[${SUBSCRIPT_LETTER}]+`, "gu");

/** These are operators, and so no names. */
export const LOGIC_WORDS = ["and", "or", "not"];

export function isName(text: string): boolean {
  return /^\w*$/.test(text) ? /^\D/.test(text) : NAME().test(text);
}

export function isGreekName(text: string): boolean {
  return GREEK_NAMES.includes(text.charAt(0).toLowerCase() + text.slice(1));
}

/** Whether it is a Greek name, with or without a subscript. */
export function isGreekStem(text: string): boolean {
  return isGreekName(text.replace(/[\d_].*/, ""));
}

/** One key for `ω₀`, `ω_0`, `omega_0` and `omega0`. */
export function nameKey(text: string): string {
  if (text.length === 1 && text <= "z") return text;
  const ascii = /^\w*$/.test(text)
    ? text
    : text
        .replace(SUBSCRIPT_LETTERS, "_$&")
        .normalize("NFKC")
        .replace(/[Α-ωħ]/g, spellOut);
  return ascii.includes("_") ? ascii.replace(/([^\d_])_(?=\d)/g, "$1") : ascii;
}

function spellOut(letter: string): string {
  if (letter === "ħ") return "hbar";
  const name: string | undefined = GREEK_NAMES[GREEK_LETTERS.indexOf(letter.toLowerCase())];
  if (!name) return letter;
  return letter === letter.toLowerCase() ? name : name[0].toUpperCase() + name.slice(1);
}

/** Longer words are not split, which keeps the search quick on any input. */
const LONGEST_PRODUCT = 24;

/**
 * Up to two ways to cut a word into several parts that `accepts` knows; two are enough to call it ambiguous.
 * A Greek name is never cut: an undeclared `xi` or `beta` is a missing parameter, not x*i or b*eta.
 */
export function splitWord(text: string, accepts: (key: string, from: number, to: number) => boolean): string[][] {
  if (text.length > LONGEST_PRODUCT || isGreekStem(text)) return [];
  const tails = new Map<number, string[][]>([[text.length, [[]]]]);
  const waysFrom = (from: number): string[][] => {
    const known = tails.get(from);
    if (known) return known;
    const ways: string[][] = [];
    for (let to = from + 1; to <= text.length - (from === 0 ? 1 : 0) && ways.length < 2; to++) {
      const part = text.slice(from, to);
      if (accepts(nameKey(part), from, to)) for (const tail of waysFrom(to)) ways.push([part, ...tail]);
    }
    tails.set(from, ways);
    return ways;
  };
  return waysFrom(0).slice(0, 2);
}
