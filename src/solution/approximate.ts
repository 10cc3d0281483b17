/**
 * A spline for any function that can be sampled: a user's JavaScript function, a guess, a definition on a solution.
 * Intervals are bisected until a Chebyshev interpolant fits, and then merged while it still does, which leaves one
 * knot on each jump or kink.
 */
import { SplinodeError } from "../errors.js";
import { Spline } from "./spline.js";

const DEGREE = 16;
const POINTS = DEGREE + 1;
/** Of the function's largest value. */
const ACCURACY = 4e-15;
/** Bisections allowed for each piece that was given, and besides. */
const SPLITS_PER_PIECE = 20;
const SPLITS = 20_000;

export interface Sampled {
  /** For messages. */
  readonly label: string;
  readonly width: number;
  /** The values at each point in turn. */
  readonly sample: (points: Float64Array) => Float64Array;
  /** The rounding error of those values, if it is known. */
  readonly noise?: (points: Float64Array, values: Float64Array) => Float64Array;
}

type Interval = readonly [left: number, right: number];

interface Fit {
  readonly interval: Interval;
  /** Chebyshev coefficient k of function j is at k width + j. */
  readonly series: Float64Array;
  readonly good: boolean;
}

const cosine = (multiple: number): number => Math.cos((Math.PI * multiple) / DEGREE);

/** The ends are sampled this far inside, so that a jump on a knot is not seen from either side. */
function margin([left, right]: Interval): number {
  return 8 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right), right - left);
}

class Fitter {
  private largest = 0;
  private readonly cosines = Float64Array.from({ length: 2 * DEGREE }, (_, multiple) => cosine(multiple));

  constructor(
    private readonly target: Sampled,
    private readonly finest: number,
  ) {}

  fit(intervals: readonly Interval[]): Fit[] {
    const { width, label } = this.target;
    const points = new Float64Array(intervals.length * POINTS);
    intervals.forEach((interval, i) => {
      const half = 0.5 * (interval[1] - interval[0]);
      const reach = Math.max(0, half - margin(interval));
      for (let j = 0; j < POINTS; j++) points[i * POINTS + j] = interval[0] + half + reach * this.cosines[j];
    });
    const values = this.target.sample(points);
    values.forEach((value, at) => {
      const x = points[Math.floor(at / width)];
      if (!Number.isFinite(value)) throw new SplinodeError("invalid-problem", `${label} is ${value} at ${x}.`, { x });
      this.largest = Math.max(this.largest, Math.abs(value));
    });
    const noise = this.target.noise?.(points, values);
    return intervals.map((interval, i) => {
      const [from, to] = [i * POINTS * width, (i + 1) * POINTS * width];
      const series = this.transform(values.subarray(from, to));
      const peak = (list: Float64Array): number => list.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      const length = interval[1] - interval[0];
      // Each point is itself rounded, which moves the value by that much of the slope.
      const jitter =
        (peak(series.subarray(width, 3 * width)) * margin(interval)) / Math.max(length, 1e6 * margin(interval));
      const allowed = ACCURACY * this.largest + jitter + (noise ? 4 * peak(noise.subarray(from, to)) : 0);
      const good = peak(series.subarray((DEGREE - 2) * width)) <= allowed;
      const narrowest = length <= Math.max(0.5 * margin(interval), this.finest);
      if (narrowest && !good) series.fill(0, width);
      return { interval, series, good: good || narrowest };
    });
  }

  private transform(values: Float64Array): Float64Array {
    const { width } = this.target;
    const series = new Float64Array(values.length);
    const halfAtEnds = (k: number): number => (k === 0 || k === DEGREE ? 0.5 : 1);
    for (let k = 0; k < POINTS; k++) {
      for (let j = 0; j < POINTS; j++) {
        const weight = (2 / DEGREE) * halfAtEnds(k) * halfAtEnds(j) * this.cosines[(j * k) % (2 * DEGREE)];
        for (let c = 0; c < width; c++) series[k * width + c] += weight * values[j * width + c];
      }
    }
    return series;
  }
}

