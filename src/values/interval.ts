/** Points that are meant to lie in the interval, but may miss an end by a rounding. */
import { SplinodeError } from "../errors.js";

export const slackOf = (left: number, right: number): number =>
  4 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right));

/** A condition's point. */
export function snapInto(x: number, left: number, right: number, variable: string): number {
  const slack = slackOf(left, right);
  if (Math.abs(x - left) <= slack) return left;
  if (Math.abs(x - right) <= slack) return right;
  if (x > left && x < right) return x;
  throw new SplinodeError(
    "invalid-problem",
    `A condition is at ${variable} = ${x}, outside the interval [${left}, ${right}].`,
  );
}
