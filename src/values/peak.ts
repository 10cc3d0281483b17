/** The largest magnitude in a range of numbers: 0 if it is empty, and NaN if any of them is. */
export function peakOf(values: ArrayLike<number>, from = 0, to = values.length): number {
  let most = 0;
  for (let at = from; at < to; at++) most = Math.max(most, Math.abs(values[at]));
  return most;
}
