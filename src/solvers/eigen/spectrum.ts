/** The eigenvalues of one mesh that are nearest to a point. */
import { Outcome } from "../../../assembly/boundary/layout";
import type { Complex } from "../../api/values.js";
import { checkMemory } from "../../engine/engine.js";
import type { Collocator } from "../boundary/collocator.js";
import type { Mesh } from "../boundary/mesh.js";
import { Arnoldi, type RitzPair } from "./arnoldi.js";
import { complex, distance, magnitude, over, plus } from "./dense.js";
import { type Operator, shiftedInverse } from "./operator.js";

export interface Spectrum {
  readonly operator: Operator;
  /** Nearest first: those asked for, with their vectors, and then rough values of some more. */
  readonly values: readonly Complex[];
  readonly vectors: readonly Float64Array[];
  readonly converged: boolean;
}

/**
 * The nearest eigenvalue's distance from the shift, as a share of a farther one's. Below TOO_CLOSE it swamps the
 * others in rounding. A shift that had to move is too far out above TOO_FAR, where it parts the values poorly.
 */
const TOO_CLOSE = 1e-7;
const TOO_FAR = 0.03;
const MAX_MOVES = 30;
/** Values this close, relative to their distance from the shift, may be copies of one. */
const REPEATED = 1e-6;

export class Search {
  private block = 2;
  /** How far the shift is from `near`. */
  private offset: number;
  private readonly movable: boolean;
  private rankTested = false;

  /** An `offset` that is given is kept. */
  constructor(
    private readonly collocator: Collocator,
    readonly near: Complex,
    readonly count: number,
    private readonly accuracy: number,
    offset?: number,
  ) {
    this.offset = offset ?? 0;
    this.movable = offset === undefined;
  }

  /** Below `near`, where a positive spectrum has nothing. */
  get shift(): Complex {
    return plus(this.near, complex(-this.offset));
  }

  on(mesh: Mesh): Spectrum {
    const { collocator, count } = this;
    const { states } = collocator.plan;
    let searching = false;
    for (let moves = 0; moves < MAX_MOVES; moves++) {
      const operator = shiftedInverse(collocator, mesh, this.shift);
      if (!operator) {
        this.offset = 1.37 * this.offset || 1e-3 * magnitude(this.near) || 1;
        searching = true;
        continue;
      }
      const arnoldi = new Arnoldi(operator, this.block);
      const fullRank = arnoldi.extend(count + this.block + (this.movable ? Math.min(states, 8) + 4 : 2));
      const pairs = arnoldi.ritzPairs();
      if (this.movable && pairs.length > 0) {
        const nearest = 1 / magnitude(pairs[0].value);
        const ratio = nearest * magnitude(pairs[Math.min(states, 8, pairs.length - 1)].value);
        // A shift on an eigenvalue to the last digit looks like an operator of low rank. Only moving it tells.
        if (!fullRank && !this.rankTested) {
          this.rankTested = true;
          const further = shiftedInverse(collocator, mesh, plus(this.near, complex(-1e8 * nearest)));
          const other = further && new Arnoldi(further, this.block);
          other?.extend(pairs.length + 1);
          if (other && other.steps > pairs.length) [this.offset, searching] = [1e8 * nearest, true];
          continue;
        }
        if (ratio < TOO_CLOSE || (searching && fullRank && ratio > TOO_FAR)) {
          this.offset =
            ratio < TOO_CLOSE ? Math.max(nearest, this.offset) * Math.min(1e8, 1e-3 / ratio) : 0.01 * this.offset;
          searching = true;
          continue;
        }
      }
      searching = false;
      const spectrum = this.converge(operator, arnoldi, pairs);
      const { values } = spectrum;
      const copies = (value: Complex): number =>
        values.filter((other) => distance(value, other) <= REPEATED * distance(value, this.shift)).length;
      if (this.block >= Math.min(states, count) || values.slice(0, count).every((value) => copies(value) < this.block))
        return spectrum;
      this.block *= 2;
    }
    throw collocator.failure(Outcome.Singular);
  }

  /** Goes on until every value has converged in a disc about the shift that covers those wanted. */
  private converge(operator: Operator, arnoldi: Arnoldi, first: RitzPair[]): Spectrum {
    const { count, near, shift } = this;
    const most = 4 * count + 20 * this.block + 60;
    for (let pairs = first, exhausted = false; ; pairs = arnoldi.ritzPairs()) {
      const found = pairs
        .filter(({ value }) => magnitude(value) > 1e-14 * magnitude(pairs[0].value))
        .map((pair) => ({ pair, value: plus(shift, over(complex(1), pair.value)) }))
        .sort((a, b) => distance(a.value, near) - distance(b.value, near));
      const radius = found.length >= count ? distance(found[count - 1].value, near) + this.offset : Infinity;
      const settled = ({ pair, value }: (typeof found)[number]): boolean =>
        distance(value, shift) > radius * (1 + 1e-9) ||
        pair.residual() <=
          Math.max(this.accuracy, (Number.EPSILON * magnitude(pairs[0].value)) / magnitude(pair.value));
      const converged = exhausted || found.toReversed().every(settled);
      if ((converged && found.length >= count) || exhausted || arnoldi.steps >= most) {
        return {
          operator,
          converged,
          values: found.map(({ value }) => value),
          vectors: found.slice(0, count).map(({ pair }) => pair.vector()),
        };
      }
      const steps = Math.ceil(1.35 * arnoldi.steps) + this.block;
      checkMemory(2 * steps * operator.size, "Ask for fewer eigenvalues at a time.");
      exhausted = !arnoldi.extend(steps);
    }
  }
}
