/** Turns syntax into nodes: gives names their meaning, and checks shapes with the user's text at hand. */
import type { Flat } from "../api/values.js";
import { type Span, SplinodeError } from "../errors.js";
import type { ProblemSyntax, Relation, Syntax } from "../language/syntax.js";
import { MAX_DEGREE, MAX_NESTING } from "../limits.js";
import { negate, subtract, sum } from "../symbolic/arithmetic.js";
import { reshape, spread, transpose } from "../symbolic/arrays.js";
import { derivative } from "../symbolic/differentiate.js";
import { complex, conjugate } from "../symbolic/functions.js";
import { Depends, find, Graph, isConstant, isZero, type Node, numberOf, Part } from "../symbolic/graph.js";
import { substitute } from "../symbolic/rewrite.js";
import { describeShape, fits, type Shape } from "../values/shape.js";
import { differentiateBracket } from "./brackets.js";
import { call } from "./calls.js";
import { type CheckedProblem, invalid } from "./check.js";
import { binary, conditional, index, list, logicalNot } from "./operators.js";
import { isCurve } from "./parameters.js";

/** Thrown on meeting an unknown whose shape is still being inferred. */
export class ShapeNotKnown extends Error {}

/** Syntax nests at most MAX_NESTING deep, but definitions stack such trees on one another. */
const MAX_DEPTH = 4 * MAX_NESTING;

export class Scope {
  readonly graph = new Graph();
  /** The parameters with constant values, in order; an eigenvalue is the last. */
  readonly constants: [name: string, value: Flat][] = [];
  readonly curves: string[] = [];
  /** The parameters whose values were needed to build the graph. */
  readonly pinned = new Set<number>();
  private readonly meanings = new Map<string, Node>();
  private readonly expanding = new Set<string>();
  private depth = 0;

  constructor(
    readonly problem: CheckedProblem,
    readonly syntax: ProblemSyntax,
    /** Of the unknowns, as far as they are known. */
    readonly shapes: ReadonlyMap<string, Shape>,
    readonly complex: boolean,
    readonly eigenvalue?: string,
  ) {
    const { graph, meanings } = this;
    meanings.set(syntax.variable, graph.variable);
    for (const [name, value] of problem.parameters) {
      if (isCurve(value)) {
        const data = [this.curves.push(name) - 1, 0];
        meanings.set(name, graph.node("curve", [graph.variable, graph.inside], [], { data, depends: Depends.Curve }));
      } else this.declareConstant(name, value, Depends.Parameter);
    }
    if (eigenvalue !== undefined) {
      const zero = new Float64Array(1);
      this.declareConstant(eigenvalue, { shape: [], re: zero, im: complex ? zero : undefined }, Depends.Eigenvalue);
    }
    syntax.unknowns.forEach((name, u) => {
      const shape = shapes.get(name);
      if (shape) meanings.set(name, this.state(u, 0, shape));
    });
    // Unknown parameters count down from -1, as brackets have yet to take their places before them.
    [...problem.unknownParameters].forEach(([name, { shape }], k) => {
      meanings.set(name, this.state(-1 - k, 0, shape));
    });
  }

  private declareConstant(name: string, value: Flat, depends: number): void {
    const complex = value.im !== undefined;
    const data = [this.constants.push([name, value]) - 1, complex ? Part.Whole : Part.Re];
    this.meanings.set(name, this.graph.node("parameter", [], value.shape, { data, complex, depends }));
  }

  state(unknown: number, order: number, shape: Shape, point = -1): Node {
    const data = [unknown, order, this.complex ? Part.Whole : Part.Re, point];
    const depends = unknown < 0 ? Depends.UnknownParameter : Depends.State;
    return this.graph.node("state", [], shape, { data, complex: this.complex, depends });
  }

  /** The node that a name stands for. */
  meaning(name: string, span?: Span): Node {
    const known = this.meanings.get(name);
    if (known) return known;
    const definition = this.syntax.definitions.get(name);
    if (!definition) throw new ShapeNotKnown(name);
    if (this.expanding.has(name))
      invalid(`The definition of ${name} refers to itself: ${[...this.expanding, name].join(" -> ")}.`, span);
    if (this.expanding.size >= MAX_NESTING) throw tooDeep(span);
    this.expanding.add(name);
    try {
      const node = this.node(definition);
      this.meanings.set(name, node);
      return node;
    } finally {
      this.expanding.delete(name);
    }
  }

  node(syntax: Syntax): Node {
    if (this.depth >= MAX_DEPTH) throw tooDeep(syntax.span);
    const outer = this.graph.term;
    this.graph.term = syntax.span;
    this.depth++;
    try {
      return this.build(syntax);
    } finally {
      this.graph.term = outer;
      this.depth--;
    }
  }

