/**
 * The band Arnoldi process: an orthonormal basis of a Krylov space that is started from several vectors, since one
 * alone would show a repeated eigenvalue only once.
 */
import type { Complex } from "../../api/values.js";
import { complex, eigenpairs, magnitude, plus, times } from "./dense.js";

/** Vectors are real arrays. In a complex space, `timesI` says how they are multiplied by i. */
export interface Space {
  readonly size: number;
  readonly apply: (vector: Float64Array) => Float64Array;
  readonly timesI?: (vector: Float64Array) => Float64Array;
}

export interface RitzPair {
  readonly value: Complex;
  /** The norm of the residual, relative to the value. */
  readonly residual: () => number;
  readonly vector: () => Float64Array;
}

/** What is left of a vector after orthogonalising, below which it adds no direction. */
const DEPENDENT = 1e-13;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

export class Arnoldi {
  /** Each basis vector, with i times it in a complex space. */
  private readonly basis: (readonly [Float64Array, Float64Array?])[] = [];
  /** Column j holds the operator's result on basis vector j, in the basis. */
  private readonly columns: Complex[][] = [];
  private seed = 1;

  constructor(
    private readonly space: Space,
    block: number,
  ) {
    for (let k = 0; k < block; k++) this.addRandom();
  }

  get steps(): number {
    return this.columns.length;
  }

  /** Takes steps until there are so many. False if the operator's range ran out first. */
  extend(steps: number): boolean {
    while (this.steps < steps) {
      if (this.steps === this.basis.length) this.addRandom();
      if (this.steps === this.basis.length) return false;
      this.columns.push(this.absorb(this.space.apply(this.basis[this.steps][0])));
    }
    return true;
  }

  /** Largest first. */
  ritzPairs(): RitzPair[] {
    const { steps, columns, basis, space } = this;
    const entry = (row: number, column: number): Complex => columns[column][row] ?? complex(0);
    const pairs = eigenpairs(steps, entry).sort((a, b) => magnitude(b.value) - magnitude(a.value));
    return pairs.map(({ value, vector: compute }) => {
      let known: Complex[] | undefined;
      const weights = (): Complex[] => (known ??= compute());
      const beyond = (row: number): number =>
        magnitude(weights().reduce((sum, weight, j) => plus(sum, times(entry(row, j), weight)), complex(0)));
      const vector = (): Float64Array => {
        // In a real space, the phase is removed. The two vectors of a conjugate pair then give re + im and re - im.
        const largest = weights().reduce((a, b) => (magnitude(b) > magnitude(a) ? b : a));
        const sum = new Float64Array(space.size);
        weights().forEach((weight, j) => {
          const { re, im } = times(weight, complex(largest.re, -largest.im));
          addScaled(sum, re, basis[j][0]);
          addScaled(sum, im, basis[j][1] ?? basis[j][0]);
        });
        return sum;
      };
      return {
        value,
        vector,
        residual: () => Math.hypot(...basis.slice(steps).map((_, k) => beyond(steps + k))) / magnitude(value),
      };
    });
  }

  /** The operator is applied first, so that the basis stays within its range: functions that meet the conditions. */
  private addRandom(): void {
    const noise = new Float64Array(this.space.size).map(() => {
      this.seed = (this.seed * 48271) % 2147483647;
      return this.seed / 2147483647 - 0.5;
    });
    this.absorb(this.space.apply(noise));
  }

  /** Returns a vector's coordinates, and adds what is new in it to the basis. Two passes keep that orthogonal. */
  private absorb(vector: Float64Array): Complex[] {
    const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const rest = vector.map((value) => value / (largest || 1));
    const before = Math.sqrt(dot(rest, rest));
    const coordinates = this.basis.map(() => complex(0));
    for (let pass = 0; pass < 2; pass++) {
      this.basis.forEach(([real, imaginary], i) => {
        const share = complex(dot(real, rest), imaginary ? dot(imaginary, rest) : 0);
        addScaled(rest, -share.re, real);
        if (imaginary) addScaled(rest, -share.im, imaginary);
        coordinates[i] = plus(coordinates[i], share, largest);
      });
    }
    const norm = Math.sqrt(dot(rest, rest));
    if (!(norm > DEPENDENT * before)) return coordinates;
    const unit = rest.map((value) => value / norm);
    this.basis.push([unit, this.space.timesI?.(unit)]);
    return [...coordinates, complex(norm * largest)];
  }
}
