/** The knots that every mesh must have: the ends, the conditions' points, and the breaks of the coefficients. */
import { type Context, sampleNode } from "../../engine/sampler.js";
import { SplinodeError } from "../../errors.js";
import { knotsOfCurves } from "../../model/curves.js";
import { checkInterval } from "../../model/parameters.js";
import type { BoundaryProgram, Program } from "../../model/program.js";
import { approximate } from "../../solution/approximate.js";
import { rootsOf } from "../../solution/features.js";
import { snapInto } from "../initial/solve.js";
import type { Plan } from "./plan.js";

export interface Joint {
  readonly x: number;
  /** Those of the conditions' points, and the impulses, that are here. */
  readonly points: number[];
  readonly impulses: number[];
}

/** A break that is not linear is sampled on this many pieces at first. */
const FIRST_PIECES = 16;
/** A landmark that is nearer than this share of the interval to another joint adds nothing. */
const LANDMARK_GAP = 1e-12;

function rootsOfNode(context: Context, node: number, left: number, right: number): number[] {
  const knots = Array.from({ length: FIRST_PIECES + 1 }, (_, i) =>
    i < FIRST_PIECES ? left + (right - left) * (i / FIRST_PIECES) : right,
  );
  // Where a test is NaN its branch is not in use. Poles and infinities are tamed, as only the sign matters.
  const values = sampleNode(context, node, 0, knots).map(Math.abs).filter(Number.isFinite).sort();
  const typical = values[values.length >> 1] || values[values.length - 1] || 1;
  const sample = (points: Float64Array): Float64Array =>
    sampleNode(context, node, 0, points).map((value) => (Number.isNaN(value) ? 1 : Math.atan(value / typical)));
  const spline = approximate({ label: "A switch", width: 1, sample }, knots);
  return rootsOf(context.engine, { spline, column: 0, derivative: 0, accuracy: 1e-14 });
}

/** In rising order. Places that differ by rounding alone are one joint. */
export function skeletonOf(context: Context, plan: Plan, frame: number, withLandmarks: boolean): Joint[] {
  const { problem, variable } = context.program as Program<BoundaryProgram>;
  const constant = (address: number): number => context.engine.heap[frame + address];
  const [left, right] = [constant(plan.interval), constant(plan.interval + 1)];
  checkInterval(left, right);
  const slack = 8 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right));

  const places: { x: number; point?: number; impulse?: number; gap?: number }[] = [{ x: left }, { x: right }];
  plan.points.forEach((address, point) => {
    places.push({ x: snapInto(constant(address), left, right, variable), point });
  });
  problem.breaks.forEach(({ kind, node, linear }, index) => {
    if (kind === "landmark" && !withLandmarks) return;
    for (const x of linear ? [constant(plan.breaks[index])] : rootsOfNode(context, node, left, right)) {
      if (kind === "impulse" && Number.isNaN(x))
        throw new SplinodeError("invalid-problem", "The place of a delta is NaN.");
      if (!(x >= left - slack && x <= right + slack)) continue;
      places.push({
        x,
        impulse: kind === "impulse" ? index : undefined,
        gap: kind === "landmark" ? LANDMARK_GAP * (right - left) : 0,
      });
    }
  });
  for (const x of knotsOfCurves(context.binding.curves, left, right)) places.push({ x });

  const joints: Joint[] = [];
  for (const { x, point, impulse, gap = 0 } of places.sort((a, b) => a.x - b.x)) {
    const place = x <= left + slack + gap ? left : x >= right - slack - gap ? right : x;
    if (
      joints.length === 0 ||
      place - joints[joints.length - 1].x > slack + gap ||
      (place === right && joints[joints.length - 1].x < right)
    ) {
      joints.push({ x: place, points: [], impulses: [] });
    }
    if (point !== undefined) joints[joints.length - 1].points.push(point);
    if (impulse !== undefined) joints[joints.length - 1].impulses.push(impulse);
  }
  return joints;
}
