/** Refines the mesh until the solution on it agrees with the one on its halves. */
import { Outcome } from "../../../assembly/boundary/layout";
import { SplinodeError } from "../../errors.js";
import type { Spline } from "../../solution/spline.js";
import type { Collocator, Monitor, Source } from "./collocator.js";
import { evenMesh, halved, type Mesh } from "./mesh.js";
import { type MeshSolution, Newton } from "./newton.js";
import { Refiner, UNRESOLVED } from "./refiner.js";
import { NOISE_MARGIN, Scales } from "./scales.js";
import { Switches } from "./switches.js";

export interface Solved {
  readonly spline: Spline;
  /** The mesh before its last halving. */
  readonly mesh: Mesh;
  readonly error?: number;
}

/** What the checks so far have shown. */
interface History {
  error: number;
  /** Checks that only rounding kept from passing, and checks in a row that found the system singular. */
  noisy: number;
  singular: number;
}

interface Verdict {
  readonly error: number;
  readonly condition: number;
}

/** A condition number past which the system is singular to working precision. */
const SINGULAR = 1e-4 / Number.EPSILON;
/** Past this one, an unknown that is nothing but noise may have been swamped by it, and need not be zero. */
const SWAMPED = 1e8;
/**
 * A problem at an eigenvalue has a discrete system whose condition is the reciprocal of the discretisation error.
 * So one past SUSPECT must not have changed by DRIFT in the last halving.
 */
const SUSPECT = 1e3;
const DRIFT = 12;
/** Failures of Newton's method on later meshes that are met by halving. */
const MAX_SETBACKS = 2;
/** A mesh is halved for a check once its tails are within this many tolerances. They need this many Gauss points. */
const WORTH_CHECKING = 3;
const FOR_TAILS = 4;
/** An error that stalls below this may be rounding. */
const SMALL = 1e-5;
/** A seam overstates its error, and is let pass up to this many tolerances. One this large a share is a true jump. */
const SEAM_MARGIN = 5;
const LEAP = 0.1;
const NO_SEAMS: Monitor = { tails: [], worst: 0 };
const MAX_FOLLOWINGS = 40;
/** A rough solve ends at these tails, unchecked, and fails past this many pieces. */
const ROUGH_TOLERANCE = 1e-4;
const ROUGH_PIECES = 1000;

const isSteady = (ratio: number): boolean => ratio < DRIFT && ratio > 1 / DRIFT;

export function outOfReach(achieved: number, tolerance: number): SplinodeError {
  const advice = "Loosen `tolerance`, or give an `absoluteTolerance` to an unknown that is nearly zero.";
  return new SplinodeError(
    "no-convergence",
    `Rounding keeps the error near ${achieved.toPrecision(2)}, so the tolerance of ${tolerance} cannot be met. ${advice}`,
  );
}

export class MeshSolver {
  private readonly scales: Scales;
  readonly newton: Newton;

  constructor(private readonly collocator: Collocator) {
    this.scales = new Scales(collocator);
    this.newton = new Newton(collocator, this.scales);
  }

  /** To the tolerance, or on the user's fixed steps. Returns nothing where Newton's method fails. */
  solve(first: Mesh, start: readonly Source[]): Solved | undefined {
    const { joints, settings } = this.collocator;
    this.scales.forget();
    return settings.steps === undefined
      ? this.adaptive(first, start, settings.tolerance, false)
      : this.fixed(evenMesh(joints, settings.steps), start);
  }

  /** Just well enough to start from. */
  sketch(first: Mesh, start: readonly Source[]): Solved | undefined {
    this.scales.forget();
    return this.adaptive(first, start, ROUGH_TOLERANCE, true);
  }

  private fixed(mesh: Mesh, start: readonly Source[]): Solved | undefined {
    const solution = this.newton.solve(mesh, start, 1e-14, "final");
    if (!solution) return undefined;
    if (!(this.condition(solution) < SINGULAR)) throw this.collocator.failure(Outcome.Singular);
    return { spline: this.collocator.toSpline(solution.vector, true), mesh };
  }

  private adaptive(first: Mesh, start: readonly Source[], tolerance: number, rough: boolean): Solved | undefined {
    const { collocator, scales, newton } = this;
    const { plan, program } = collocator;
    const refiner = new Refiner(collocator, tolerance);
    const switches = plan.switches.length > 0 && !rough ? new Switches(collocator, tolerance) : undefined;
    const history: History = { error: Infinity, noisy: 0, singular: 0 };
    let mesh = first;
    let sources = start;
    newton.chatters = 0;
    let drafting = plan.gaussPoints >= FOR_TAILS;
    for (let round = 0, setbacks = 0; !rough || mesh.length <= ROUGH_PIECES; round++) {
      let coarse = newton.solve(mesh, sources, tolerance, "draft");
      if (coarse && switches) {
        coarse = this.settle(coarse, switches, tolerance);
        refiner.stops = [...collocator.joints.map(({ x }) => x), ...switches.places].sort((a, b) => a - b);
        mesh = collocator.mesh;
      }
      let stalls = 0;
      if (coarse && drafting) {
        if (round === 0) scales.findZeros(coarse.vector, coarse.magnitudes);
        const monitor = this.monitor(coarse);
        const resolved = monitor.worst <= WORTH_CHECKING * tolerance;
        if (resolved && rough) return { spline: collocator.toSpline(coarse.vector), mesh };
        stalls = resolved ? 0 : refiner.stallsWith(monitor);
        // A stall may be rounding, or an unknown that is zero, which only a check tells.
        if (!resolved && !(stalls > 0 && (monitor.worst < SMALL || stalls % 3 === 1))) {
          sources = program.problem.linear ? [] : [{ spline: collocator.toSpline(coarse.vector) }];
          mesh = refiner.next(monitor);
          continue;
        }
      }

      const fine = halved(mesh);
      const solution =
        coarse && newton.solve(fine, [{ spline: collocator.toSpline(coarse.vector) }], tolerance, "check");
      if (!solution) {
        if ((round === 0 && !coarse) || setbacks++ >= MAX_SETBACKS) return undefined;
        mesh = fine;
        continue;
      }
      const { error, condition } = this.check(solution, tolerance, history, stalls > 0 || round % 3 === 1);
      const smooth = error <= (plan.implicit ? Math.max(tolerance, ROUGH_TOLERANCE) : tolerance);
      const seams = smooth ? this.seams(solution, refiner.stops) : NO_SEAMS;
      const spline = collocator.toSpline(solution.vector, error <= tolerance);
      sources = [{ spline }];
      drafting &&= error > UNRESOLVED;
      if (error > tolerance) mesh = refiner.next(this.monitor(solution), error);
      else if (seams.worst > SEAM_MARGIN * tolerance) mesh = refiner.next(seams, seams.worst);
      else if (condition < SUSPECT || isSteady(condition / this.conditionOn(mesh, spline, solution)))
        return { spline, mesh, error: Math.max(error, Number.EPSILON) };
      else mesh = fine;
    }
    return undefined;
  }

