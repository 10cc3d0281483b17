/** The Gauss points, and the Legendre polynomials and their integrals there. */
import { stationCount } from "../../../assembly/boundary/layout";

export interface Basis {
  /** As Collocation lays them out. */
  readonly stations: number[];
  readonly integrals: number[];
  readonly shapes: number[];
  readonly analysis: number[];
  readonly monomials: number[];
}

/** P_0(t) to P_n(t), by the three-term recurrence. */
function legendre(n: number, t: number): number[] {
  const values = [1, t];
  for (let l = 1; l < n; l++) values.push(((2 * l + 1) * t * values[l] - l * values[l - 1]) / (l + 1));
  return values;
}

/** The roots of P_k by Newton's method, with their weights on [-1, 1]. */
function gauss(k: number): { t: number; weight: number }[] {
  return Array.from({ length: k }, (_, j) => {
    let t = -Math.cos((Math.PI * (j + 0.75)) / (k + 0.5));
    let slope = 1;
    for (let round = 0; round < 8; round++) {
      const values = legendre(k, t);
      slope = (k * (values[k - 1] - t * values[k])) / (1 - t * t);
      t -= values[k] / slope;
    }
    return { t, weight: 2 / ((1 - t * t) * slope * slope) };
  });
}

/** The integral from 0 on [0, 1], in Legendre coefficients: P_l gives (P_(l+1) - P_(l-1)) / (4 l + 2), with P_-1 = -P_0. */
function integral(series: readonly number[]): number[] {
  const result = Array<number>(series.length + 1).fill(0);
  series.forEach((coefficient, l) => {
    result[l + 1] += coefficient / (4 * l + 2);
    result[Math.max(0, l - 1)] += (l === 0 ? 1 : -1) * (coefficient / (4 * l + 2));
  });
  return result;
}

export function basisOf(k: number, order: number): Basis {
  const points = gauss(k);
  const places = Array.from({ length: stationCount(k) }, (_, j) => (j < k ? points[j].t : ([1, 0][j - k] ?? -1)));
  const stations = places.map((t) => 0.5 * (1 + t));
  const values = places.map((t) => legendre(k + order, t));
  const degrees = Array.from({ length: k }, (_, l) => l);

  /** [r][l][station] */
  const integrals: number[][][] = [];
  const shapes: number[] = [];
  const taylor: number[][] = [];
  let series = degrees.map((l) => degrees.map((other): number => (other === l ? 1 : 0)));
  for (let r = 0; r <= order; r++, series = series.map(integral)) {
    const at = (terms: number[], j: number): number =>
      j < k + 2 ? terms.reduce((sum, term, l) => sum + term * values[j][l], 0) : 0;
    integrals.push(series.map((terms) => places.map((_, j) => at(terms, j))));
    shapes.push(...integrals[r].flat(), ...taylor.flat());
    taylor.unshift(stations.map((t, j) => (r === 0 ? 1 : (taylor[0][j] * t) / r)));
  }
  const powers = [[1], [0, 1]];
  for (let l = 1; l < k; l++)
    powers.push([0, ...powers[l]].map((value, j) => ((2 * l + 1) * value - l * (powers[l - 1][j] ?? 0)) / (l + 1)));
  return {
    stations,
    integrals: [...degrees, k].flatMap((j) => integrals.flat().map((row) => row[j])),
    shapes,
    analysis: points.flatMap(({ weight }, j) => degrees.map((l) => (l + 0.5) * weight * values[j][l])),
    monomials: degrees.flatMap((l) => degrees.map((power) => powers[l][power] ?? 0)),
  };
}
