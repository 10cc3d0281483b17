/**
 * A spline for any function that can be sampled: a user's JavaScript function, a guess, a definition on a solution.
 * Intervals are bisected until a Chebyshev interpolant fits, and then merged while it still does, which leaves one
 * knot on each jump or kink.
 */
import { SplinodeError } from "../errors.js";
import { Spline } from "./spline.js";

const DEGREE = 16;
const POINTS = DEGREE + 1;
/** Of a piece's largest value; or of the whole function's, where the piece's is below NEGLIGIBLE of that. */
const ACCURACY = 4e-15;
const NEGLIGIBLE = 1e-30;
/** An error that bisection does not lower is noise, up to this share of the function's size. */
const NOISE = 1e-11;
/** Bisections allowed for each piece that was given, and besides. */
const SPLITS_PER_PIECE = 20;
const SPLITS = 20_000;
/** Sampling starts on at least this many pieces. A feature between two of their points is missed. */
const FIRST_PIECES = 128;
/** Pieces whose sizes differ by more than this stay apart, so that the smaller keeps its digits. */
const RANGE = 1e3;
/** The share of the integral that may be in doubt on pieces shorter than this share of the interval. */
const POLE = 1e-6;

export interface Sampled {
  /** For messages. */
  readonly label: string;
  readonly advice?: string;
  readonly width: number;
  /** The values at each point in turn. */
  readonly sample: (points: Float64Array) => Float64Array;
  /** The rounding error of those values, if it is known. */
  readonly noise?: (points: Float64Array, values: Float64Array) => Float64Array;
}

interface Fit {
  readonly left: number;
  readonly right: number;
  /** Chebyshev coefficient k of function j is at k width + j. */
  readonly series: Float64Array;
  /** The largest value, the largest of the last coefficients, and what rounding explains of that. */
  readonly peak: number;
  readonly tail: number;
  readonly allowed: number;
}

const COSINES = Float64Array.from({ length: 2 * DEGREE }, (_, multiple) => Math.cos((Math.PI * multiple) / DEGREE));

/** The ends are sampled this far inside, so that a jump on a knot is not seen from either side. */
const margin = (left: number, right: number): number => 8 * Number.EPSILON * Math.max(-left, right, right - left);
const reachOf = (left: number, right: number): number => Math.max(0, 0.5 * (right - left) - margin(left, right));

export function peakOf(values: ArrayLike<number>, from = 0, to = values.length): number {
  let most = 0;
  for (let at = from; at < to; at++) most = Math.max(most, Math.abs(values[at]));
  return most;
}

/** `ends` holds the left and the right end of each interval in turn. */
function fit({ label, width, sample, noise }: Sampled, ends: readonly number[]): Fit[] {
  const points = new Float64Array((ends.length / 2) * POINTS);
  for (let i = 0, at = 0; i < ends.length; i += 2) {
    const [middle, reach] = [ends[i] + 0.5 * (ends[i + 1] - ends[i]), reachOf(ends[i], ends[i + 1])];
    for (let j = 0; j < POINTS; j++) points[at++] = middle + reach * COSINES[j];
  }
  const values = sample(points);
  const all = new Float64Array(values.length);
  const noises = noise?.(points, values);
  const fits: Fit[] = [];
  for (let i = 0, from = 0, size = POINTS * width; i < ends.length; i += 2, from += size) {
    const [left, right, peak] = [ends[i], ends[i + 1], peakOf(values, from, from + size)];
    if (!(peak < Infinity)) {
      const at = values.findIndex((value) => !Number.isFinite(value));
      const x = points[Math.floor(at / width)];
      throw new SplinodeError("invalid-problem", `${label} is ${values[at]} at ${Number(x.toPrecision(10))}.`, { x });
    }
    const series = all.subarray(from, from + size);
    for (let c = 0; c < width; c++) {
      for (let k = 0; k < POINTS; k++) {
        let sum = 0.5 * (values[from + c] + (k % 2 ? -1 : 1) * values[from + DEGREE * width + c]);
        for (let j = 1; j < DEGREE; j++) sum += COSINES[(j * k) % (2 * DEGREE)] * values[from + j * width + c];
        series[k * width + c] = (sum * (k % DEGREE ? 2 : 1)) / DEGREE;
      }
    }
    // Each point is itself rounded, which moves the value by that much of the slope.
    const jitter = peakOf(series, width, 3 * width) * Math.min(1e-6, margin(left, right) / (right - left));
    const allowed = ACCURACY * peak + jitter + (noises ? 4 * peakOf(noises, from, from + size) : 0);
    fits.push({ left, right, series, peak, tail: peakOf(series, (DEGREE - 2) * width), allowed });
  }
  return fits;
}

