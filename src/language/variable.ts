/** Chooses the independent variable of a problem that does not declare one. */
import { findBuiltin } from "./builtins.js";
import {
  asGroup,
  asWord,
  distinctWords,
  forEachWord,
  type Item,
  loneItem,
  type Primes,
  type Statement,
  type Word,
} from "./items.js";
import { type Scope, splitProduct } from "./scope.js";

function findPrimes(items: readonly Item[], test: (primes: Primes) => boolean): Primes | undefined {
  for (const item of items) {
    const found = item.kind === "group" ? findPrimes(item.items, test) : item.kind === "primes" && test(item) && item;
    if (found) return found;
  }
  return undefined;
}

/** The t of `dy/dt` or `diff(y, t)`. */
export function variableOfDerivatives(statements: readonly Statement[], scope: Scope): Word | undefined {
  for (const { items } of statements) {
    const found = findPrimes(items, ({ variable }) => !!variable && !scope.names.has(variable.key));
    if (found) return found.variable;
  }
  return undefined;
}

/** For a scope that already holds the unknowns. `others` are the conditions and definitions. */
export function defaultVariable(equations: readonly Statement[], others: readonly Statement[], scope: Scope): string {
  const isFree = (key: string): boolean => !scope.names.has(key);
  // The r of u'(r). On a bare unknown the bracket may be a factor with a parameter that was left out.
  let argument: Word | undefined;
  for (const { items } of equations) {
    forEachWord(items, (_, siblings, i) => {
      const point =
        siblings[i + 1]?.kind === "primes" ? asWord(loneItem(asGroup(siblings[i + 2], "(", "["))) : undefined;
      if (point && isFree(point.key) && !findBuiltin(point.key)) argument ??= point;
    });
  }
  if (argument) return argument.text;

  const mentioned = new Set<string>();
  const isKnown = (key: string): boolean => !isFree(key) || key === "x" || key === "t";
  for (const word of distinctWords([...equations, ...others]).values()) {
    const factors = scope.meaning(word) ? undefined : splitProduct(word.text, isKnown)[0];
    for (const name of factors ?? [word.key]) mentioned.add(name);
  }
  const hasDots = equations.some(({ items }) => findPrimes(items, ({ notation }) => notation === "dots"));
  if (isFree("t") && (!isFree("x") || hasDots || (mentioned.has("t") && !mentioned.has("x")))) return "t";
  if (isFree("x")) return "x";
  // With x and t both taken, a name that the text never uses cannot hide a parameter that was left out.
  let name = "s";
  for (let count = 1; !isFree(name) || mentioned.has(name); count++) name = `s${count}`;
  return name;
}

/** Whether the equations write `y[x]`, as Mathematica does. */
export function usesSquarePoints(equations: readonly Statement[], scope: Scope): boolean {
  let found = false;
  for (const { items } of equations) {
    forEachWord(items, (word, siblings, i) => {
      const point = asWord(loneItem(asGroup(siblings[i + (siblings[i + 1]?.kind === "primes" ? 2 : 1)], "[")));
      found ||= !!point && scope.meaning(word)?.kind === "unknown" && scope.meaning(point)?.kind === "variable";
    });
  }
  return found;
}
