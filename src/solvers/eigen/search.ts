/** The two ways to ask one mesh for eigenvalues: those nearest to a point, and a cluster whose place is known. */
import type { Complex } from "../../api/values.js";
import { Arnoldi, Basis } from "./arnoldi.js";
import { complex, distance, mean, plus, remoteness } from "./complex.js";
import type { Operator } from "./operator.js";
import { converge, type Eigenvector, type Estimate, type Probe, Prober } from "./probe.js";

export interface Spectrum {
  /** Nearest first: as many as were asked for, and any that may tie with the last. */
  readonly found: readonly Eigenvector[];
  /** Rough values of some more. */
  readonly others: readonly Complex[];
  /** A sign of a value that belongs among those found, and could not be pinned down. */
  readonly missed?: Complex;
  /** Whether that is because a real shift cannot get near it. */
  readonly needsComplex?: boolean;
  /** Whether the values are one, with fewer modes than copies. */
  readonly defective?: boolean;
}

export type Search = (operator: Operator) => Spectrum;

const MAX_PROBES = 16;
/** A lead with a larger error says nothing about where its eigenvalue is. */
const VAGUE = 0.3;
/** Distances that differ by this share of the reach may be equal. */
const TIE = 1e-5;
/** A polishing shift is this share of the way to the next cluster. */
export const POLISHING_OFFSET = 1e-3;
/** The angle between modes, below which they are one. */
const PARALLEL = 1e-3;

const inside = ({ shift, radius }: Probe, { value }: Estimate): boolean => distance(value, shift) <= radius;

/** Whether a lead is in a probe's disc, or within its error of the disc of a probe that is much nearer to it. */
function explains({ shift, radius }: Probe, { value, reach, error }: Estimate): boolean {
  const away = distance(value, shift);
  return away <= radius + (away < 0.1 * reach ? 2 * error * reach : 0);
}

/**
 * One shift, just below `near`, finds all values that stand apart. Those that are crowded as seen from there leave
 * leads, and each lead that may be among the nearest gets a shift of its own.
 */
export function nearestTo(near: Complex, count: number, accuracy: number, states: number): Search {
  const home = new Prober(near, complex(-1), 0, states);
  const away = ({ value }: Estimate): number => remoteness(value, near);
  return (operator) => {
    const probes: Probe[] = [];
    let [found, leads]: [Eigenvector[], Estimate[]] = [[], []];
    for (let prober = home; ; ) {
      const probe = prober.probe(operator, count, accuracy);
      const fresh = probe.found.filter((one) => !probes.some((earlier) => inside(earlier, one)));
      probes.push(probe);
      found = [...found, ...fresh].sort((a, b) => away(a) - away(b));
      leads = [...leads, ...probe.leads].filter((lead) => !probes.some((any) => explains(any, lead)));

      const radius = found.length >= count ? away(found[count - 1]) : Infinity;
      const least = (lead: Estimate): number => away(lead) - Math.min(0.1, lead.error) * lead.reach;
      const [lead] = leads
        .filter(
          (one) => least(one) <= radius && (one.error < VAGUE || one === probes[0].leads[0] || radius === Infinity),
        )
        .sort((a, b) => least(a) - least(b));
      const needsComplex = lead && operator.parts === 1 && Math.abs(lead.value.im) > 0.1 * lead.reach;
      if (!lead || needsComplex || probes.length === MAX_PROBES) {
        const wanted = found.filter((one) => away(one) <= radius + TIE * one.reach);
        const others = [...found.slice(wanted.length), ...leads].map(({ value }) => value);
        return { found: wanted, others, missed: lead?.value, needsComplex };
      }
      leads = leads.filter((other) => other !== lead);
      const centre = complex(lead.value.re, operator.parts === 2 ? lead.value.im : 0);
      const back = plus(complex(0), plus(near, centre, -1), 1 / distance(near, centre));
      const margin = Math.min(0.5, Math.max(TIE, lead.error)) * lead.reach;
      prober = new Prober(plus(centre, back, margin), back, 0, states);
    }
  };
}

function areIndependent(operator: Operator, found: readonly Eigenvector[]): boolean {
  const basis = new Basis(operator, found.length + 1);
  for (const { vector } of found) {
    operator.put(basis.at(basis.count), vector);
    basis.absorb(PARALLEL);
  }
  return basis.count === found.length;
}

/** Moves to a shift, or as little below it as leaves the problem regular. */
function shiftBelow(operator: Operator, centre: Complex, offset: number): void {
  for (let tries = 0; !operator.shiftTo(plus(centre, complex(-offset * 4 ** tries))) && tries < 30; tries++);
}

/**
 * The `count` values at `centre`, from a shift that is `offset` below it. Rounding splits a defective value by its
 * own square root or more, and leaves the mean accurate: values within `blur` whose modes are one are merged.
 */
export function clusterAt(centre: Complex, count: number, offset: number, blur: number, accuracy: number): Search {
  return (operator) => {
    shiftBelow(operator, centre, offset);
    const arnoldi = new Arnoldi(operator, count, 20 * count + 20);
    const probe = converge(arnoldi, operator.shift, centre, count, accuracy, 4 * count + 1);
    const found = probe.found.toSorted((a, b) => distance(a.value, centre) - distance(b.value, centre)).slice(0, count);
    if (found.length < count) return { found, others: [], missed: centre };

    const value = mean(found.map((one) => one.value));
    if (count > 1 && found.every((one) => distance(one.value, value) <= blur) && !areIndependent(operator, found)) {
      shiftBelow(operator, value, 1e-12 * offset);
      const merged = found.map((one) => ({ ...one, value, vector: operator.purified(undefined, 0) }));
      return { found: merged, others: [], defective: true };
    }
    // Where an envelope hides one end of the modes, other modes may be large there.
    const hidden = operator.envelope?.reduce((most, level) => Math.max(most, level)) ?? 0;
    const rounds = Math.ceil(-hidden / Math.log(2 * POLISHING_OFFSET));
    return { found: found.map((one) => ({ ...one, vector: operator.purified(one.vector, rounds) })), others: [] };
  };
}
