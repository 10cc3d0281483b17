/** The eigenvalues and eigenvectors of a small dense complex matrix, through its Schur form. */
import type { Complex } from "../../api/values.js";

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const magnitude = ({ re, im }: Complex): number => Math.hypot(re, im);
export const plus = (a: Complex, b: Complex, factor = 1): Complex =>
  complex(a.re + factor * b.re, a.im + factor * b.im);
export const distance = (a: Complex, b: Complex): number => magnitude(plus(a, b, -1));
export const times = (a: Complex, b: Complex): Complex => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);

export function over(a: Complex, b: Complex): Complex {
  const size = magnitude(b);
  return times(complex(a.re / size, a.im / size), complex(b.re / size, -b.im / size));
}

function squareRoot(z: Complex): Complex {
  const [size, angle] = [Math.sqrt(magnitude(z)), 0.5 * Math.atan2(z.im, z.re)];
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

/** QR sweeps for one eigenvalue, beyond which it is taken as it stands. */
const MAX_SWEEPS = 60;

/** A over the identity: every rotation of columns acts on both, which leaves T over Z with A Z = Z T. */
class Schur {
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(
    private readonly n: number,
    entry: (row: number, column: number) => Complex,
  ) {
    this.re = new Float64Array(2 * n * n);
    this.im = new Float64Array(2 * n * n);
    for (let i = 0; i < n; i++) {
      this.re[(n + i) * n + i] = 1;
      for (let j = 0; j < n; j++) ({ re: this.re[i * n + j], im: this.im[i * n + j] } = entry(i, j));
    }
    for (let j = 0; j < n; j++)
      for (let i = n - 1; i > j + 1; i--) this.rotate(i - 1, this.at(i - 1, j), this.at(i, j));
    for (let last = n - 1; last > 0; last--)
      for (let sweeps = 0; sweeps < MAX_SWEEPS && this.sweep(last, sweeps); sweeps++);
  }

  at(row: number, column: number): Complex {
    return complex(this.re[row * this.n + column], this.im[row * this.n + column]);
  }

  /** The similarity by the rotation of rows i and i + 1 that takes (a, b) to (r, 0). */
  private rotate(i: number, a: Complex, b: Complex): void {
    if (b.re === 0 && b.im === 0) return;
    const { n, re, im } = this;
    const r = Math.hypot(a.re, a.im, b.re, b.im);
    const [cr, ci, sr, si] = [a.re / r, a.im / r, b.re / r, b.im / r];
    const mix = (first: number, gap: number, stride: number, count: number, sign: number): void => {
      for (let k = 0, p = first, q = first + gap; k < count; k++, p += stride, q += stride) {
        const xr = re[p];
        const xi = im[p];
        const yr = re[q];
        const yi = im[q];
        re[p] = cr * xr + sr * yr - sign * (ci * xi + si * yi);
        im[p] = cr * xi + sr * yi + sign * (ci * xr + si * yr);
        re[q] = cr * yr - sr * xr + sign * (ci * yi - si * xi);
        im[q] = cr * yi - sr * xi - sign * (ci * yr - si * xr);
      }
    };
    mix(i * n, n, 1, n, -1);
    mix(i, 1, n, 2 * n, 1);
  }

  /** One implicit QR step on the block that ends at `last`. False once that eigenvalue has split off. */
  private sweep(last: number, done: number): boolean {
    let first = last;
    const negligible = (i: number): boolean =>
      magnitude(this.at(i, i - 1)) <= Number.EPSILON * (magnitude(this.at(i, i)) + magnitude(this.at(i - 1, i - 1)));
    while (first > 0 && !negligible(first)) first--;
    if (first > 0) this.re[first * this.n + first - 1] = this.im[first * this.n + first - 1] = 0;
    if (first === last) return false;

    // Wilkinson's shift: the eigenvalue of the last 2 x 2 block that is nearer to its corner.
    const corner = this.at(last, last);
    const half = times(complex(0.5), plus(this.at(last - 1, last - 1), corner, -1));
    const root = squareRoot(plus(times(half, half), times(this.at(last - 1, last), this.at(last, last - 1))));
    const [nearer] = [plus(half, root), plus(half, root, -1)].sort((a, b) => magnitude(a) - magnitude(b));
    const shift = plus(corner, done % 10 === 9 ? this.at(last, last - 1) : nearer);
    this.rotate(first, plus(this.at(first, first), shift, -1), this.at(first + 1, first));
    for (let i = first + 1; i < last; i++) this.rotate(i, this.at(i, i - 1), this.at(i + 1, i - 1));
    return true;
  }

  /** By back substitution in T. Equal eigenvalues are parted by a rounding, which leaves their vectors independent. */
  eigenvector(k: number): Complex[] {
    const value = this.at(k, k);
    const solution: Complex[] = [];
    solution[k] = complex(1);
    for (let i = k - 1; i >= 0; i--) {
      let sum = complex(0);
      for (let j = i + 1; j <= k; j++) sum = plus(sum, times(this.at(i, j), solution[j]));
      const gap = plus(value, this.at(i, i), -1);
      const least = 1e-14 * magnitude(value) + 1e-300;
      solution[i] = over(sum, magnitude(gap) < least ? complex(least) : gap);
    }
    const norm = Math.hypot(...solution.map(magnitude));
    return Array.from({ length: this.n }, (_, i) =>
      solution.reduce((sum, entry, j) => plus(sum, times(this.at(this.n + i, j), entry), 1 / norm), complex(0)),
    );
  }
}

/** Eigenvectors have length 1, and are computed when asked for. */
export function eigenpairs(
  n: number,
  entry: (row: number, column: number) => Complex,
): { value: Complex; vector: () => Complex[] }[] {
  let size = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) size = Math.max(size, magnitude(entry(i, j)));
  const schur = new Schur(n, (i, j) => times(entry(i, j), complex(1 / (size || 1))));
  return Array.from({ length: n }, (_, k) => ({
    value: times(schur.at(k, k), complex(size)),
    vector: () => schur.eigenvector(k),
  }));
}
