/** The equations as a system: its unknowns, their orders, and the highest derivatives in terms of the state. */
import { plural, SplinodeError } from "../errors.js";
import { MAX_DEGREE } from "../limits.js";
import { derivative } from "../symbolic/differentiate.js";
import { economize } from "../symbolic/economize.js";
import { Depends, find, type Node } from "../symbolic/graph.js";
import { isolate } from "../symbolic/isolate.js";
import { replaceNodes, without } from "../symbolic/rewrite.js";
import { type Shape, sizeOf } from "../values/shape.js";
import { expandBrackets, promoteBrackets } from "./brackets.js";
import { invalid } from "./check.js";
import { atPoints } from "./points.js";
import type { UnknownInfo } from "./program.js";
import type { Scope } from "./scope.js";

export interface SystemUnknown extends Omit<UnknownInfo, "continuity"> {
  /** As its `state` nodes name it. */
  readonly index: number;
}

export const totalSize = (nodes: readonly { shape: Shape }[]): number =>
  nodes.reduce((total, { shape }) => total + sizeOf(shape), 0);

export class EquationSystem {
  readonly unknowns: readonly SystemUnknown[];
  /** With their impulses. */
  readonly residuals: readonly Node[];
  readonly deltas: readonly Node[];
  readonly ends: readonly Node[];
  private isolated: Map<Node, Node> | undefined | null = null;
  private economized: Node[] | undefined;

  constructor(readonly scope: Scope) {
    const { syntax, problem } = scope;
    this.ends = problem.interval.map((text, k) => {
      const end = syntax.expression(text, `the interval's ${k === 0 ? "start" : "end"}`);
      const node = scope.node(end);
      if (node.depends & ~Depends.Parameter || node.size > 1 || node.complex) {
        const advice =
          node.depends & Depends.UnknownParameter ? " For an unknown length, rescale the variable to [0, 1]." : "";
        invalid(`The ends of the interval must be real constants.${advice}`, end.span);
      }
      return node;
    });

    const written = syntax.equations.flatMap((equation) => scope.residuals(equation));
    const nonlocal = find(written, "at", Depends.At).find((node) => node.depends & Depends.State);
    if (nonlocal) {
      invalid(
        "An equation cannot hold an unknown at a fixed point. Use an unknown parameter and a condition for it.",
        nonlocal.term,
      );
    }
    const functions: Omit<SystemUnknown, "order">[] = syntax.unknowns.map((name, index) => {
      return { name, index, role: "unknown", shape: scope.shapes.get(name) as Shape };
    });
    this.residuals = promoteBrackets(atPoints(written, this), ({ shape }) => {
      const index = functions.length;
      functions.push({ name: `bracket ${index - syntax.unknowns.length + 1}`, index, role: "bracket", shape });
      return scope.state(index, 0, shape);
    });
    this.deltas = find(this.residuals, "delta", Depends.Delta);

    const orders = functions.map(() => 0);
    for (const { data } of find(this.residuals, "state", Depends.State))
      orders[data[0]] = Math.max(orders[data[0]], data[1]);
    this.unknowns = [
      ...functions.map((unknown) => ({ ...unknown, order: orders[unknown.index] })),
      ...[...problem.unknownParameters].map(
        ([name, { shape }], k): SystemUnknown => ({ name, index: -1 - k, role: "constant", shape, order: 1 }),
      ),
    ];
    this.checkCounts(totalSize(written));
  }

  private checkCounts(equations: number): void {
    const named = this.unknowns.filter(({ role }) => role === "unknown");
    if (named.length === 0) invalid("The equations have no unknown: no undeclared name in them carries a derivative.");
    for (const { name, order } of named) {
      if (order === 0)
        invalid(`No derivative of ${name} is left in the equations. If it is a formula, put it in \`define\`.`);
      if (order > MAX_DEGREE) throw new SplinodeError("limit", `Derivatives go up to order ${MAX_DEGREE}.`);
    }
    if (equations === totalSize(named)) return;
    const unit = named.every(({ shape }) => shape.length === 0) ? "" : "scalar ";
    const names = named.map(({ name }) => name).join(", ");
    invalid(
      `There must be as many equations as unknowns, but there ${equations === 1 ? "is" : "are"} ${plural(equations, `${unit}equation`)} for ${plural(totalSize(named), `${unit}unknown`)} (${names}).`,
    );
  }

  get functions(): SystemUnknown[] {
    return this.unknowns.filter(({ role }) => role !== "constant");
  }

  /** An unknown's derivatives below its order. */
  stateOf({ index, order, shape }: SystemUnknown, point = -1): Node[] {
    return Array.from({ length: order }, (_, d) => this.scope.state(index, d, shape, point));
  }

  highestOf({ index, order, shape }: SystemUnknown): Node {
    return this.scope.state(index, order, shape);
  }

  /** The highest derivatives, impulses and all, if the equations are linear in them. */
  get explicit(): Map<Node, Node> | undefined {
    if (this.isolated === null)
      this.isolated = isolate(
        this.residuals,
        this.functions.map((unknown) => this.highestOf(unknown)),
      );
    return this.isolated;
  }

  /** Each unknown's highest derivative, with impulses. `need` says in a message what it is wanted for. */
  slopes(need: string): Node[] {
    const { explicit } = this;
    if (!explicit)
      invalid(`${need}, the equations must be linear in the highest derivatives, and determine each of them.`);
    this.economized ??= economize(this.functions.map((unknown) => explicit.get(this.highestOf(unknown)) as Node));
    return this.economized;
  }

  /** Between the impulses and the jumps. */
  smoothPart(roots: readonly Node[]): Node[] {
    const expanded = expandBrackets(roots);
    return without(expanded, find(expanded, "delta", Depends.Delta));
  }

  /** In terms of the state alone: derivatives from an unknown's order up come from the equations. */
  reduce(roots: readonly Node[], need: string): Node[] {
    let reduced = this.smoothPart(roots);
    for (let round = 0; round <= MAX_DEGREE; round++) {
      const excess = (node: Node): number => node.data[1] - this.unknowns[node.data[0]].order;
      const high = find(reduced, "state", Depends.State).filter((node) => excess(node) >= 0);
      if (high.length === 0) break;
      const slopes = this.smoothPart(this.slopes(need));
      reduced = replaceNodes(
        reduced,
        new Map(high.map((node) => [node, derivative(slopes[node.data[0]], excess(node))])),
      );
    }
    return reduced;
  }
}
