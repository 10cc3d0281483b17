/** Finds the shapes of the unknowns, which users never declare. */
import { SplinodeError } from "../errors.js";
import type { Syntax } from "../language/syntax.js";
import { isZero, reachable } from "../symbolic/graph.js";
import type { Shape } from "../values/shape.js";
import { type Scope, ShapeNotKnown } from "./scope.js";

/** The unknown that a side is, with any primes and at any point. */
function bareName(side: Syntax): string | undefined {
  if (side.kind === "derivative" || side.kind === "at") return bareName(side.of);
  return side.kind === "name" ? side.name : undefined;
}

/** The shape of a side, or of the widest of its terms that can be built so far. A zero says nothing. */
function shapeOf(scope: Scope, side: Syntax): Shape | undefined {
  try {
    const node = scope.node(side);
    return node.shape.length === 0 && isZero(node) ? undefined : node.shape;
  } catch (error) {
    if (!(error instanceof ShapeNotKnown)) throw error;
    const terms = side.kind === "sum" ? side.terms : [];
    return terms.map(({ term }) => shapeOf(scope, term)).find((shape) => shape?.length);
  }
}

/** Follows `unknown = something of known shape` through the conditions, the guesses and the equations. */
function propagate(scopeFor: (shapes: Map<string, Shape>) => Scope, shapes: Map<string, Shape>): Scope {
  for (;;) {
    const scope = scopeFor(shapes);
    const { unknowns, conditions, equations } = scope.syntax;
    const before = shapes.size;
    const open = new Set(unknowns.filter((name) => !shapes.has(name)));
    for (const { sides } of [...conditions, ...equations]) {
      const names = sides.map(bareName).filter((name) => name !== undefined && open.has(name)) as string[];
      const shape = names.length > 0 ? sides.map((side) => shapeOf(scope, side)).find(Boolean) : undefined;
      for (const name of shape ? names : []) {
        shapes.set(name, shape as Shape);
        open.delete(name);
      }
    }
    for (const [name, text] of scope.problem.guess) {
      const shape = open.has(name) ? shapeOf(scope, scope.syntax.expression(text, `the guess for ${name}`)) : undefined;
      if (shape?.length) shapes.set(name, shape);
    }
    if (shapes.size === before) return scope;
  }
}

/** Scalars, and then the shapes that the sizes in the problem suggest. */
function candidates(scope: Scope): Shape[] {
  const { conditions, equations } = scope.syntax;
  const seen: Shape[] = [...scope.shapes.values(), ...scope.constants.map(([, { shape }]) => shape)];
  const visit = (syntax: Syntax): void => {
    try {
      for (const { shape } of reachable([scope.node(syntax)])) seen.push(shape);
    } catch {
      if (syntax.kind === "sum") for (const { term } of syntax.terms) visit(term);
      if (syntax.kind === "binary") [syntax.left, syntax.right].forEach(visit);
    }
  };
  for (const { sides } of [...conditions, ...equations]) sides.forEach(visit);
  const lengths = [...new Set(seen.flat())].slice(0, 4);
  return [[], ...lengths.map((n) => [n]), ...lengths.flatMap((rows) => lengths.map((columns) => [rows, columns]))];
}

/** Returns what `build` makes of the first shapes that it accepts, or throws its complaint about the likeliest. */
export function withShapes<T>(scopeFor: (shapes: Map<string, Shape>) => Scope, build: (scope: Scope) => T): T {
  const shapes = new Map<string, Shape>();
  const scope = propagate(scopeFor, shapes);
  const open = scope.syntax.unknowns.filter((name) => !shapes.has(name));
  if (open.length === 0) return build(scope);
  let complaint: unknown;
  for (const shape of candidates(scope)) {
    try {
      return build(scopeFor(new Map([...shapes, ...open.map((name): [string, Shape] => [name, shape])])));
    } catch (error) {
      if (!(error instanceof SplinodeError) || error.code !== "invalid-problem") throw error;
      complaint ??= error;
    }
  }
  throw complaint;
}
