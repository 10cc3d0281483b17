import type { Saved } from "../api/solution.js";
import type { Context } from "../engine/sampler.js";
import type { Result } from "../solution/solution.js";
export function saveModel(_: Context): Saved {
  throw new Error("todo");
}
export function saveSolution(_: Result): Saved {
  throw new Error("todo");
}