function bisected(target: Sampled, first: Fit[], length: number): Fit[] {
  const { label, width, advice = "" } = target;
  const peaks = first.map(({ peak }) => peak).sort((a, b) => a - b);
  // The function's size leaves out its highest peaks, which may be on the way to a pole.
  const size = peaks[Math.floor(0.9 * (peaks.length - 1))];
  let largest = peaks[peaks.length - 1];
  const done: Fit[] = [];
  const rough = (one: Fit): boolean => {
    const { left, right, series, peak, tail, allowed } = one;
    if (tail <= allowed) done.push(one);
    else if (peak <= NEGLIGIBLE * largest) done.push({ ...one, series: series.fill(0), allowed: peak });
    else if (right - left > Math.max(0.5 * margin(left, right), 1e-30 * length)) return true;
    else done.push({ ...one, series: series.fill(0, width) });
    return false;
  };
  for (let pending = first.filter(rough), splits = 0; pending.length > 0; splits += pending.length) {
    if (splits > SPLITS + SPLITS_PER_PIECE * first.length) {
      const x = pending[0].left;
      throw new SplinodeError("limit", `${label} is too rough or noisy near ${x} to be resolved.${advice}`, { x });
    }
    const ends = pending.flatMap(({ left, right }) => [left, 0.5 * (left + right), 0.5 * (left + right), right]);
    const halves = fit(target, ends);
    pending = pending.flatMap((whole, i) => {
      const pair = halves.slice(2 * i, 2 * i + 2);
      largest = Math.max(largest, pair[0].peak, pair[1].peak);
      // Noise is as large in both halves as in the whole. A kink is in one, and a smooth error falls by far more.
      const most = whole.right - whole.left < POLE * length ? 1e-3 * whole.peak : NOISE * Math.max(size, whole.peak);
      const noisy = pair.every(({ tail }) => tail > 0.02 * whole.tail && tail < Math.max(most, NOISE * size));
      return (noisy ? pair.map((half) => ({ ...half, allowed: 4 * Math.max(half.tail, whole.tail) })) : pair).filter(
        rough,
      );
    });
  }

  // Near a pole, what rounding leaves open on the shortest pieces is a good part of the whole integral.
  const area = done.reduce((sum, { left, right, peak }) => sum + (right - left) * peak, 0);
  const pole = done.find(
    ({ left, right, tail }) => right - left < POLE * length && (right - left) * tail > POLE * area,
  );
  if (pole) {
    const x = Number(pole.left.toPrecision(10));
    throw new SplinodeError("singular", `${label} grows without bound near ${x}.`, { x });
  }
  return done.sort((a, b) => a.left - b.left);
}

/** Whether a wider fit has the values of a narrower one at its middle: it may have sampled past a narrow feature. */
function agrees(wide: Fit, narrow: Fit, width: number): boolean {
  const { left, right } = wide;
  if (narrow.right - narrow.left <= 4 * margin(left, right)) return true;
  const angle = Math.acos((narrow.left - left + (narrow.right - right)) / (2 * reachOf(left, right)));
  for (let c = 0; c < width; c++) {
    let difference = 0;
    for (let k = 0; k < POINTS; k++)
      difference +=
        wide.series[k * width + c] * Math.cos(k * angle) - narrow.series[k * width + c] * [1, 0, -1, 0][k % 4];
    if (Math.abs(difference) > 1e-12 * narrow.peak + 8 * narrow.allowed) return false;
  }
  return true;
}

function toSpline(fits: readonly Fit[], width: number): Spline {
  const spline = Spline.onKnots([fits[0].left, ...fits.map(({ right }) => right)], DEGREE, width);
  // T_k in powers of t, by T_(k+1) = 2 t T_k - T_(k-1).
  const powers = [[1], [0, 1]];
  for (let k = 2; k < POINTS; k++)
    powers.push([0, ...powers[k - 1]].map((value, j) => 2 * value - (powers[k - 2][j] ?? 0)));
  fits.forEach(({ left, right, series, peak, tail }, i) => {
    const start = spline.index(i, 0, 0);
    if (right - left > 1e3 * margin(left, right)) spline.setPiece(i, left, spline.anchor(i), reachOf(left, right));
    // Trailing terms that are only rounding would swamp the high derivatives.
    let last = DEGREE;
    while (last > 0 && peakOf(series, last * width, (last + 1) * width) <= Math.max(tail, 2 * Number.EPSILON * peak))
      last--;
    for (let k = last; k >= 0; k--) {
      for (let j = k; j >= 0; j -= 2) {
        for (let c = 0; c < width; c++) spline.data[start + j * width + c] += powers[k][j] * series[k * width + c];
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
  const ends = knots.flatMap((x, i) => (i === 0 || i === knots.length - 1 ? [x] : [x, x]));
  const merged: Fit[] = [];
  const length = knots[knots.length - 1] - knots[0];
  let least = Infinity;
  for (const next of bisected(target, fit(target, ends), length)) {
    const last = merged.at(-1);
    const own = next.right - next.left > length / (4 * FIRST_PIECES) ? next.peak : Infinity;
    least = Math.min(least, own);
    if (last && !kept.has(next.left) && Math.max(last.peak, next.peak) <= RANGE * least) {
      const [union] = fit(target, [last.left, next.right]);
      const allowed = Math.max(union.allowed, Math.min(last.allowed, next.allowed));
      const fits = union.tail <= allowed && agrees(union, last, target.width) && agrees(union, next, target.width);
      if (fits) {
        merged[merged.length - 1] = { ...union, allowed };
        continue;
      }
    }
    merged.push(next);
    least = own;
  }
  return toSpline(merged, target.width);
}

/** For a function of which nothing is known but that it may break at the knots. */
export function approximateClosely(target: Sampled, knots: readonly number[]): Spline {
  const longest = (knots[knots.length - 1] - knots[0]) / FIRST_PIECES;
  const closer = knots.flatMap((left, i) => {
    const length = (knots[i + 1] ?? left) - left;
    const parts = Math.max(1, Math.ceil(length / longest));
    return Array.from({ length: parts }, (_, part) => left + length * (part / parts));
  });
  return approximate(target, [...new Set(closer)], new Set(knots));
}
