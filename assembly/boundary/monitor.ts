// What steers a solve: the sizes of a vector, and how well each of its pieces is resolved.
import { raisePeaks } from "../linalg/rows";
import { allFinite, clear } from "../linalg/simd";
import { larger, largest } from "../linalg/vector";
import { get, set } from "../memory";
import {
  componentAt,
  components,
  enterCollocation,
  evaluatePiece,
  firstStateOf,
  gaussPoints,
  lengthOf,
  orderOf,
  partOf,
  pieces,
  samples,
  scratch,
  sizes,
  spacingOf,
  states,
  stations,
} from "./piece";

/** Coefficients that fall by less than this over two degrees belong to something that the piece does not resolve. */
const SLOW_DECAY: f64 = 0.3;

/** Writes the largest magnitude of each state, at the knots and the stations. All are NaN if an entry is not finite. */
export function measure(frame: i32, vector: i32, magnitudes: i32): void {
  enterCollocation(frame);
  const peaks = scratch;
  const finite = allFinite(vector, partOf(0, pieces) + states);
  clear(peaks, states * stations);
  for (let s = 0; s < states; s++) set(magnitudes + s, finite ? 0 : NaN);
  for (let i = 0; i < pieces; i++) {
    if (lengthOf(i) === 0) continue;
    const part = partOf(vector, i);
    for (let s = 0; s < states; s++) {
      if (Math.abs(get(part + s)) > get(magnitudes + s)) set(magnitudes + s, Math.abs(get(part + s)));
    }
    evaluatePiece(part, lengthOf(i), 1);
    raisePeaks(peaks, samples, states * stations);
  }
  for (let s = 0; s < states; s++)
    set(magnitudes + s, larger(get(magnitudes + s), largest(peaks + s * stations, stations)));
}

/** Legendre coefficient l of y^(p-1), over h, from those of y^(p). */
function integrated(a: i32, l: i32): f64 {
  return l < 1 ? 0 : get(a + l - 1) / (4 * l - 2) - (l + 1 < gaussPoints ? get(a + l + 1) / (4 * l + 6) : 0);
}

/**
 * Writes two numbers for each piece that has a length, and returns the largest of the first.
 *
 * The *tail* is the error that the piece makes, relative to Sizes: the first Legendre coefficient of y^(p-1) that it
 * lacks, extrapolated from the last four, and what that adds to the lower derivatives.
 *
 * The *lean* is 0 where the coefficients decay, and otherwise the last over those before it. Its sign tells at which
 * end the trouble is. A mode exp(lambda x) that is far too quick for the piece leaves a lean of h lambda / (4 k - 2).
 */
export function tails(frame: i32, vector: i32, monitor: i32): f64 {
  enterCollocation(frame);
  const k = gaussPoints;
  let worst: f64 = 0;
  for (let i = 0; i < pieces; i++) {
    const h = lengthOf(i);
    if (h === 0) continue;
    let tail: f64 = 0;
    let lean: f64 = 0;
    for (let c = 0, a = partOf(vector, i) + states; c < components; c++, a += k) {
      const last = integrated(a, k);
      const second = integrated(a, k - 1);
      const third = Math.abs(integrated(a, k - 2));
      const ratio = (Math.abs(last) + Math.abs(second)) / (third + Math.abs(integrated(a, k - 3)));
      const decay = k >= 4 && ratio < 1 ? ratio : 1;
      let error = h * larger(Math.abs(last) * Math.sqrt(decay), Math.abs(second) * decay);
      const component = componentAt(c);
      for (let d = orderOf(component) - 1; d >= 0; d--, error *= h / (4 * k)) {
        const share = error / get(sizes + firstStateOf(component) + d * spacingOf(component));
        if (!(share > tail)) continue;
        tail = share;
        lean =
          k >= 4 && decay > SLOW_DECAY ? (second < 0 ? -last : last) / (larger(Math.abs(second), third) + 1e-300) : 0;
      }
    }
    set(monitor++, tail);
    set(monitor++, lean);
    worst = larger(worst, tail);
  }
  return worst;
}
