/** Drives the stepper: one leg from the conditions to each end, a batch of steps at a time. */
import { Guard, Status, Stepper, Unknown } from "../../../assembly/initial/layout";
import { Header, pieceSize } from "../../../assembly/spline/layout";
import { accelerate } from "../../engine/emit/accelerate.js";
import { startFrame } from "../../engine/image.js";
import type { Context } from "../../engine/sampler.js";
import { SplinodeError } from "../../errors.js";
import { knotsOfCurves } from "../../model/curves.js";
import { checkInterval } from "../../model/parameters.js";
import type { InitialProgram, Program } from "../../model/program.js";
import { type Result, SplineSolution } from "../../solution/solution.js";
import { Spline } from "../../solution/spline.js";
import { absoluteTolerances, checkIn, type Settings } from "../settings.js";
import { checkArrival, failure } from "./diagnosis.js";
import { Pace } from "./pace.js";
import { type Plan, planFor } from "./plan.js";
import { Recorder } from "./recorder.js";
import { type Resumption, resumptionOf } from "./resume.js";

/** A fixed step's iteration stops when it changes the state by no more than this. */
const FIXED_POINT_TOLERANCE = Number.EPSILON / 4;
/** The first batch is short, so that a long solve soon runs on emitted code. */
const FIRST_BATCH = 256;

/** One run of the stepper. */
export interface Leg {
  readonly context: Context;
  readonly program: Program<InitialProgram>;
  readonly plan: Plan;
  readonly frame: number;
  readonly start: number;
  readonly finish: number;
  /** The number of equal steps, or 0. */
  readonly steps: number;
}

export function solveInitial(context: Context, settings: Settings): Result {
  const { engine, binding } = context;
  const program = context.program as Program<InitialProgram>;
  const plan = planFor(program, settings);
  let frame = startFrame(engine, plan.image, binding);
  const left = engine.heap[frame + plan.interval];
  const right = engine.heap[frame + plan.interval + 1];
  checkInterval(left, right);
  const resumption =
    settings.resume === undefined && settings.state === undefined
      ? undefined
      : resumptionOf(program, settings, left, right);
  const start = resumption?.x ?? snapInto(engine.heap[frame + plan.start], left, right, program.variable);
  const forward = resumption ? !resumption.backward : start < right;
  const backward = resumption ? resumption.backward : start > left;

  const recorder = new Recorder(
    context,
    settings,
    plan,
    forward ? right - (backward ? left : start) : start - left,
    !forward,
  );
  if (settings.keep !== undefined) recorder.keepOnly(settings.keep, left, right);
  // Equal steps are shared between two legs by their lengths.
  const total = settings.steps ?? 0;
  const stepsBack =
    total > 0 && forward && backward
      ? Math.max(1, Math.min(total - 1, Math.round((total * (start - left)) / (right - left))))
      : 0;
  try {
    if (forward) {
      const steps = total > 0 ? Math.max(1, total - stepsBack) : 0;
      runLeg({ context, program, plan, frame, start, finish: right, steps }, settings, recorder, true, resumption);
    }
    if (backward) {
      if (forward) frame = startFrame(engine, plan.image, binding);
      runLeg(
        { context, program, plan, frame, start, finish: left, steps: stepsBack || total },
        settings,
        recorder,
        !forward,
        resumption,
      );
    }
  } catch (error) {
    if (!(error instanceof SplinodeError) || error.code.startsWith("invalid")) throw error;
    const partial = recorder.steps > 0 ? new SplineSolution(recorder.result()) : undefined;
    throw new SplinodeError(error.code, error.message, {
      x: error.x,
      partial,
      ...("cause" in error && { cause: error.cause }),
    });
  }
  return recorder.result();
}

/** A condition's point, which may miss an end by a rounding. */
export function snapInto(x: number, left: number, right: number, variable: string): number {
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right));
  if (Math.abs(x - left) <= slack) return left;
  if (Math.abs(x - right) <= slack) return right;
  if (x > left && x < right) return x;
  throw new SplinodeError(
    "invalid-problem",
    `A condition is at ${variable} = ${x}, outside the interval [${left}, ${right}].`,
  );
}

