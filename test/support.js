// What the tests share: the engines, errors as values, and distances between values of any shape.
import { SplinodeError } from "splinode";

export const ENGINES = ["wasm", "ts"];

/** The SplinodeError that `action` throws. Anything else fails the test. */
export function failureOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof SplinodeError) return error;
    throw error;
  }
  throw new Error("Expected a SplinodeError, and none was thrown.");
}

/** The real and imaginary parts of every entry of a number, a complex number or nested arrays of those. */
export function partsOf(value) {
  if (typeof value === "number") return [value, 0];
  return "length" in value ? [...value].flatMap(partsOf) : [value.re, value.im];
}

/** The largest difference between the parts of two values. NaN if they differ in size. */
export function distance(a, b) {
  const [left, right] = [partsOf(a), partsOf(b)];
  if (left.length !== right.length) return NaN;
  return left.reduce((most, part, k) => Math.max(most, Math.abs(part - right[k])), 0);
}

/** The largest error of a solution against `exact(x)`, relative to the largest exact value, at evenly spaced points. */
export function relativeError(solution, exact, of, count = 101) {
  const [left, right] = solution.interval;
  let [error, size] = [0, 0];
  for (let i = 0; i < count; i++) {
    const x = left + (right - left) * (i / (count - 1));
    const expected = exact(x);
    error = Math.max(error, distance(solution.at(x, of), expected));
    size = partsOf(expected).reduce((most, part) => Math.max(most, Math.abs(part)), size);
  }
  return error / size;
}
