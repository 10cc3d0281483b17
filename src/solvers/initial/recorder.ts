/** Collects what the stepper produces: all of its pieces, or with `keep` only the state at some points. */
import { Stepper } from "../../../assembly/initial/layout";
import type { EventRecord } from "../../api/solution.js";
import { checkMemory } from "../../engine/engine.js";
import type { Context } from "../../engine/sampler.js";
import { SplinodeError } from "../../errors.js";
import { highestOrder } from "../../model/program.js";
import type { Result } from "../../solution/solution.js";
import { Spline } from "../../solution/spline.js";
import { readNumbers } from "../../values/flat.js";
import type { Settings } from "../settings.js";
import type { Leg } from "./leg.js";
import type { Plan } from "./plan.js";

export class Recorder {
  steps = 0;
  /** From left to right. */
  private readonly parts: Spline[] = [];
  private readonly events: EventRecord[] = [];
  private words = 0;
  private iterations = 0;
  private worstError = 0;
  private forwardLength = 0;
  /** With `keep`: the points wanted, in order, and a piece for each that has been reached and for the latest end. */
  private wanted: Float64Array | undefined;
  private kept: Map<number, Spline> | undefined;
  private latest: Spline | undefined;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
    private readonly plan: Plan,
    private readonly length: number,
    private readonly backward: boolean,
  ) {}

  keepOnly(points: unknown, left: number, right: number): void {
    const slack = 4 * Number.EPSILON * Math.max(Math.abs(left), Math.abs(right));
    const given = readNumbers(points, { label: "`keep`", code: "invalid-option" });
    const outside = given.find((x) => x < left - slack || x > right + slack);
    if (outside !== undefined)
      throw new SplinodeError("out-of-range", `\`keep\` has ${outside}, outside the interval [${left}, ${right}].`);
    const entries = this.plan.widths.reduce((sum, width) => sum + width);
    checkMemory(given.length * entries * (highestOrder(this.context.program) + 1), "Keep fewer points.");
    this.wanted = given.map((x) => Math.min(right, Math.max(left, x))).sort();
    this.kept = new Map();
  }

  fractionWith(covered: number, backward: boolean): number {
    return (covered + (backward ? this.forwardLength : 0)) / this.length;
  }

  /** Takes a batch, and empties the frame's counts and events. */
  add({ frame, start, finish, program }: Leg, batch: Spline | undefined): void {
    const { heap } = this.context.engine;
    const x = heap[frame + Stepper.X];
    this.iterations += heap[frame + Stepper.Iterations];
    this.worstError = Math.max(this.worstError, heap[frame + Stepper.WorstError]);
    heap[frame + Stepper.Iterations] = 0;
    if (finish > start) this.forwardLength = x - start;
    const count = heap[frame + Stepper.EventCount];
    let found: EventRecord[] | undefined;
    if (count > 0) {
      const first = program.problem.guards.findIndex(({ kind }) => kind === "event" || kind === "stop");
      const records = frame + heap[frame + Stepper.Events];
      found = Array.from({ length: count }, (_, k) => ({
        x: heap[records + 2 * k],
        index: heap[records + 2 * k + 1] - first,
      }));
      for (const event of found.sort((a, b) => (a.x - b.x) * Math.sign(finish - start))) this.events.push(event);
      heap[frame + Stepper.EventCount] = 0;
    }
    if (!batch) return;

    if (this.kept && this.wanted) {
      const points = [
        ...this.wanted.filter((at) => at >= batch.left && at <= batch.right),
        ...(found ?? []).map((event) => event.x),
      ];
      for (const at of points) this.kept.set(at, this.stateAt(batch, at));
      if (finish > start || this.backward) this.latest = this.stateAt(batch, x);
    } else {
      this.words += batch.data.length;
      checkMemory(this.words, "Name the points that you need in `keep`.");
      if (finish > start) this.parts.push(batch);
      else this.parts.unshift(batch);
    }
    this.steps += batch.pieces;
  }

  /** A piece that has the derivatives at x up to the equations' order. */
  private stateAt(batch: Spline, x: number): Spline {
    const { engine, program } = this.context;
    const { width } = batch;
    const piece = Spline.empty(1, highestOrder(program), width, x);
    piece.setPiece(0, x, x, 1);
    for (let d = 0, factorial = 1; d <= piece.degree; d++, factorial *= d) {
      engine.scoped(() => {
        const values = batch.evaluate(engine, x, { column: 0, size: width, derivative: d });
        for (let e = 0; e < width; e++) piece.data[piece.index(0, d, e)] = engine.heap[values + e] / factorial;
      });
    }
    return piece;
  }

  result(): Result {
    const { context, settings, steps, iterations, events, backward, kept, latest } = this;
    if (kept && latest) kept.set(latest.left, latest);
    const spline = Spline.join(kept ? [...kept.values()].sort((a, b) => a.left - b.left) : this.parts);
    const engine = context.engine.name;
    const stats =
      settings.steps === undefined
        ? {
            engine,
            steps,
            iterations,
            errorEstimate: Math.max(this.worstError * settings.tolerance, Number.EPSILON / 4),
          }
        : { engine, steps, iterations };
    return {
      engine: context.engine,
      program: context.program,
      binding: context.binding,
      spline,
      stats,
      events,
      backward,
      sparse: kept !== undefined,
    };
  }
}
