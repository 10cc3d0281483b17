// How long a piece of work takes. Work too short for the clock is run in batches, and tinybench samples the batches.
import { Bench } from "tinybench";
import { settings } from "./settings.js";

/** In milliseconds, like every time here. A batch is long enough to hold its share of garbage collection. */
const BATCH = 2;
/** New JavaScript work is slow until it is optimised, and until the collector frees pages for its results to reuse. */
export const WARM_UP = { cold: 700, recompiled: 100, warm: 20 };
const SAMPLING = 60;
const TURN = 8;
const TURNS = { quick: 15, slow: 5 };
/** Work that takes this long is timed once. */
export const PATIENCE = 400;

function processorTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export const now = settings.busy ? processorTime : () => performance.now();

/** Results go here, so that the compiler cannot drop the work. */
export const sink = { result: undefined };

/** The function that runs `work` so many times, and tells how long that took. */
export function batchOf(work) {
  return (count) => {
    const start = now();
    for (let i = 0; i < count; i++) sink.result = work();
    return now() - start;
  };
}

/** The time of one run in a batch. */
export async function timeBatches(batch, warmUp = WARM_UP.cold) {
  let count = 1;
  let duration = 0;
  for (let spent = 0; spent < warmUp; ) {
    duration = await batch(count);
    spent += duration;
    count = Math.min(4 * count, Math.ceil((BATCH * count) / Math.max(duration, 1e-3)));
  }
  const bench = new Bench({ time: SAMPLING, iterations: duration > SAMPLING ? 1 : 3, warmup: false, throws: true });
  bench.add("batch", async () => ({ overriddenDuration: await batch(count) }), { async: true });
  const [{ result }] = await bench.run();
  return result.latency[settings.busy ? "min" : "p50"] / count;
}

export const time = (work) => timeBatches(batchOf(work));

/**
 * The times of two warm pieces of work, each given as { batch, time }, from the turn with the median ratio. They take
 * turns, since the machine's speed changes in spells that are longer than a turn and shorter than a whole comparison.
 */
export async function timeInTurns(...pair) {
  const slowest = Math.max(...pair.map(({ time }) => time));
  if (slowest > PATIENCE) return pair.map(({ time }) => time);
  const turns = [];
  while (turns.length < (slowest > TURN ? TURNS.slow : TURNS.quick)) {
    const times = [];
    for (const { batch, time } of pair) {
      // The other side has had the caches.
      if (time < TURN) await batch(Math.ceil(BATCH / time));
      const count = Math.ceil(TURN / time);
      times.push((await batch(count)) / count);
    }
    turns.push(times);
  }
  return turns.sort((a, b) => a[1] / a[0] - b[1] / b[0])[turns.length >> 1];
}

/** Work that has been warmed up and timed, for `timeInTurns`. */
export const warmed = async (work) => ({ batch: batchOf(work), time: await time(work) });

/** Of a few durations that were taken by hand, the one that `timeBatches` would report. */
export const typical = (durations) => durations.toSorted((a, b) => a - b)[settings.busy ? 0 : durations.length >> 1];
