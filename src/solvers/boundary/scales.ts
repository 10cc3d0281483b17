/** What an error is relative to: each derivative of each unknown has its own size, so that units do not matter. */
import { absoluteTolerances } from "../settings.js";
import type { Collocator } from "./collocator.js";

/** A change within this many times the measured noise is noise. */
export const NOISE_MARGIN = 8;
/** A group within this many times its noise is zero, as a load on a line of symmetry leaves it. */
const ZERO_MARGIN = 100;

export class Scales {
  /** How far rounding moves each group. It is measured only once something stalls. */
  noise: number[];
  private readonly floors: number[];

  constructor(private readonly collocator: Collocator) {
    const { plan, program, settings, length } = collocator;
    const absolute =
      settings.absoluteTolerance === undefined ? undefined : absoluteTolerances(program, settings.absoluteTolerance);
    this.floors = plan.groups.map(
      ({ unknown, derivative }) =>
        (absolute ? absolute[unknown] / settings.tolerance / length ** derivative : 0) + 1e-290,
    );
    this.noise = plan.groups.map(() => 0);
  }

  /** From magnitudes. A derivative is no smaller than it takes to change the one below it over the interval. */
  sizes(magnitudes: readonly number[], others = magnitudes): number[] {
    const { plan, length } = this.collocator;
    let below = 0;
    return plan.groups.map(({ derivative }, g) => {
      below = Math.max(magnitudes[g], others[g], this.floors[g], derivative > 0 ? below / length : 0);
      return below;
    });
  }

  /** The largest relative change. With `pastNoise`, only what exceeds the noise counts. */
  relative(changes: readonly number[], sizes: readonly number[], pastNoise = false): number {
    let most = 0;
    for (let g = 0; g < sizes.length; g++)
      most = Math.max(most, (changes[g] - (pastNoise ? NOISE_MARGIN * this.noise[g] : 0)) / sizes[g]);
    return most;
  }

  /** Measures the noise, and stops asking a relative error of any group that is nothing else. */
  listen(vector: number, magnitudes: readonly number[]): void {
    this.noise = this.collocator.noise(vector);
    this.noise.forEach((noise, g) => {
      if (magnitudes[g] <= ZERO_MARGIN * noise)
        this.floors[g] = Math.max(this.floors[g], (ZERO_MARGIN * noise) / this.collocator.settings.tolerance);
    });
  }
}
