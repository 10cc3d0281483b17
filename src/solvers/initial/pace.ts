/** Watches a long solve, batch by batch, and gives up early where the steps cannot last to the end. */
import { Stepper, Unknown } from "../../../assembly/initial/layout";
import { SplinodeError } from "../../errors.js";
import type { Spline } from "../../solution/spline.js";
import type { Settings } from "../settings.js";
import { endlessSwitching, placeOf } from "./diagnosis.js";
import type { Leg } from "./solve.js";

/** Pieces of a batch that are looked at. */
const SAMPLES = 12;
/** A trend is believed after this many batches, or this share of `maxSteps`, as the trouble may yet pass. */
const PATIENCE = { batches: 20, share: 0.02 };
/** No decay that is really in the solution goes on for this many steps. */
const LEAST_STEPS = 1000;
/** A step whose second term is this small beside its first is far shorter than the solution asks for. */
const STRAIGHT = 0.1;
/** Stability, not accuracy, leaves terms of about this many allowed errors in a stiff step. */
const RIPPLE = 1e3;
/** Per step: a decay that is told from rounding, and one that would end any real solution within LEAST_STEPS. */
const DECAY = { weak: 1e-5, strong: 1 };
/** Switching is endless once it has quickened steadily by this factor. */
const QUICKENING = 8;

/**
 * The last terms of a step belong to its fastest mode, exp(z t) with t from 0 to 1, so that d_k = k! c_k goes as z^k.
 * Returns the real part of z: from d_(k+1) = z d_k, or for a conjugate pair from d_(k+2) = 2 Re(z) d_(k+1) + b d_k.
 */
function growthOf(terms: readonly Float64Array[], first: number): number {
  const unit = 1 / sizeOf(terms[0], terms[1]);
  let factor = unit;
  const d = terms.map((term, k) => {
    factor *= k > 0 ? first + k : 1;
    return term.map((value) => value * factor);
  });
  // Least squares, over every entry and two values of k.
  const dot = (j: number, k: number): number =>
    d[j].reduce((sum, value, e) => sum + value * d[k][e] + d[j + 1][e] * d[k + 1][e], 0);
  const determinant = dot(0, 0) * dot(1, 1) - dot(0, 1) ** 2;
  if (determinant < 1e-3 * dot(0, 0) * dot(1, 1)) return dot(0, 1) / dot(0, 0);
  return (dot(0, 0) * dot(1, 2) - dot(0, 1) * dot(0, 2)) / (2 * determinant);
}

function sizeOf(...terms: Float64Array[]): number {
  return Math.max(...terms.map((term) => term.reduce((most, value) => Math.max(most, Math.abs(value)), 0)));
}

export class Pace {
  private stiffSteps = 0;
  private quickeningSteps = 0;
  private slowest = 0;
  private previous = 0;

  constructor(
    private readonly leg: Leg,
    private readonly settings: Settings,
  ) {}

  /** Throws if the solve should end here, after `steps` in all. */
  check(batch: Spline | undefined, steps: number): void {
    const { leg, settings } = this;
    const { heap } = leg.context.engine;
    const x = heap[leg.frame + Stepper.X];
    const pieces = batch?.pieces ?? 0;
    const stride = batch ? (batch.right - batch.left) / pieces : this.previous;
    const projected = steps + Math.abs(leg.finish - x) / stride;
    const hopeless = leg.steps === 0 && projected > settings.maxSteps;
    const switching = Math.abs(x - heap[leg.frame + Stepper.LastCut]) < SAMPLES * stride;
    const quickening = switching && stride < this.previous;
    this.quickeningSteps = quickening ? this.quickeningSteps + pieces : 0;
    this.slowest = quickening ? this.slowest : stride;
    this.previous = stride;
    this.stiffSteps = hopeless && batch && this.isStiff(batch) ? this.stiffSteps + pieces : 0;

    const spent = steps >= settings.maxSteps;
    const patience = spent ? 0 : Math.min(PATIENCE.batches * leg.plan.batch, PATIENCE.share * settings.maxSteps);
    const lasting = (count: number): boolean => count >= Math.max(LEAST_STEPS, patience);
    if (hopeless && lasting(this.quickeningSteps) && this.slowest > QUICKENING * stride) throw endlessSwitching(leg);
    if (!spent && !lasting(this.stiffSteps)) return;

    const rest = projected < Infinity ? `at this pace it needs ${projected.toPrecision(2)} steps, and ` : "";
    const need = `${rest}\`maxSteps\` is ${settings.maxSteps}`;
    if (lasting(this.stiffSteps)) {
      const advice = "Take the fast decay out of the model, use an implicit solver, or raise `maxSteps`.";
      const message = `The problem is stiff at ${placeOf(leg)}: a fast decay keeps the steps short, so that ${need}.`;
      throw new SplinodeError("stiff", `${message} ${advice}`, { x });
    }
    const advice = leg.steps === 0 ? "Raise it, or loosen `tolerance`." : "Raise it: each switch adds a step.";
    throw new SplinodeError("limit", `The solve ran out of steps at ${placeOf(leg)}: ${need}. ${advice}`, { x });
  }

  /** Whether the steps are set by a mode that decays, and yet is always there, beside a solution that is slow. */
  private isStiff(batch: Spline): boolean {
    const { plan, frame, context } = this.leg;
    const { heap } = context.engine;
    // Three terms lead up to the last of the Taylor polynomial.
    const first = plan.degree - 4;
    if (first < 1) return false;
    const samples = Math.min(SAMPLES, batch.pieces);
    for (let sample = 0; sample < samples; sample++) {
      // Uneven gaps keep out of phase with a periodic solution.
      const piece = Math.floor(batch.pieces * (sample / samples) ** 1.5);
      const unknowns = plan.widths.map((width, u) => {
        const term = (k: number): Float64Array =>
          batch.data.subarray(batch.index(piece, k, plan.columns[u][0])).subarray(0, width);
        const record = frame + heap[frame + Stepper.Unknowns] + u * Unknown.Length;
        const value = sizeOf(term(0));
        const allowed = Math.max(this.settings.tolerance, 1e-15) * value + heap[record + Unknown.Floor] + 1e-290;
        const tail = [0, 1, 2, 3].map((k) => term(first + k));
        const slow = sizeOf(term(2)) <= STRAIGHT * sizeOf(term(1)) + RIPPLE * allowed;
        return { tail, slow, weight: sizeOf(tail[2], tail[3]) / (allowed + 1e-15 * sizeOf(term(1))) };
      });
      const { tail } = unknowns.reduce((a, b) => (b.weight > a.weight ? b : a));
      const decay = -growthOf(tail, first);
      const slow = unknowns.filter((unknown) => unknown.slow).length;
      if (!(decay > DECAY.strong ? slow > 0 : decay > DECAY.weak && slow === unknowns.length)) return false;
    }
    return true;
  }
}