  private build(syntax: Syntax): Node {
    const { graph } = this;
    const { span } = syntax;
    switch (syntax.kind) {
      case "number":
      case "imaginary":
        if (!Number.isFinite(syntax.value)) invalid("This number is too large for a double.", span);
        return syntax.kind === "number"
          ? graph.literal(syntax.value)
          : complex(graph.literal(0), graph.literal(syntax.value));
      case "name":
        return this.meaning(syntax.name, span);
      case "derivative":
        return this.derivative(syntax);
      case "at":
        return this.at(this.node(syntax.of), this.node(syntax.point), span);
      case "call":
        return call(
          this,
          syntax.name,
          syntax.args.map((arg) => this.node(arg)),
          span,
          false,
        );
      case "map":
        return call(this, syntax.name, [this.node(syntax.of)], span, true);
      case "sum":
        return this.sum(syntax.terms.map(({ sign, term }) => [sign, this.node(term), term.span]));
      case "binary":
        return binary(this, syntax.operator, this.node(syntax.left), this.node(syntax.right), span);
      case "not":
        return logicalNot(this.node(syntax.of), span);
      case "conditional":
        return conditional(this.node(syntax.test), this.node(syntax.ifTrue), this.node(syntax.ifFalse), span);
      case "list":
        return list(
          syntax.items.map((item) => this.node(item)),
          span,
        );
      case "index":
        return index(this, this.node(syntax.of), syntax.indices, span);
    }
  }

  private sum(terms: [sign: number, node: Node, span: Span][]): Node {
    const { shape, size } = terms.reduce((widest, [, node]) => (node.size > widest.size ? node : widest), terms[0][1]);
    const isVector = size === shape[0];
    return sum(
      terms.map(([sign, node, span]) => {
        if (!fits(node.shape, shape) && !(node.size === 1 && (isVector || isZero(node)))) {
          const hint =
            node.size === 1
              ? ` Multiply the scalar by identity(${shape.join(", ")}) or by ones(${shape.join(", ")}).`
              : "";
          invalid(`Cannot add ${describeShape(node.shape)} and ${describeShape(shape)} in ${span.label}.${hint}`, span);
        }
        return sign < 0 ? negate(spread(node, shape)) : spread(node, shape);
      }),
    );
  }

  private derivative({ of, order, written, span }: Syntax & { kind: "derivative" }): Node {
    const node = this.node(of);
    if (written === "primes" && isConstant(node)) {
      if (node.shape.length > 0) return order % 2 === 1 ? conjugate(transpose(node)) : node;
      if (node.op === "parameter") {
        invalid("A prime on a constant scalar could mean its derivative or its conjugate. Write 0 or conj(...).", span);
      }
    }
    const highest = find([node], "state", Depends.State).reduce((most, { data }) => Math.max(most, data[1]), 0);
    if (highest + order > MAX_DEGREE)
      throw new SplinodeError("limit", `Derivatives go up to order ${MAX_DEGREE}.`, { span });
    return node.op === "state" ? derivative(node, order) : differentiateBracket(node, order);
  }

  private at(of: Node, point: Node, span: Span): Node {
    if (point === this.graph.variable) return of;
    if (point.depends & ~Depends.Parameter || point.size > 1 || point.complex) {
      const { variable } = this.syntax;
      invalid(
        `A value can be taken at ${variable} or at a real constant, and this is neither. For a product, write *.`,
        span,
      );
    }
    return isConstant(of) ? of : this.graph.node("at", [of, reshape(point, [])], of.shape, { depends: Depends.At });
  }

  /** Each side but the last, less the last. A side that is 0 fits any shape. */
  residuals({ sides, span }: Relation): Node[] {
    const nodes = sides.map((side) => this.node(side));
    const last = nodes.length > 1 ? (nodes.pop() as Node) : this.graph.literal(0);
    return nodes.map((side) => {
      if (last.size === 1 && isZero(last)) return side;
      if (side.size === 1 && isZero(side)) return last;
      if (fits(side.shape, last.shape)) return subtract(side, reshape(last, side.shape));
      return invalid(
        `The sides of ${span.label} do not match: ${describeShape(side.shape)} and ${describeShape(last.shape)}.`,
        span,
      );
    });
  }

  /** The value of a size, an index or a matrix power, which must be known before anything is solved. */
  wholeNumber(node: Node, what: string, span: Span): number {
    const [known] = substitute([node], Depends.Parameter, (leaf) => {
      if (leaf.op !== "parameter" || leaf.complex) return undefined;
      this.pinned.add(leaf.data[0]);
      return this.graph.array([...this.constants[leaf.data[0]][1].re], leaf.shape);
    });
    const value = known.size === 1 ? numberOf(known) : undefined;
    if (value !== undefined && Number.isInteger(value)) return value;
    return invalid(`${what} must be a constant whole number${value === undefined ? "" : `, not ${value}`}.`, span);
  }
}

function tooDeep(span?: Span): SplinodeError {
  return new SplinodeError("limit", `Expressions and definitions may nest ${MAX_NESTING} deep.`, { span });
}
