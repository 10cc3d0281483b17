/** Solves the collocation equations on one mesh. */
import { Outcome } from "../../../assembly/boundary/layout";
import type { Collocator, Source } from "./collocator.js";
import type { Mesh } from "./mesh.js";
import type { Scales } from "./scales.js";

export interface MeshSolution {
  /** The addresses of the solution and of a vector that is free for other use. */
  readonly vector: number;
  readonly spare: number;
  /** Of each group: the solution's magnitude, and how far it is from where it started. */
  readonly magnitudes: number[];
  readonly changes: number[];
}

const MAX_ITERATIONS = 60;
const LEAST_DAMPING = 1e-6;
/** At this contraction or better, the factors are good for another step. */
const REUSE = 0.02;
/** Iterative refinement of a linear solve ends at this relative change. */
const REFINED = 1e-13;
const MAX_REFINEMENTS = 5;

export class Newton {
  /** The magnitudes of the latest solution, on any mesh. */
  private magnitudes: number[];

  constructor(
    private readonly collocator: Collocator,
    private readonly scales: Scales,
  ) {
    this.magnitudes = collocator.plan.groups.map(() => 0);
  }

  /**
   * Returns nothing where Newton's method fails. A linear problem takes one step, unless it is to be `refined`: the
   * next mesh starts from its result, and so corrects its rounding too.
   */
  solve(mesh: Mesh, start: readonly Source[], tolerance: number, refined = false): MeshSolution | undefined {
    const { collocator } = this;
    const { linear } = collocator.program.problem;
    const vectors = collocator.setMesh(mesh, linear ? 2 : 5);
    for (const source of start) collocator.project(source, vectors[0]);
    const solution = linear ? this.solveLinear(vectors, refined) : this.iterate(vectors, tolerance);
    if (solution) this.magnitudes = solution.magnitudes;
    return solution;
  }

  private solveLinear([vector, step]: number[], refined: boolean): MeshSolution {
    const { collocator, scales } = this;
    let { magnitudes } = this;
    for (let round = 0, stale = true; ; round++) {
      collocator.setSizes(scales.sizes(magnitudes));
      const outcome = (stale && collocator.factorize(vector)) || collocator.correct(vector, step);
      if (outcome !== Outcome.Done) throw collocator.failure(outcome);
      collocator.combine(vector, vector, 1, step);
      magnitudes = collocator.measure(vector);
      if (!magnitudes.every(Number.isFinite)) throw collocator.failure(Outcome.Singular);
      const changes = collocator.measure(step);
      const change = scales.relative(changes, scales.sizes(magnitudes));
      if (!refined || change <= REFINED || round === MAX_REFINEMENTS)
        return { vector, spare: step, magnitudes, changes };
      // The first pivots were chosen before the sizes were known.
      stale = round === 1 && change > 1e-8;
    }
  }

  /**
   * Damped Newton with the natural monotonicity test: a step is good if the next correction, with the same factors,
   * is smaller. That does not depend on how the equations are scaled.
   */
  private iterate(vectors: number[], tolerance: number): MeshSolution | undefined {
    const { collocator, scales } = this;
    let [vector, step, trial, next] = vectors;
    const origin = vectors[4];
    collocator.combine(origin, vector, 0, vector);
    let magnitudes = collocator.measure(vector);
    let damping = 1;
    let fresh = true;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (fresh) {
        collocator.setSizes(scales.sizes(magnitudes));
        if (collocator.factorize(vector) !== Outcome.Done || collocator.correct(vector, step) !== Outcome.Done)
          return undefined;
      }
      const lengths = collocator.measure(step);
      let sizes = scales.sizes(magnitudes, lengths);
      let length = scales.relative(lengths, sizes, true);
      if (!Number.isFinite(length)) return undefined;

      let remainder = Infinity;
      for (let listened = false; ; ) {
        collocator.combine(trial, vector, damping, step);
        const remainders = collocator.correct(trial, next) === Outcome.Done ? collocator.measure(next) : undefined;
        remainder = remainders ? scales.relative(remainders, sizes, true) : NaN;
        if (remainder <= (1 - 0.25 * damping) * length || remainder <= 4 * Number.EPSILON || !fresh) break;
        if (!listened && remainders && damping === 1 && remainder < 100 * length && (length < 1e-4 || iteration > 0)) {
          // The step may be as good as rounding allows.
          listened = true;
          scales.listen(vector, magnitudes);
          sizes = scales.sizes(magnitudes, lengths);
          length = scales.relative(lengths, sizes, true);
          continue;
        }
        // Were the equations quadratic, the remainder would be (1 - damping) length + bend damping^2.
        const bend = (remainder - (1 - damping) * length) / damping ** 2;
        damping = Math.max(0.1 * damping, Math.min(0.5 * damping, (0.5 * length) / bend || 0));
        if (damping < LEAST_DAMPING) return undefined;
      }
      if (!fresh && !(remainder <= Math.max(0.25 * length, 4 * Number.EPSILON))) {
        fresh = true;
        continue;
      }
      [vector, trial, step, next] = [trial, vector, next, step];
      magnitudes = collocator.measure(vector);
      const contracts = damping === 1 && remainder <= Math.max(0.1 * length, 4 * Number.EPSILON);
      // Sizes that shrink with the step, as on the way to a zero solution, must not pass for convergence.
      if (
        contracts &&
        scales.relative(collocator.measure(step), scales.sizes(magnitudes), true) <=
          Math.max(tolerance, 8 * Number.EPSILON)
      ) {
        collocator.combine(vector, vector, 1, step);
        collocator.combine(origin, origin, -1, vector);
        return { vector, spare: step, magnitudes, changes: collocator.measure(origin) };
      }
      fresh = damping < 1 || remainder > REUSE * length;
      damping = Math.min(1, remainder <= (1 - 0.5 * damping) * length ? 4 * damping : damping);
    }
    return undefined;
  }
}