function prepare(
  { context, program, plan, frame, start, finish, steps }: Leg,
  settings: Settings,
  armed: boolean,
  resumption?: Resumption,
): void {
  const { engine, binding } = context;
  let stops = engine.allocate(1);
  engine.heap[stops] = finish;
  if (binding.curves.length > 0) {
    const knots = knotsOfCurves(binding.curves, Math.min(start, finish), Math.max(start, finish));
    stops = engine.place([...knots.sort((a, b) => (a - b) * Math.sign(finish - start)), finish]);
  }
  const { heap } = engine;
  const table = frame + heap[frame + Stepper.Table];
  const floors =
    settings.absoluteTolerance === undefined ? undefined : absoluteTolerances(program, settings.absoluteTolerance);
  engine.core.clear(table, (plan.degree + 1) * heap[frame + Stepper.Width]);
  for (let u = 0; u < program.unknowns.length; u++) {
    const { name, order } = program.unknowns[u];
    for (let d = 0; d < order; d++) {
      for (let e = 0; e < plan.widths[u]; e++) {
        const value = resumption ? resumption.state[u][d][e] : heap[frame + plan.state[u][d] + e];
        if (!Number.isFinite(value)) {
          throw new SplinodeError(
            "invalid-problem",
            `The conditions make ${name}${"'".repeat(d)}(${start}) ${value}. They must give it one finite value.`,
          );
        }
        heap[table + plan.columns[u][d] + e] = value;
      }
    }
    if (floors)
      heap[frame + heap[frame + Stepper.Unknowns] + u * Unknown.Length + Unknown.Floor] =
        floors[u] / Math.abs(finish - start) ** (order - 1);
  }
  for (let g = 0; g < program.problem.guards.length; g++) {
    heap[frame + heap[frame + Stepper.Sides] + g] = 0;
    if (resumption) heap[frame + heap[frame + Stepper.Guards] + g * Guard.Length + Guard.Residual] = -resumption.slack;
  }
  heap[frame + Stepper.Start] = heap[frame + Stepper.X] = start;
  heap[frame + Stepper.Finish] = finish;
  heap[frame + Stepper.Trial] = Math.abs(finish - start);
  heap[frame + Stepper.Tolerance] = steps > 0 ? FIXED_POINT_TOLERANCE : settings.tolerance;
  heap[frame + Stepper.FixedSteps] = steps;
  heap[frame + Stepper.Stops] = stops - frame;
  heap[frame + Stepper.Armed] = armed ? 1 : 0;
  heap[frame + Stepper.Unsettled] = 1;
  heap[frame + Stepper.LastCut] = NaN;
}

function runLeg(leg: Leg, settings: Settings, recorder: Recorder, armed: boolean, resumption?: Resumption): void {
  const { plan, frame, start, finish } = leg;
  const { engine } = leg.context;
  prepare(leg, settings, armed, resumption);
  const size = pieceSize(plan.degree, engine.heap[frame + Stepper.Entries]);
  const buffer = engine.allocate(Header.Length + plan.batch * size + 1);
  engine.heap[frame + Stepper.Pieces] = buffer + Header.Length - frame;

  const pace = new Pace(leg, settings);
  for (let capacity = plan.image.emitted ? plan.batch : Math.min(FIRST_BATCH, plan.batch); ; capacity = plan.batch) {
    const from = engine.heap[frame + Stepper.X];
    engine.heap[frame + Stepper.Capacity] = Math.min(capacity, settings.maxSteps - recorder.steps);
    accelerate(engine, plan.image, frame, 0);
    const status = engine.core.advance(frame);
    const { heap } = engine;
    const pieces = heap[frame + Stepper.PieceCount];
    const x = heap[frame + Stepper.X];
    plan.image.runs += pieces;
    const batch = pieces > 0 ? takeBatch(leg, buffer, pieces, Math.max(from, x)) : undefined;
    recorder.add(leg, batch);
    if (status === Status.Stopped) return;
    if (status === Status.Finished) {
      if (leg.steps === 0) checkArrival(leg, settings.tolerance);
      return;
    }
    if (status !== Status.Paused) throw failure(leg, status, settings, solveInitial);

    pace.check(batch, recorder.steps);
    checkIn(settings, {
      steps: recorder.steps,
      fraction: recorder.fractionWith(Math.abs(x - start), finish < start),
      x,
    });
  }
}

/** Copies the pieces out of the core, and turns those of a backward leg around. */
function takeBatch(
  { context, plan, frame, start, finish }: Leg,
  buffer: number,
  pieces: number,
  right: number,
): Spline {
  const { heap } = context.engine;
  const width = heap[frame + Stepper.Entries];
  const size = pieceSize(plan.degree, width);
  heap[frame + Stepper.PieceCount] = 0;
  heap[buffer + Header.Pieces] = pieces;
  heap[buffer + Header.Degree] = plan.degree;
  heap[buffer + Header.Width] = width;
  heap[buffer + Header.Right] = right;
  const first = buffer + Header.Length;
  const data = context.engine.copyOut(buffer, Header.Length + pieces * size);
  for (let i = 0; finish < start && i < pieces; i++) {
    data.set(heap.subarray(first + i * size, first + (i + 1) * size), Header.Length + (pieces - 1 - i) * size);
  }
  return new Spline(data);
}
