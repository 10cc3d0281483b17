// Turns a binary file into a module of ASCII text that gzips better than the file does: base64 would add 40%.
// The commonest pairs of symbols become symbols themselves (byte-pair encoding), and the symbols are then ranked by
// frequency. Each of the commonest is one character, and each of the rest is two.

/** The characters from "(" on, which need no escape but for one. The first SINGLES stand alone; the rest are prefixes. */
const FIRST = 40;
const SINGLES = 83;
/** More pairs leave gzip too little to find. With the 256 bytes, they must fit the four prefixes. */
const PAIRS = 90;

/** A symbol is a byte, or an array of the ranks of two symbols. */
function unembed(text, symbols, length, first, singles) {
  const expand = (symbol) => (symbol.length ? expand(symbols[symbol[0]]).concat(expand(symbols[symbol[1]])) : [symbol]);
  const runs = symbols.map(expand);
  const bytes = new Uint8Array(length);
  for (let i = 0, at = 0; i < length; ) {
    const digit = text.charCodeAt(at++) - first;
    const run = runs[digit < singles ? digit : (digit - singles + 1) * singles + text.charCodeAt(at++) - first];
    for (let k = 0; k < run.length; k++) bytes[i++] = run[k];
  }
  return bytes;
}

/** Replaces the commonest pair of neighbours in `sequence` by a new symbol. */
function mergePair(sequence, symbols) {
  const base = symbols.length;
  const counts = new Uint32Array(base * base);
  for (let i = 1; i < sequence.length; i++) counts[sequence[i - 1] * base + sequence[i]]++;
  const commonest = counts.reduce((best, count, key) => (count > counts[best] ? key : best), 0);
  const [left, right] = [Math.floor(commonest / base), commonest % base];
  symbols.push([left, right]);
  const merged = [];
  for (const symbol of sequence) {
    if (symbol === right && merged.at(-1) === left) merged[merged.length - 1] = base;
    else merged.push(symbol);
  }
  return merged;
}

/** The source of a module whose `bytes` function returns the file. */
export function embed(bytes) {
  const symbols = [...Array(256).keys()];
  let sequence = [...bytes];
  for (let count = 0; count < PAIRS; count++) sequence = mergePair(sequence, symbols);

  const counts = symbols.map(() => 0);
  for (const symbol of sequence) counts[symbol]++;
  const ranking = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const rankOf = (symbol) => ranking.indexOf(symbol);
  const spellings = symbols.map((_, symbol) => {
    const rank = rankOf(symbol);
    const prefix = rank < SINGLES ? "" : String.fromCharCode(FIRST + SINGLES + Math.floor(rank / SINGLES) - 1);
    return prefix + String.fromCharCode(FIRST + (rank % SINGLES));
  });
  const text = sequence.map((symbol) => spellings[symbol]).join("");
  const ranked = ranking.map((symbol) => (symbol < 256 ? symbol : symbols[symbol].map(rankOf)));
  const args = [text, ranked, bytes.length, FIRST, SINGLES].map((arg) => JSON.stringify(arg));
  return `export const bytes = () => (${unembed})(${args});`;
}
