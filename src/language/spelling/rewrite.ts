/** What the passes share. What needs no change is not copied, so plain text costs them little. */
import { group, type Item } from "../items.js";
import type { Source } from "../source.js";

/** What is known of the names before any text is read. */
export interface Declared {
  isDeclared(key: string): boolean;
  /** The key of the variable, where it is known. */
  readonly variable?: string;
}

export interface Context extends Declared {
  readonly source: Source;
}

/** The items that stand for a form, which ends before `items[next]`. */
export interface Rewrite {
  readonly items: readonly Item[];
  readonly next: number;
}

/** Replaces each form that `match` finds at an index, from left to right. */
export function rewriteEach(items: readonly Item[], match: (i: number) => Rewrite | undefined): readonly Item[] {
  let result: Item[] | undefined;
  for (let i = 0; i < items.length; ) {
    const rewrite = match(i);
    if (rewrite) {
      result ??= items.slice(0, i);
      result.push(...rewrite.items);
    } else result?.push(items[i]);
    i = rewrite?.next ?? i + 1;
  }
  return result ?? items;
}

/** Runs a pass on the inside of `items[i]`, if that is a group. */
export function rewriteGroup<Known>(
  items: readonly Item[],
  i: number,
  pass: (items: readonly Item[], context: Known) => readonly Item[],
  context: Known,
): Rewrite | undefined {
  const item = items[i];
  if (item.kind !== "group") return undefined;
  const inside = pass(item.items, context);
  return inside === item.items ? undefined : { items: [group(item.bracket, inside, item)], next: i + 1 };
}
