/** Chooses each next mesh from the last one's error and monitor, and tells when more refining is of no use. */
import { SplinodeError } from "../../errors.js";
import { equidistributed, type Mesh, narrowest } from "./mesh.js";
import type { Joint } from "./skeleton.js";

/** The next mesh aims at this share of the tolerance. */
const SAFETY = 0.2;
/** Above this error the monitor's scale means little, and the pieces at most double. */
const UNRESOLVED = 1e-2;
const MAX_ROUNDS = 80;
/** The shortest piece, in roundings of its place and as a share of the interval. */
const RESOLUTION = 200 * Number.EPSILON;
const SHORTEST = 1e-40;

export class Refiner {
  private rounds = 0;
  private best = Infinity;
  private shortest = Infinity;

  constructor(
    private readonly joints: readonly Joint[],
    private readonly gaussPoints: number,
    private readonly tolerance: number,
  ) {}

  /**
   * `fine` is a halved mesh, `monitor` its pieces' tails, and `error` that of the mesh before halving. The worst
   * piece is taken to have made that error, and the others theirs in proportion, each as h^(k+1).
   */
  next(fine: Mesh, monitor: readonly number[], error: number, variable: string): Mesh {
    const worst = monitor.reduce((most, tail) => Math.max(most, tail), 0);
    const excess = Math.min(error, 1) / (SAFETY * this.tolerance);
    const demand = monitor.map((tail) =>
      Math.max(0.125, 0.5 * (excess * (worst > 0 ? tail / worst : 1)) ** (1 / (this.gaussPoints + 1))),
    );

    const { x, length } = narrowest(this.joints, fine);
    const interval = fine[fine.length - 1] - fine[0];
    if (++this.rounds > MAX_ROUNDS || length < Math.max(RESOLUTION * Math.abs(x), SHORTEST * interval)) {
      const cause =
        "The solution or one of its derivatives may be unbounded there. Keep the interval away from that point, or loosen `tolerance`.";
      throw new SplinodeError(
        "no-convergence",
        `The mesh keeps shrinking near ${variable} = ${Number(x.toPrecision(8))}, with the error at ${error.toPrecision(2)}. ${cause}`,
        { x },
      );
    }
    // Moving knots about may be enough. Where it neither lowers the error nor closes in on something, add more.
    const progress = error < 0.25 * this.best || length < 0.25 * this.shortest;
    this.best = Math.min(this.best, error);
    this.shortest = Math.min(this.shortest, length);
    const pieces = monitor.length / 2;
    const total = demand.reduce((sum, share) => sum + share);
    const allowed = Math.min(
      Math.max(total, progress ? 0 : 1.5 * pieces),
      Math.max(8, (error > UNRESOLVED ? 2 : 8) * pieces),
    );
    return equidistributed(
      this.joints,
      fine,
      demand.map((share) => (share * allowed) / total),
    );
  }
}
