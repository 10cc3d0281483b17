/** Why an initial value solve cannot go on, in words that say what to change. */
import { Status, Stepper } from "../../../assembly/initial/layout";
import { Routine } from "../../../assembly/series/layout";
import type { Context } from "../../engine/sampler.js";
import { plural, SplinodeError } from "../../errors.js";
import { highestOrder } from "../../model/program.js";
import type { Result } from "../../solution/solution.js";
import type { Spline } from "../../solution/spline.js";
import type { Settings } from "../settings.js";
import type { Leg } from "./solve.js";

/** Pieces at the end of a batch that are looked at for stiffness. */
const STIFF_SAMPLE = 8;
/** A step whose second term is this small beside its first is far shorter than the solution asks for. */
const STRAIGHT = 0.02;
/** Stability, not accuracy, leaves terms of about this many tolerances in a stiff step. */
const STIFF_RIPPLE = 1e3;
/** The most steps tried in finding how many would let the iteration contract. */
const MAX_TRIAL_STEPS = 100_000;

function placeOf({ context, program, frame }: Leg): { x: number; place: string } {
  const x = context.engine.heap[frame + Stepper.X];
  return { x, place: `${program.variable} = ${Number(x.toPrecision(10))}` };
}

/** The first term whose series is not finite, or else the one whose series converges worst. */
function singularTerm({ context: { engine }, plan, frame }: Leg): string | undefined {
  const [{ address, terms }] = plan.image.routines;
  // Emitted code does not store all that it computes.
  engine.heap[frame + address + Routine.Emitted] = 0;
  engine.core.growsWithoutBound(frame);
  const growths = terms.map(({ address, stride, terms: count, size }) => {
    const largest = (k: number): number =>
      engine.heap
        .subarray(frame + address + k * stride)
        .subarray(0, size)
        .reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const sizes = Array.from({ length: count }, (_, k) => largest(k));
    return sizes.every(Number.isFinite) ? sizes[count - 1] / (sizes[0] + sizes[1]) || 0 : Infinity;
  });
  const worst = Math.max(...growths);
  return worst > 0 ? terms[growths.findIndex((growth) => growth >= worst * 1e-3)].term : undefined;
}

function blowUp(leg: Leg): SplinodeError {
  const { x, place } = placeOf(leg);
  return new SplinodeError(
    "blow-up",
    `The solution grows without bound at ${place}. End the interval before that, or stop at an event.`,
    { x },
  );
}

/** Finds a number of equal steps that works, unless the trouble is the problem's own. */
function noContraction(
  leg: Leg,
  settings: Settings,
  solve: (context: Context, settings: Settings) => Result,
): SplinodeError {
  const { context, frame, program, plan } = leg;
  const { x, place } = placeOf(leg);
  const rate = context.engine.heap[frame + Stepper.Detail];
  const attempt = (changes: Partial<Settings>): SplinodeError | undefined => {
    try {
      context.engine.scoped(() =>
        solve(context, { ...settings, onProgress: undefined, keep: [], trial: true, ...changes }),
      );
      return undefined;
    } catch (error) {
      if (error instanceof SplinodeError) return error;
      throw error;
    }
  };
  const complaint = `With ${plural(settings.steps ?? 0, "step")}, the iteration for the spline's last coefficient does not contract at ${place}.`;
  if (settings.trial) return new SplinodeError("no-convergence", complaint, { x });
  const own = attempt({ steps: undefined, degree: undefined, tolerance: 1e-8, maxSteps: MAX_TRIAL_STEPS });
  if (own?.code === "blow-up" || own?.code === "singular") return own;

  // The rate goes as h^order where only the unknown itself is on the right-hand side.
  let steps = Math.ceil(leg.steps * Math.max(1.25, (2 * rate || 0) ** (1 / highestOrder(program))));
  if (!(steps <= MAX_TRIAL_STEPS)) steps = 2 * leg.steps;
  while (steps <= MAX_TRIAL_STEPS && attempt({ steps, degree: plan.degree })) steps *= 2;
  const advice =
    steps <= MAX_TRIAL_STEPS ? `${steps} steps would do` : `It needs more than ${Math.max(leg.steps, steps / 2)} steps`;
  return new SplinodeError(
    "no-convergence",
    `${complaint} ${advice}; or leave \`steps\` out, and they are chosen for you.`,
    { x },
  );
}

export function failure(
  leg: Leg,
  status: Status,
  settings: Settings,
  solve: (context: Context, settings: Settings) => Result,
): SplinodeError {
  const { x, place } = placeOf(leg);
  if (status === Status.BlowUp) return blowUp(leg);
  if (status === Status.NoContraction) return noContraction(leg, settings, solve);
  if (status === Status.EndlessSwitching) {
    const { term } = leg.program.problem.guards[leg.context.engine.heap[leg.frame + Stepper.Detail]];
    const advice =
      "The solution slides along the switch or chatters on it. Smooth the switch, as with tanh(v/1e-3) for sign(v), or stop at an event.";
    return new SplinodeError("no-convergence", `${term || "A term"} switches endlessly at ${place}. ${advice}`, { x });
  }
  const term = singularTerm(leg) ?? "The right-hand side or an event";
  const advice =
    x === leg.start
      ? "Check its parameters, or start a little past that point."
      : "End the interval before that, or stop at an event.";
  return new SplinodeError("singular", `${term} has no Taylor series at ${place}. ${advice}`, { x });
}

function largestTerm(batch: Spline, i: number, k: number, column: number, width: number): number {
  let most = 0;
  for (let e = 0; e < width; e++) most = Math.max(most, Math.abs(batch.data[batch.index(i, k, column + e)]));
  return most;
}

/** Whether every unknown is nearly straight across each step, so that something else keeps the steps short. */
export function looksStiff({ plan, start, finish }: Leg, batch: Spline, tolerance: number): boolean {
  for (let back = 0; back < Math.min(STIFF_SAMPLE, batch.pieces); back++) {
    const i = finish > start ? batch.pieces - 1 - back : back;
    for (let u = 0; u < plan.widths.length; u++) {
      const [value, slope, bend] = [0, 1, 2].map((k) => largestTerm(batch, i, k, plan.columns[u][0], plan.widths[u]));
      if (bend > STRAIGHT * slope + Math.max(STIFF_RIPPLE * tolerance, 1e-12) * value + 1e-290) return false;
    }
  }
  return true;
}

export function outOfSteps(leg: Leg, { maxSteps }: Settings, stiff: boolean, projected: number): SplinodeError {
  const { x, place } = placeOf(leg);
  const need = `about ${projected.toPrecision(2)} steps, and \`maxSteps\` is ${maxSteps}`;
  if (!stiff)
    return new SplinodeError(
      "limit",
      `The steps ran out at ${place}: the whole interval needs ${need}. Raise it, or loosen \`tolerance\`.`,
      { x },
    );
  const advice = "Take the fast decay out of the model, use an implicit solver, or raise `maxSteps`.";
  return new SplinodeError(
    "stiff",
    `The problem is stiff at ${place}: a fast decay keeps the steps short, so it needs ${need}. ${advice}`,
    { x },
  );
}

/** A pole on the very end is moved by the error of the solve, perhaps to just outside, and would pass unnoticed. */
export function checkArrival(leg: Leg, tolerance: number): void {
  const { context, frame, start, finish } = leg;
  const { heap, core } = context.engine;
  if (heap[frame + Stepper.Trial] > tolerance * Math.abs(finish - start)) return;
  if (core.growsWithoutBound(frame)) throw blowUp(leg);
}
