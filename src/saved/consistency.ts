/**
 * Checks that the parts of a loaded program fit together. The core trusts every size and index that it is given, so
 * whatever the compiler guarantees and the solvers rely on is demanded here.
 */
import { checkMemory } from "../engine/engine.js";
import { closure, termsOf } from "../engine/tape.js";
import { MAX_ENTRIES, MAX_OPERATIONS } from "../limits.js";
import {
  type BoundaryProgram,
  type InitialProgram,
  type Program,
  parameterOffsets,
  realSize,
  type System,
  type TapeNode,
  widthsOf,
} from "../model/program.js";
import { sizeOf } from "../values/shape.js";
import { takes } from "./operations.js";
import { demand } from "./readers.js";

/** Whether an expression may contain a node. */
type Allows = (node: TapeNode) => boolean;

const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);
const isSorted = (ranks: readonly number[]): boolean => ranks.every((rank, k) => k === 0 || ranks[k - 1] <= rank);

function fit(condition: unknown, field: string): void {
  demand(condition, `program.${field}`, "does not fit the rest of the program");
}

const stateless: Allows = ({ op }) => op !== "state";
const constant: Allows = ({ op }) => op !== "state" && op !== "variable" && op !== "inside";

/** Demands that there is a node of each size, and that these contain only what is allowed. */
function expressions(
  { tape }: Program,
  field: string,
  roots: readonly number[],
  sizes: readonly number[],
  allows: Allows,
): void {
  fit(roots.length === sizes.length && roots.every((root, k) => tape[root]?.size === sizes[k]), field);
  fit(
    closure(tape, roots).every((index) => allows(tape[index])),
    field,
  );
}

function checkDeclarations({ unknowns, parameters, curves, quantities }: Program): void {
  const roles = unknowns.map(({ role }) => ["unknown", "bracket", "constant"].indexOf(role));
  const orders = unknowns.every(
    ({ role, order, continuity }) => continuity < order && (role !== "constant" || order === 1),
  );
  fit(roles[0] === 0 && isSorted(roles) && orders, "unknowns");
  const names = [...parameters, ...curves].map(({ name }) => name);
  fit(new Set(names).size === names.length, "parameters");
  for (const [field, list] of Object.entries({ unknowns, parameters, quantities }))
    fit(
      list.every(({ shape }) => shape.length <= 2 && sizeOf(shape) <= MAX_ENTRIES),
      field,
    );
}

function checkTape(program: Program): void {
  const { tape, parameters, curves } = program;
  const widths = widthsOf(program);
  const constants = parameterOffsets(parameters)[parameters.length];
  fit(tape.length <= MAX_OPERATIONS, "tape");
  checkMemory(total(tape.map(({ size }) => size)), "The saved program is too large.");
  const terms: number[] = [];
  tape.forEach((node, index) => {
    const { op, size, args, data } = node;
    const inRange =
      (op !== "parameter" || data[0] + size <= constants) &&
      (op !== "state" || data[2] + size <= widths[data[0]]) &&
      (op !== "curve" || data[0] < curves.length);
    fit(
      inRange &&
        args.every((arg) => arg < index) &&
        takes(
          node,
          args.map((arg) => tape[arg].size),
        ),
      `tape[${index}]`,
    );
    terms.push(
      op === "variable"
        ? 2
        : termsOf(
            node,
            args.map((arg) => terms[arg]),
          ),
    );
  });
  // The chain rule reads as many terms of a partial derivative as the function has. A literal repeats itself.
  tape.forEach(({ op, size, args, partials = [] }, index) => {
    const chained = (arg: number, k: number): boolean =>
      terms[arg] === 1 || terms[partials[k]] === Infinity || tape[partials[k]]?.op === "literal";
    const sized = partials.every((partial) => tape[partial]?.size === size);
    fit(op === "apply" ? sized && args.every(chained) : partials.length === 0, `tape[${index}]`);
  });
}

/** Allows the state: below each unknown's order, or up to it; at one of so many points, or with none, at no point. */
function reading({ unknowns }: Program, highest: boolean, points = 0): Allows {
  return ({ op, data: [u, derivative, , point] }) =>
    op !== "state" ||
    (derivative < unknowns[u].order + Number(highest && unknowns[u].role !== "constant") &&
      (points > 0 ? point >= 0 && point < points : point < 0));
}

