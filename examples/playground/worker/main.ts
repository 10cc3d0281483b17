/** The worker, and the only part of the playground that loads Splinode. */
import { expose } from "comlink";
import { type ProblemFile, readProblemFile, SplinodeError } from "splinode";
import type { Comparison, Failure, Outcome, Setup, Solver, Summary } from "../messages.js";
import { type Answer, jobFor } from "./job.js";
import { pictureOf } from "./picture.js";
import { fastest } from "./timing.js";

/** Milliseconds spent on repeating a solve to time it. The first is little enough to keep up with a slider. */
const BUDGETS = { solve: 6, time: 150, compare: 800 };
const LISTED_EVENTS = 4;

let listener: ((fraction: number) => void) | undefined;

function solve(setup: Setup): Outcome {
  let file: ProblemFile | undefined;
  try {
    file = readProblemFile(setup.text);
    const job = jobFor(file.problem, setup);
    const start = performance.now();
    const answer = job.run({ onProgress: ({ fraction }) => void listener?.(fraction) });
    const first = performance.now() - start;
    const [milliseconds] = first > 2 * BUDGETS.solve ? [first] : fastest([() => job.run({})], BUDGETS.solve);
    const { stats, knots, degree } = answer.solutions[answer.solutions.length - 1];
    return {
      parameters: parametersOf(file),
      picture: pictureOf(answer.solutions, file.problem, setup.show),
      summary: { ...stats, kind: job.kind, knots: knots.length, degree, milliseconds, found: foundIn(answer, file) },
    };
  } catch (error) {
    const partial = error instanceof SplinodeError ? error.partial : undefined;
    return {
      parameters: file && parametersOf(file),
      picture: file && partial && pictureOf([partial], file.problem, setup.show),
      failure: failureOf(error, file),
    };
  }
}

function time(setup: Setup): number {
  const job = jobFor(readProblemFile(setup.text).problem, setup);
  return fastest([() => job.run({})], BUDGETS.time)[0];
}

function compare(setup: Setup): Comparison {
  let file: ProblemFile | undefined;
  try {
    file = readProblemFile(setup.text);
    const job = jobFor(file.problem, setup);
    const runs = (["wasm", "ts"] as const).map((engine) => () => job.run({ engine }));
    const [ours, theirs] = runs.map((run) => {
      const { re, im = [] } = run().solutions[0].sample(200);
      return [...re, ...im];
    });
    const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const difference = largest(ours.map((value, k) => value - theirs[k])) / (largest(ours) || 1);
    const [wasm, ts] = fastest(runs, BUDGETS.compare);
    return { wasm, ts, difference };
  } catch (error) {
    return { failure: failureOf(error, file) };
  }
}

function parametersOf({ problem }: ProblemFile): Outcome["parameters"] {
  return Object.entries(problem.parameters ?? {}).filter(
    (entry): entry is [string, number] => typeof entry[1] === "number",
  );
}

function foundIn({ solutions: [solution], eigenvalues }: Answer, { problem }: ProblemFile): Summary["found"] {
  const unknowns = Object.keys(problem.unknownParameters ?? {}).flatMap((name) => {
    const value = solution.parameters[name];
    return Array.isArray(value) ? [] : [[name, value] as const];
  });
  const events = solution.events
    .slice(0, LISTED_EVENTS)
    .map(({ x, index }) => [`event ${index + 1} at ${solution.variable}`, x] as const);
  return [...eigenvalues.map((value, k) => [`λ${k + 1}`, value] as const), ...unknowns, ...events];
}

function failureOf(error: unknown, file: ProblemFile | undefined): Failure {
  if (!(error instanceof SplinodeError)) return { message: String(error) };
  const { message, span } = file?.relocate(error) ?? error;
  if (!span || (file && span.text !== file.text)) return { message };
  // The message ends with the line and a caret under it. The editor marks the place itself.
  return { message: message.split("\n").slice(0, -2).join("\n"), place: { start: span.start, end: span.end } };
}

expose({
  watch: (given) => {
    listener = given;
  },
  solve,
  time,
  compare,
} satisfies Solver);
