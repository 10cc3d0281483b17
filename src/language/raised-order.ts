/** `y^(4)`, which is a fourth derivative in print and a fourth power in a program. */
import { asGroup, type Item, isMark, loneItem, wholeNumber } from "./items.js";

export interface RaisedOrder {
  readonly order: number;
  /** `y^{(4)}` and `y⁽⁴⁾`: nobody brackets a power twice. */
  readonly certain: boolean;
}

/** The order that `items[i]` and the item after it may spell. */
export function raisedOrder(items: readonly Item[], i: number): RaisedOrder | undefined {
  // The two characters of ** come from a program.
  if (!isMark(items[i], "^") || items[i].end - items[i].start === 2) return undefined;
  const braced = loneItem(asGroup(items[i + 1], "{"));
  const order = wholeNumber(loneItem(asGroup(braced ?? items[i + 1], "(")));
  return order === undefined ? undefined : { order, certain: braced !== undefined };
}
