/**
 * Eigenvalues in two stages. The first finds where they are, with one shift, and confirms them on a halved mesh. The
 * second takes each to the tolerance with a shift of its own, as far values lose digits to near ones.
 */
import type { Complex } from "../../api/values.js";
import type { Context } from "../../engine/sampler.js";
import { plural, SplinodeError } from "../../errors.js";
import type { Result } from "../../solution/solution.js";
import type { Spline } from "../../solution/spline.js";
import { outOfReach } from "../boundary/adapt.js";
import { Collocator } from "../boundary/collocator.js";
import { evenMesh, halved, type Mesh } from "../boundary/mesh.js";
import { Refiner } from "../boundary/refiner.js";
import { Scales } from "../boundary/scales.js";
import { resultOf } from "../boundary/solve.js";
import type { Settings } from "../settings.js";
import { complex, distance, magnitude, plus } from "./dense.js";
import { normalised } from "./modes.js";
import { Search, type Spectrum } from "./spectrum.js";

const FIRST_PIECES = 4;
/** The first stage's accuracy, relative to a value's distance from the shift. */
const LOCATING = 1e-6;
/** Values closer than this, on that scale, are taken further together. */
const CLUSTER = 1e-4;
/** The second stage's shift is this share of the way to the next cluster. */
const POLISHING_OFFSET = 0.01;
/** Rounding moves a value by about this share of the gap to the next, so zero is known to that and no better. */
const ROUNDING = 1e-13;
/** Meshes in a row that resolve the modes and yet disagree on the values, before that is put down to rounding. */
const MAX_STALLS = 2;
/** An unknown that takes no part in a mode is weighed as at least this share of the others. */
const IDLE = 1e-6;

interface Confirmed extends Spectrum {
  /** Before its last halving. */
  readonly mesh: Mesh;
  readonly error?: number;
}

/** The worst mismatch between each value and the nearest one on the other mesh that is not yet taken. */
function mismatch(fine: readonly Complex[], coarse: readonly Complex[], scaleOf: (value: Complex) => number): number {
  const free = [...coarse];
  return fine.reduce((worst, value) => {
    const other = free.sort((a, b) => distance(b, value) - distance(a, value)).pop();
    return Math.max(worst, other ? distance(other, value) / scaleOf(value) : 1);
  }, 0);
}

class EigenSolver {
  private readonly scales: Scales;

  constructor(readonly collocator: Collocator) {
    this.scales = new Scales(collocator);
    collocator.setSizes([]);
  }

  /** Refines until the values agree with those of the halved mesh, and the modes are resolved there. */
  confirm(search: Search, first: Mesh, tolerance: number, scaleOf: (value: Complex) => number): Confirmed {
    const { collocator } = this;
    const { count } = search;
    const refiner = new Refiner(collocator, tolerance);
    const fixed = collocator.settings.steps !== undefined;
    for (let mesh = first, stalls = 0; ; ) {
      const coarse = search.on(mesh);
      const fine = fixed ? coarse : search.on(halved(mesh));
      if (fine.vectors.length < count && (fixed || fine.values.length <= coarse.values.length)) {
        const found = `${fixed ? "This mesh has" : "The problem has"} only ${plural(fine.values.length, "eigenvalue")}`;
        throw new SplinodeError("invalid-option", `${found}, and \`count\` is ${count}.`);
      }
      const monitor = this.monitor(fine);
      const tail = fixed ? 0 : monitor.reduce((most, value) => Math.max(most, value));
      if (tail <= tolerance && !fine.converged) {
        throw new SplinodeError(
          "no-convergence",
          "The eigenvalues are too crowded, as seen from `near`, to be told apart. Move `near` closer to those you want.",
        );
      }
      if (fixed) return { ...fine, mesh };
      const drift = fine.vectors.length < count ? 1 : mismatch(fine.values.slice(0, count), coarse.values, scaleOf);
      const error = Math.max(drift, tail);
      if (error <= tolerance) return { ...fine, mesh, error: Math.max(error, Number.EPSILON) };
      if (tail < 1e-3 * Math.min(drift, 1e-8) && ++stalls > MAX_STALLS)
        throw outOfReach(drift, collocator.settings.tolerance);
      mesh = refiner.next({ tails: monitor, worst: tail }, error);
    }
  }

