/** The ways to type each operator, bracket and prime: in ASCII, in Unicode and in LaTeX. */

function bySpelling<Value>(rows: readonly (readonly [Value, string])[]): ReadonlyMap<string, Value> {
  return new Map(rows.flatMap(([value, spellings]) => spellings.split(" ").map((spelling) => [spelling, value])));
}

/** Spelling to mark. */
export const MARKS = /* @__PURE__ */ bySpelling([
  ["+", "+ ＋"],
  ["-", "- − – — ‐ ‑ ‒ ﹣ －"],
  ["*", "* · ⋅ ∙ • × ∗ ＊ @ \u0387 \u2062 \\cdot \\times \\ast"],
  ["/", "/ ÷ ∕ ⁄ ／ \\div"],
  ["^", "^ ** ˆ ＾"],
  [".*", ".* ⊙ \\odot"],
  ["./", "./"],
  [".^", ".^"],
  ["=", "= ＝ := ≔ ≡ \\equiv"],
  ["==", "== ⩵ \\Equal"],
  ["!=", "!= ~= <> ≠ \\ne \\neq"],
  ["<", "< \\lt"],
  [">", "> \\gt"],
  ["<=", "<= ≤ ⩽ ≦ \\le \\leq \\leqslant"],
  [">=", ">= ≥ ⩾ ≧ \\ge \\geq \\geqslant"],
  ["and", "&& ∧ \\land \\wedge"],
  ["or", "∨ \\lor \\vee"],
  ["not", "¬ \\neg \\lnot"],
  ["?", "?"],
  [":", ":"],
  [",", ", ，"],
  [";", "; ；"],
  [".", "."],
  ["..", ".."],
  ["@@", "@@"],
  ["(", "( （ \\{ \\lbrace"],
  [")", ") ） \\} \\rbrace"],
  ["[", "[ \\lbrack"],
  ["]", "] \\rbrack"],
  ["{", "{ 〖"],
  ["}", "} 〗"],
  ["⟨", "⟨ 〈 \\langle"],
  ["⟩", "⟩ 〉 \\rangle"],
  ["|", "| ∣ \\mid \\vert \\lvert \\rvert"],
  ["‖", "‖ ∥ \\| \\Vert \\lVert \\rVert"],
  ["|_", "|_"],
  ["\\frac", "\\frac \\dfrac \\tfrac"],
  ["\\over", "\\over"],
  ["†", "† \\dagger"],
  ["⊤", "⊤ ᵀ .' \\top"],
  ["\\sqrt", "\\sqrt"],
  ["\\dot", "\\dot"],
  ["\\ddot", "\\ddot"],
  ["\\dddot", "\\dddot"],
  ["\\ddddot", "\\ddddot"],
]);

/** Spelling to the number of primes. Word processors turn ' and " into any of the curly ones. */
export const PRIMES = /* @__PURE__ */ bySpelling([
  [1, "' ’ ‘ ′ ʹ ʼ ´ ` ＇ \\prime \\Prime"],
  [2, '" ” “ ″ ʺ'],
  [3, "‴"],
  [4, "⁗"],
]);

/** The combining marks for Newton's dots, in order: one dot, two, three, four. */
export const DOTS = "\u0307\u0308\u20db\u20dc";

/** Signs that stand for a name. */
export const NAMED_SIGNS = /* @__PURE__ */ bySpelling([
  ["d", "∂ \\partial \\dd"],
  ["sqrt", "√"],
  ["cbrt", "∛"],
  ["re", "\\Re"],
  ["im", "\\Im"],
]);
