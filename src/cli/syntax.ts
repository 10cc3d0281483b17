/** Reads a problem's text with no compiling, to learn the names in it. */
import type { Problem } from "../api/problem.js";
import { SplinodeError } from "../errors.js";
import { parseProblem } from "../language/parse.js";
import { readOtherExpressions } from "../language/problem-file.js";
import type { ProblemSyntax } from "../language/syntax.js";
import { checkProblem } from "../model/check.js";
import { isCurve } from "../model/parameters.js";

export function syntaxOf(problem: Problem, eigenvalue?: string): ProblemSyntax {
  const checked = checkProblem(problem);
  const names = (curves: boolean): string[] =>
    [...checked.parameters].filter(([, value]) => isCurve(value) === curves).map(([name]) => name);
  const constants = [...names(false), ...checked.unknownParameters.keys(), ...(eigenvalue ? [eigenvalue] : [])];
  return parseProblem({ ...checked, constants, curves: names(true), eigenvalue });
}

export function hasEveryName(problem: Problem, eigenvalue?: string): boolean {
  try {
    readOtherExpressions(problem, syntaxOf(problem, eigenvalue));
    return true;
  } catch (error) {
    if (error instanceof SplinodeError) return false;
    throw error;
  }
}