  private monitor({ operator, vectors }: Spectrum): number[] {
    const { collocator, scales } = this;
    let monitor = collocator.mesh.slice(1).map(() => 0);
    for (const vector of vectors) {
      const address = operator.load(vector);
      const magnitudes = collocator.measure(address);
      const largest = Math.max(
        ...collocator.plan.groups.map(({ derivative, unknown }, g) =>
          derivative === 0 && collocator.program.unknowns[unknown].role === "unknown" ? magnitudes[g] : 0,
        ),
      );
      const idle = collocator.plan.groups.map(({ derivative }, g) =>
        derivative === 0 && magnitudes[g] < 1e-9 * largest ? IDLE * largest : 0,
      );
      collocator.setSizes(scales.sizes(magnitudes, idle));
      monitor = collocator.monitor(address).tails.map((tail, i) => Math.max(tail, monitor[i]));
    }
    return monitor;
  }
}

export interface Eigenvalue {
  readonly value: Complex;
  readonly result: Result;
}

/** Nearest first. Returns nothing if the program is real and some of the values are not. */
export function solveEigen(context: Context, given: Settings, near: Complex, count: number): Eigenvalue[] | undefined {
  // A shift is nearly singular by design, which leaves the Q recurrence no digits to spare.
  const settings: Settings = { ...given, elimination: given.elimination === "auto" ? "pivoted" : given.elimination };
  const collocator = new Collocator(context, settings);
  const { program, joints } = collocator;
  const solver = new EigenSolver(collocator);
  const search = new Search(collocator, near, count, 0.01 * LOCATING);
  const reach = (value: Complex): number => distance(value, search.shift);
  const located = solver.confirm(
    search,
    evenMesh(joints, settings.steps ?? FIRST_PIECES + count),
    LOCATING,
    (value) => reach(value) + 1e-6 * magnitude(value),
  );

  const found: Eigenvalue[] = [];
  const pending = new Set(located.values.slice(0, count));
  for (const first of pending) {
    const near = (value: Complex): boolean =>
      distance(value, first) <= CLUSTER * reach(first) + 1e-9 * magnitude(first);
    const cluster = located.values.filter((value, k) => near(value) && (pending.delete(value) || k >= count));
    const centre = cluster.reduce((sum, value) => plus(sum, value, 1 / cluster.length), complex(0));
    const gap = Math.min(
      ...located.values.filter((value) => !near(value)).map((value) => distance(value, centre)),
      located.values.length > cluster.length ? Infinity : reach(first) + magnitude(first),
    );
    if (!program.complex && !near(complex(first.re))) return undefined;

    const polish = new Search(
      collocator,
      program.complex ? centre : complex(centre.re),
      cluster.length,
      Math.max(0.01 * settings.tolerance, 1e-15),
      POLISHING_OFFSET * gap,
    );
    const scaleOf = (value: Complex): number => magnitude(value) + (ROUNDING * gap) / settings.tolerance;
    const { values, vectors, operator, error } = solver.confirm(polish, located.mesh, settings.tolerance, scaleOf);
    const modes: Spline[] = [];
    for (const [k, vector] of vectors.entries()) {
      const same = (value: Complex): boolean => distance(value, values[k]) <= 10 * ROUNDING * (gap + magnitude(value));
      if (!program.complex && Math.abs(values[k].im) > settings.tolerance * scaleOf(values[k])) return undefined;
      modes.push(
        normalised(
          program,
          collocator.toSpline(operator.load(vector)),
          modes.filter((_, j) => same(values[j])),
        ),
      );
      const [re, im] = [values[k].re, program.complex ? values[k].im : 0].map((part) =>
        Math.abs(part) <= ROUNDING * gap ? 0 : part,
      );
      const result = resultOf(collocator, { spline: modes[k], error });
      const constants = context.binding.constants.slice();
      constants.set(program.complex ? [re, im] : [re], constants.length - (program.complex ? 2 : 1));
      found.push({ value: complex(re, im), result: { ...result, binding: { ...context.binding, constants } } });
    }
    collocator.fraction = Math.min(1, found.length / count);
  }
  // Of two values equally near, such as a conjugate pair, the upper or the greater comes first.
  const order = (a: Complex, b: Complex): number => {
    const [slack, farther] = [1e-9 * distance(a, b), distance(a, near) - distance(b, near)];
    return Math.abs(farther) > slack ? farther : Math.abs(a.im - b.im) > slack ? b.im - a.im : b.re - a.re;
  };
  return found.sort((a, b) => order(a.value, b.value)).slice(0, count);
}