function checkInitial(program: Program, { start, state, slopes, switches, guards, jumps }: InitialProgram): void {
  const { unknowns, tape } = program;
  const widths = widthsOf(program);
  const current = reading(program, false);
  const states = (field: string, lists: readonly InitialProgram["state"][], allows: Allows): void => {
    fit(
      lists.every(
        (list) => list.length === unknowns.length && list.every((nodes, u) => nodes.length === unknowns[u].order),
      ),
      field,
    );
    const sizes = lists.flatMap((list) => list.flatMap((nodes, u) => nodes.map(() => widths[u])));
    expressions(program, field, lists.flat(2), sizes, allows);
  };
  fit(
    unknowns.every(({ role }) => role !== "constant"),
    "unknowns",
  );
  expressions(program, "problem.start", [start], [1], constant);
  states("problem.state", [state], constant);
  states("problem.jumps", jumps, current);
  expressions(program, "problem.slopes", slopes, widths, current);
  expressions(
    program,
    "problem.guards",
    guards.map(({ node }) => node),
    guards.map(() => 1),
    current,
  );
  fit(
    switches.every((node) => tape[node]?.op === "sign"),
    "problem.switches",
  );
  const ranks = guards.map(({ kind }) => ({ switch: 0, impulse: 1, event: 2, stop: 2, landmark: 3 })[kind]);
  const counts = [total(switches.map((node) => tape[node].size)), jumps.length];
  fit(
    isSorted(ranks) && counts.every((count, rank) => ranks.filter((r) => r === rank).length === count),
    "problem.guards",
  );
}

function checkBoundary(program: Program, problem: BoundaryProgram): void {
  const { unknowns } = program;
  const { residuals, jacobians, byEigenvalue = residuals, points, mentions, breaks, guesses } = problem;
  const widths = widthsOf(program);
  const states = total(unknowns.map(({ order }, u) => order * widths[u]));
  const components = total(widths.filter((_, u) => unknowns[u].role !== "constant"));
  const impulses = breaks.filter(({ kind }) => kind === "impulse").length;
  /** Each part has its own rows, and these columns. */
  const system = (field: string, { equations, conditions, jumps }: System, columns = [1, 1, 1]): void => {
    expressions(program, field, [equations], [components * columns[0]], reading(program, true));
    expressions(program, field, [conditions], [states * columns[1]], reading(program, false, points.length));
    expressions(program, field, [jumps], [impulses * states * columns[2] || 1], reading(program, false));
  };
  system("problem.residuals", residuals);
  system("problem.byEigenvalue", byEigenvalue);
  system("problem.jacobians", jacobians, [states + components, states * points.length, states]);
  expressions(
    program,
    "problem.points",
    points,
    points.map(() => 1),
    constant,
  );
  const mentioned = mentions.every((list) => list.length > 0 && list.every((point) => point < points.length));
  fit(mentions.length === states && mentioned, "problem.mentions");
  fit(isSorted(breaks.map(({ kind }) => Number(kind !== "impulse"))), "problem.breaks");
  for (const linear of [true, false]) {
    const nodes = breaks.filter((other) => other.linear === linear).map(({ node }) => node);
    expressions(
      program,
      "problem.breaks",
      nodes,
      nodes.map(() => 1),
      linear ? constant : stateless,
    );
  }
  fit(guesses.length === unknowns.length, "problem.guesses");
  const sizes = widths.filter((_, u) => guesses[u] >= 0);
  expressions(
    program,
    "problem.guesses",
    guesses.filter((node) => node >= 0),
    sizes,
    stateless,
  );
}

export function checkProgram(program: Program): void {
  const { interval, quantities, problem } = program;
  checkDeclarations(program);
  checkTape(program);
  expressions(program, "interval", [interval], [2], (node) => constant(node) && node.op !== "curve");
  const sizes = quantities.map(({ shape, complex }) => realSize(shape, complex));
  expressions(
    program,
    "quantities",
    quantities.map(({ node }) => node),
    sizes,
    () => true,
  );
  if (problem.kind === "initial") checkInitial(program, problem);
  else checkBoundary(program, problem);
}
