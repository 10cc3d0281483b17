// A target is { work, goal, measured, met }. One that this run did not measure has no `measured`.
// A loss is { work, peer, detail }.
import { duration, table, times } from "./format.js";

const known = (value) => value !== undefined && !Number.isNaN(value);

export function target(work, goal, value, isMet, show = times) {
  return known(value) ? { work, goal, measured: show(value), met: isMet(value) } : { work, goal };
}

export function faster(work, factor, peer, ratio) {
  return target(work, factor === 1 ? `ahead of ${peer}` : `${factor}× ${peer}`, ratio, (value) => value >= factor);
}

/** NaN if a ratio is missing. */
export const geometricMean = (ratios) => Math.exp(ratios.reduce((sum, r) => sum + Math.log(r), 0) / ratios.length);

/** A list of one loss, or of none. */
export function lossIfSlower(work, peer, ours, theirs) {
  return ours > theirs ? [{ work, peer, detail: `${duration(ours)} against ${duration(theirs)}` }] : [];
}

export function targetTable(targets) {
  const verdict = (met) => (met === undefined ? "not run" : met ? "met" : "**missed**");
  const rows = targets.map(({ work, goal, measured, met }) => [work, goal, measured, verdict(met)]);
  return table(["work", "target", "measured", "result"], rows);
}

export function lossTable(losses) {
  const rows = losses.map(({ work, peer, detail }) => [work, peer, detail]);
  return table(["work", "loses to", "Splinode against the peer"], rows);
}
