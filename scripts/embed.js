// Turns a binary file into a module of ASCII text that gzips almost as well as the file: base64 would add 40%, and
// escapes 18%. Bytes are ranked by frequency. Each of the commonest is one character, and each of the rest is two.

/** The characters from "(" on, which need no escape but for two. The first SINGLES stand alone; the rest are prefixes. */
const FIRST = 40;
const SINGLES = 84;

function unembed(text, ranking, length, first, singles) {
  const bytes = new Uint8Array(length);
  for (let i = 0, at = 0; i < length; i++) {
    const digit = text.charCodeAt(at++) - first;
    bytes[i] = ranking[digit < singles ? digit : (digit - singles + 1) * singles + text.charCodeAt(at++) - first];
  }
  return bytes;
}

/** The source of a module whose `bytes` function returns the file. */
export function embed(bytes) {
  const counts = Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranking = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spellings = [];
  ranking.forEach((byte, rank) => {
    const prefix = rank < SINGLES ? "" : String.fromCharCode(FIRST + SINGLES + Math.floor(rank / SINGLES) - 1);
    spellings[byte] = prefix + String.fromCharCode(FIRST + (rank % SINGLES));
  });
  const text = Array.from(bytes, (byte) => spellings[byte]).join("");
  const args = [text, ranking, bytes.length, FIRST, SINGLES].map((arg) => JSON.stringify(arg));
  return `export const bytes = () => (${unembed})(${args});`;
}
