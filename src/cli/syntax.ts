/** Reads a problem's text with no compiling, to learn the names in it. */
import type { Problem } from "../api/problem.js";
import { SplinodeError } from "../errors.js";
import { readOtherExpressions } from "../language/problem-file.js";
import { checkProblem } from "../model/check.js";
import { syntaxOf } from "../model/compile.js";

export function hasEveryName(problem: Problem, eigenvalue?: string): boolean {
  try {
    readOtherExpressions(problem, syntaxOf(checkProblem(problem), eigenvalue));
    return true;
  } catch (error) {
    if (error instanceof SplinodeError) return false;
    throw error;
  }
}