function toSpline(fits: readonly Fit[], width: number): Spline {
  const spline = Spline.onKnots([fits[0].interval[0], ...fits.map(({ interval }) => interval[1])], DEGREE, width);
  // T_k in powers of t, by T_(k+1) = 2 t T_k - T_(k-1).
  const powers = [[1], [0, 1]];
  for (let k = 2; k < POINTS; k++)
    powers.push([0, ...powers[k - 1]].map((value, j) => 2 * value - (powers[k - 2][j] ?? 0)));
  fits.forEach(({ series }, i) => {
    const start = spline.index(i, 0, 0);
    for (let c = 0; c < width; c++) {
      // Trailing terms that are only rounding would swamp the high derivatives.
      let last = DEGREE;
      const size = series.reduce((most, value, at) => (at % width === c ? Math.max(most, Math.abs(value)) : most), 0);
      while (last > 0 && Math.abs(series[last * width + c]) <= 2 * Number.EPSILON * size) last--;
      for (let k = last; k >= 0; k--) {
        for (let j = k; j >= 0; j -= 2) spline.data[start + j * width + c] += powers[k][j] * series[k * width + c];
      }
    }
  });
  return spline;
}

/** `knots` are where sampling starts. Those in `kept` stay knots; the others may be merged away. */
export function approximate(
  target: Sampled,
  knots: readonly number[],
  kept: ReadonlySet<number> = new Set(knots),
): Spline {
  const fitter = new Fitter(target, 1e-30 * (knots[knots.length - 1] - knots[0]));
  const fits: Fit[] = [];
  let pending = knots.slice(1).map((right, i): Interval => [knots[i], right]);
  for (let splits = 0; pending.length > 0; splits += pending.length) {
    if (splits > SPLITS + SPLITS_PER_PIECE * knots.length) {
      const [x] = pending[0];
      throw new SplinodeError(
        "limit",
        `${target.label} is too rough or noisy near ${x} to be resolved. Give it as measured data.`,
        { x },
      );
    }
    pending = fitter.fit(pending).flatMap((fit): Interval[] => {
      const [left, right] = fit.interval;
      if (fit.good) fits.push(fit);
      return fit.good
        ? []
        : [
            [left, 0.5 * (left + right)],
            [0.5 * (left + right), right],
          ];
    });
  }

  const merged: Fit[] = [];
  for (const fit of fits.sort((a, b) => a.interval[0] - b.interval[0])) {
    const last = merged.at(-1);
    const [union] = last && !kept.has(fit.interval[0]) ? fitter.fit([[last.interval[0], fit.interval[1]]]) : [];
    if (last && union?.good && agrees(union, last, target.width) && agrees(union, fit, target.width))
      merged[merged.length - 1] = union;
    else merged.push(fit);
  }
  return toSpline(merged, target.width);
}

/** Whether a wider fit has the values of a narrower one at its middle: it may have sampled past a narrow feature. */
function agrees(wide: Fit, narrow: Fit, width: number): boolean {
  const [left, right] = wide.interval;
  if (narrow.interval[1] - narrow.interval[0] <= 4 * margin(wide.interval)) return true;
  const angle = Math.acos(
    Math.max(-1, Math.min(1, (narrow.interval[0] + narrow.interval[1] - left - right) / (right - left))),
  );
  for (let c = 0; c < width; c++) {
    let [difference, size] = [0, 0];
    for (let k = 0; k < POINTS; k++) {
      const [a, b] = [wide.series[k * width + c], narrow.series[k * width + c]];
      difference += a * Math.cos(k * angle) - b * Math.cos(0.5 * k * Math.PI);
      size += Math.abs(a) + Math.abs(b);
    }
    if (Math.abs(difference) > 1e-12 * size) return false;
  }
  return true;
}
