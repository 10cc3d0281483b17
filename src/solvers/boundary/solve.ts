/** Solves a boundary value problem: at once if it is linear, and otherwise by ever harder tries. */
import { Collocation } from "../../../assembly/boundary/layout";
import type { Context } from "../../engine/sampler.js";
import { SplinodeError } from "../../errors.js";
import { type Result, SplineSolution } from "../../solution/solution.js";
import type { Settings } from "../settings.js";
import { MeshSolver, type Solved } from "./adapt.js";
import { Collocator, type Source } from "./collocator.js";
import { equidistributed, evenMesh, type Mesh } from "./mesh.js";
import { earlierSource, fittedPolynomial, guessedSources, withHump } from "./start.js";

/** Pieces of the first mesh. */
const LINEAR_PIECES = 2;
const NONLINEAR_PIECES = 4;
/** Continuation solves its easier problems to this tolerance, on at most this many pieces. */
const ROUGH_TOLERANCE = 1e-4;
const ROUGH_PIECES = 2000;
const MAX_EASING = 1e8;
/** A ratio of easings below this means a fold: no solution lies further along the path. */
const LEAST_STRIDE = 1.01;
const MAX_STRIDES = 100;
const HUMPS = [1, -1, 0.1, 10, -10];

export function solveBoundary(context: Context, settings: Settings): Result {
  for (const name of ["keep", "resume", "state"] as const) {
    if (settings[name] !== undefined)
      throw new SplinodeError(
        "invalid-option",
        `\`${name}\` is for initial value problems, and this is a boundary value problem.`,
      );
  }
  const collocator = new Collocator(context, settings);
  const solver = new MeshSolver(collocator);
  const { steps, tolerance } = settings;
  const attempt: Attempt = (mesh, start) =>
    steps === undefined
      ? solver.adaptive(mesh, start, tolerance)
      : solver.fixed(evenMesh(collocator.joints, steps), start);
  const solved = collocator.program.problem.linear
    ? attempt(evenMesh(collocator.joints, LINEAR_PIECES), [])
    : solveNonlinear(collocator, solver, attempt);
  if (!solved) {
    const advice =
      "The problem may have no solution. If it has one, give a `guess` nearer to it, or approach it from easier parameters with each solution as the next guess.";
    throw new SplinodeError(
      "no-convergence",
      `Newton's method found no solution from any start that was tried. ${advice}`,
    );
  }
  return resultOf(collocator, solved);
}

export function resultOf(
  { context, elimination, iterations }: Collocator,
  { spline, error }: Omit<Solved, "mesh">,
): Result {
  const { engine, program, binding } = context;
  const stats = {
    engine: engine.name,
    elimination,
    steps: spline.pieces,
    iterations,
    ...(error !== undefined && { errorEstimate: error }),
  };
  return { engine, program, binding, spline, stats, events: [], backward: false, sparse: false };
}

type Attempt = (mesh: Mesh, start: readonly Source[]) => Solved | undefined;

function solveNonlinear(collocator: Collocator, solver: MeshSolver, attempt: Attempt): Solved | undefined {
  const { joints, settings, plan } = collocator;
  const earlier = SplineSolution.resultOf(settings.guess);
  const guesses = [...guessedSources(collocator), ...(earlier ? [earlierSource(collocator, earlier)] : [])];
  const polynomial = fittedPolynomial(collocator, guesses);
  const start = [{ spline: polynomial }, ...guesses];
  const even = (times: number): Mesh => evenMesh(joints, times * NONLINEAR_PIECES);
  const adapts = settings.steps === undefined;

  if (earlier) {
    // Another start could land on another branch, which is not what continuation asks for.
    const knots = [...new Set([...joints.map(({ x }) => x), ...guesses[guesses.length - 1].spline.knots()])].sort(
      (a, b) => a - b,
    );
    const thinned = (share: number): Mesh =>
      equidistributed(
        joints,
        knots,
        knots.map(() => share),
      );
    return attempt(thinned(0.5), start) ?? (adapts ? attempt(thinned(2), start) : undefined);
  }
  let solved = attempt(even(1), start) ?? (adapts ? attempt(even(4), start) : undefined);
  if (!solved) {
    const eased = continuation(collocator, solver, even(2), start);
    solved = eased && attempt(eased.mesh, [eased]);
  }
  if (adapts) solved ??= attempt(even(16), start);
  const constants = guesses.filter(({ columns = [] }) =>
    columns.slice(0, plan.components).every((column) => column < 0),
  );
  for (const height of HUMPS)
    solved ??= attempt(even(2), [{ spline: withHump(polynomial, plan.components, height) }, ...constants]);
  return solved;
}

/**
 * Multiplies the highest derivatives by a large factor, which leaves little more than the polynomial's own problem,
 * and brings the factor down to 1. That widens every layer and weakens every load, in any units.
 */
function continuation(
  collocator: Collocator,
  solver: MeshSolver,
  mesh: Mesh,
  start: readonly Source[],
): Solved | undefined {
  const solveAt = (easing: number, from: Mesh, sources: readonly Source[]): Solved | undefined => {
    collocator.set(Collocation.Easing, easing);
    try {
      return solver.adaptive(from, sources, ROUGH_TOLERANCE, ROUGH_PIECES);
    } catch (error) {
      if (error instanceof SplinodeError && (error.code === "singular" || error.code === "no-convergence"))
        return undefined;
      throw error;
    } finally {
      collocator.set(Collocation.Easing, 1);
    }
  };
  let easing = 1;
  let solved: Solved | undefined;
  while (!solved && easing < MAX_EASING) {
    easing *= 10;
    solved = solveAt(easing, mesh, start);
  }
  for (let stride = 3, count = 0; solved && easing > 1; count++) {
    if (stride < LEAST_STRIDE || count > MAX_STRIDES) return undefined;
    const target = Math.max(1, easing / stride);
    const next = solveAt(target, solved.mesh, [solved]);
    stride = next ? Math.min(10, stride ** 1.3) : Math.sqrt(easing / target);
    if (next) [solved, easing] = [next, target];
  }
  return solved;
}
