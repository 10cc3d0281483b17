/** The expressions of --show and --at. A solution evaluates only what has a name, so each becomes a definition. */
import type { Problem } from "../api/problem.js";
import type { ProblemSyntax } from "../language/syntax.js";
import type { FlagName } from "./flags.js";

/** Matches how a message names one of the added definitions. The group is the flag. */
export const ADDED_NAME = /(?:the definition of )?"?\b_(show|at)\d+\b"?/g;

export class Expressions {
  private readonly added: [name: string, text: string][] = [];

  constructor(private readonly syntax: ProblemSyntax) {}

  /** What `solution.at` calls the expression, once `addedTo` has given the problem to solve. */
  nameOf(text: string, flag: FlagName): string {
    const { syntax, added } = this;
    const root = syntax.expression(text, `--${flag}`);
    const [of, order] = root.kind === "derivative" ? [root.of, root.order] : [root, 0];
    const isUnknown = of.kind === "name" && syntax.unknowns.includes(of.name);
    if (of.kind === "name" && (isUnknown || (order === 0 && syntax.definitions.has(of.name)))) {
      return of.name + "'".repeat(order);
    }
    const name = `_${flag}${added.length}`;
    added.push([name, text]);
    return name;
  }

  addedTo(problem: Problem): Problem {
    return { ...problem, define: { ...problem.define, ...Object.fromEntries(this.added) } };
  }
}
