/** Refines the mesh until the solution on it agrees with the one on its halves. */
import { Outcome } from "../../../assembly/boundary/layout";
import { SplinodeError } from "../../errors.js";
import type { Spline } from "../../solution/spline.js";
import type { Collocator, Source } from "./collocator.js";
import { halved, type Mesh } from "./mesh.js";
import { type MeshSolution, Newton } from "./newton.js";
import { Refiner } from "./refiner.js";
import { NOISE_MARGIN, Scales } from "./scales.js";

export interface Solved {
  readonly spline: Spline;
  /** The mesh before its last halving. */
  readonly mesh: Mesh;
  readonly error?: number;
}

/** A condition number past which the system is singular to working precision. */
const SINGULAR = 1e-4 / Number.EPSILON;
/**
 * A problem at an eigenvalue has a discrete system whose condition is the reciprocal of the discretisation error.
 * So one past SUSPECT is watched over one more halving, and must not grow by DRIFT.
 */
const SUSPECT = 1e3;
const DRIFT = 12;
/** Failures of Newton's method on later meshes that are met by halving. */
const MAX_SETBACKS = 2;

export function outOfReach(achieved: number, tolerance: number): SplinodeError {
  const advice = "Loosen `tolerance`, or give an `absoluteTolerance` to an unknown that is nearly zero.";
  return new SplinodeError(
    "no-convergence",
    `Rounding keeps the error near ${achieved.toPrecision(2)}, so the tolerance of ${tolerance} cannot be met. ${advice}`,
  );
}

export class MeshSolver {
  private readonly scales: Scales;
  private readonly newton: Newton;

  constructor(private readonly collocator: Collocator) {
    this.scales = new Scales(collocator);
    this.newton = new Newton(collocator, this.scales);
  }

  /** On the mesh as it is. */
  fixed(mesh: Mesh, start: readonly Source[]): Solved | undefined {
    const solution = this.newton.solve(mesh, start, 1e-14, true);
    if (!solution) return undefined;
    if (!(this.condition(solution) < SINGULAR)) throw this.collocator.failure(Outcome.Singular);
    return { spline: this.collocator.toSpline(solution.vector, true), mesh };
  }

  /** Returns nothing where Newton's method fails, or the mesh passes `maxPieces`. */
  adaptive(first: Mesh, start: readonly Source[], tolerance: number, maxPieces = Infinity): Solved | undefined {
    const { collocator, scales, newton } = this;
    const refiner = new Refiner(collocator.joints, collocator.plan.gaussPoints, tolerance);
    let mesh = first;
    let sources = start;
    let previous = Infinity;
    let [setbacks, stalls, singularRounds, watched] = [0, 0, 0, 0];
    for (let round = 0; mesh.length <= maxPieces; round++) {
      const fine = halved(mesh);
      const coarse = newton.solve(mesh, sources, tolerance);
      const solution = coarse && newton.solve(fine, [{ spline: collocator.toSpline(coarse.vector) }], tolerance);
      if (!solution) {
        if ((round === 0 && !coarse) || setbacks++ >= MAX_SETBACKS) return undefined;
        mesh = fine;
        continue;
      }
      const { vector, magnitudes, changes } = solution;
      const estimate = (): number => scales.relative(changes, scales.sizes(magnitudes, changes));
      let error = estimate();
      const stalled = error > tolerance && error > 0.25 * previous;
      const condition = error <= tolerance || stalled ? this.condition(solution) : 0;
      singularRounds = condition < SINGULAR ? 0 : singularRounds + 1;
      if (singularRounds >= (error <= tolerance ? 1 : 2)) throw collocator.failure(Outcome.Singular);

      if ((stalled && (error < 1e-5 || round % 3 === 1)) || condition * Number.EPSILON > tolerance) {
        scales.listen(vector, magnitudes);
        error = estimate();
        const sizes = scales.sizes(magnitudes, changes);
        const noise = scales.relative(scales.noise, sizes);
        const onlyNoise = scales.relative(changes, sizes, true) <= tolerance;
        if (
          onlyNoise &&
          singularRounds === 0 &&
          (error > tolerance ? ++stalls >= 2 : noise > NOISE_MARGIN * tolerance)
        ) {
          throw outOfReach(Math.max(error, noise), tolerance);
        }
      }
      const spline = collocator.toSpline(vector);
      sources = [{ spline }];
      if (error <= tolerance) {
        if (condition < Math.max(SUSPECT, DRIFT * watched))
          return { spline, mesh, error: Math.max(error, Number.EPSILON) };
        watched = condition;
        mesh = fine;
        continue;
      }
      collocator.fraction = Math.max(
        collocator.fraction,
        Math.log(Math.min(1, error)) / Math.log(collocator.settings.tolerance),
      );
      collocator.setSizes(scales.sizes(magnitudes, changes));
      mesh = refiner.next(fine, collocator.tails(vector), error, collocator.program.variable);
      previous = error;
    }
    return undefined;
  }

  private condition({ magnitudes, spare }: MeshSolution): number {
    const { collocator } = this;
    collocator.setSizes(this.scales.sizes(magnitudes));
    return collocator.engine.core.conditionNumber(collocator.frame, spare);
  }
}