  /** Moves the knots after the switches until the solution stays as it is. */
  private settle(first: MeshSolution, switches: Switches, tolerance: number): MeshSolution | undefined {
    const { collocator, scales, newton } = this;
    let solution: MeshSolution | undefined = first;
    switches.restart();
    for (let count = 0; solution && count < MAX_FOLLOWINGS; count++) {
      const spline = collocator.toSpline(solution.vector);
      const mesh = switches.follow(collocator.mesh, spline);
      if (!mesh) return solution;
      solution = newton.solve(mesh, [{ spline }], tolerance, "draft");
      if (!solution) break;
      const { worst } = this.monitor(solution);
      const change = scales.relative(solution.changes, scales.sizes(solution.magnitudes));
      if (change <= Math.max(0.1 * tolerance, 1e-14) || (worst > WORTH_CHECKING * tolerance && change <= worst))
        return solution;
    }
    return undefined;
  }

  /**
   * The error of the mesh whose halves a solution is on, and the condition number if that error passes.
   * Throws where the problem is singular, or where rounding keeps the tolerance out of reach.
   */
  private check(solution: MeshSolution, tolerance: number, history: History, due: boolean): Verdict {
    const { collocator, scales } = this;
    const { vector, magnitudes, changes } = solution;
    let error = scales.relative(changes, scales.sizes(magnitudes, changes));
    const stalled = error > tolerance && (error > 0.25 * history.error || (due && history.error === Infinity));
    const condition = this.condition(solution);
    history.singular = condition < SINGULAR ? 0 : history.singular + 1;
    if (history.singular >= (error <= tolerance ? 1 : 2)) throw collocator.failure(Outcome.Singular);

    if ((stalled && (error < SMALL || due)) || condition * Number.EPSILON > tolerance || scales.hasZeros) {
      const heard = scales.listen(vector, magnitudes);
      if (!(condition < SWAMPED)) scales.forget();
      const sizes = scales.sizes(magnitudes, changes);
      const noise = scales.relative(heard, sizes);
      error = scales.relative(changes, sizes);
      const onlyNoise = history.singular === 0 && scales.relative(changes, sizes, true) <= tolerance;
      if (onlyNoise && (error > tolerance ? ++history.noisy >= 2 : noise > NOISE_MARGIN * tolerance))
        throw outOfReach(Math.max(error, noise), tolerance);
    }
    history.error = error;
    return { error, condition };
  }

  /** What each piece may have missed beside its ends, apart from the stops, where a jump is expected. */
  private seams({ vector }: MeshSolution, stops: readonly number[]): Monitor {
    const { collocator } = this;
    const { mesh, plan, program } = collocator;
    const { misses, leaps } = collocator.seams(vector);
    const tails = [0];
    let worst = 0;
    for (let i = 1, j = 1; i < misses.length; i++) {
      const expected = mesh[i] === stops[j] && j++ > 0;
      tails.push(expected ? 0 : misses[i]);
      tails[i - 1] = Math.max(tails[i - 1], tails[i]);
      worst = Math.max(worst, tails[i]);
      if (expected || !plan.implicit || leaps[i] < LEAP) continue;
      const place = `${program.variable} = ${Number(mesh[i].toPrecision(8))}`;
      throw new SplinodeError(
        "no-convergence",
        `The equations allow several values of the highest derivative, and the solution jumps between them near ${place}. Solve them for it, or give a \`guess\`.`,
        { x: mesh[i] },
      );
    }
    return { tails, worst };
  }

  private monitor({ vector, magnitudes }: MeshSolution): Monitor {
    const { collocator } = this;
    collocator.setSizes(this.scales.sizes(magnitudes));
    const monitor = collocator.monitor(vector);
    const digits = Math.log(Math.min(1, monitor.worst)) / Math.log(collocator.settings.tolerance);
    collocator.fraction = Math.max(collocator.fraction, Math.min(1, digits));
    return monitor;
  }

  private conditionOn(mesh: Mesh, spline: Spline, solution: MeshSolution): number {
    const { collocator } = this;
    const [vector, spare] = collocator.setMesh(mesh, 2);
    collocator.project({ spline }, vector);
    return collocator.factorize(vector) === Outcome.Done ? this.condition({ ...solution, spare }) : 0;
  }

  private condition({ magnitudes, spare }: MeshSolution): number {
    const { collocator } = this;
    collocator.setSizes(this.scales.sizes(magnitudes));
    return collocator.engine.core.conditionNumber(collocator.frame, spare);
  }
}
