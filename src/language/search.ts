/** Searches through items and all the groups in them, in the order of the text. */
import type { Item, Statement, Word } from "./items.js";

type Visitor<Visited, Result> = (item: Visited, siblings: readonly Item[], index: number) => Result;

/** The first result of `test` that is not false or missing. */
export function search<Found>(
  items: readonly Item[],
  test: Visitor<Item, Found | false | undefined>,
): Found | undefined {
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    const found = test(item, items, i) || (item.kind === "group" && search(item.items, test));
    if (found) return found;
  }
  return undefined;
}

export function searchAll<Found>(
  statements: readonly Statement[],
  test: Visitor<Item, Found | false | undefined>,
): Found | undefined {
  for (const { items } of statements) {
    const found = search(items, test);
    if (found) return found;
  }
  return undefined;
}

export function forEachWord(items: readonly Item[], visit: Visitor<Word, void>): void {
  search(items, (item, siblings, i) => {
    if (item.kind === "word") visit(item, siblings, i);
  });
}

export function hasPrimes(items: readonly Item[]): boolean {
  return !!search(items, ({ kind }) => kind === "primes");
}

/** The first word with each key. */
export function distinctWords(statements: readonly Statement[]): Map<string, Word> {
  const words = new Map<string, Word>();
  searchAll(statements, (item) => {
    if (item.kind === "word" && !item.builtin && !words.has(item.key)) words.set(item.key, item);
  });
  return words;
}

/** The keys of the words with a derivative written on them. The x of `dx/dx` is none. */
export function primedKeys(statements: readonly Statement[]): Set<string> {
  const keys = new Set<string>();
  searchAll(statements, (item, siblings, i) => {
    const next = siblings[i + 1];
    if (item.kind === "word" && next?.kind === "primes" && next.variable?.key !== item.key) keys.add(item.key);
  });
  return keys;
}
