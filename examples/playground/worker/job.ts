/** Turns a problem into a solve that can be repeated. */
import {
  compile,
  type EigenOptions,
  eigenvalues,
  type Model,
  type Problem,
  type Scalar,
  type Solution,
} from "splinode";
import type { Setup, Summary } from "../messages.js";

export interface Answer {
  /** The solution, or the modes. */
  readonly solutions: readonly Solution<unknown>[];
  readonly eigenvalues: readonly Scalar[];
}

export interface Job {
  readonly kind: Summary["kind"];
  run(options: Pick<EigenOptions, "engine" | "onProgress">): Answer;
}

const DEFAULT_MODES = 4;
const LAMBDA = /λ|lambda/;

let latest: { readonly key: string; readonly model: Model<unknown> } | undefined;

/** A slider changes a number and nothing else, so it needs no new model. */
function modelOf(problem: Problem): Model<unknown> {
  const parameters = Object.entries(problem.parameters ?? {});
  const key = JSON.stringify({
    ...problem,
    parameters: parameters.map(([name, value]) => (typeof value === "number" ? name : [name, value])),
  });
  if (latest?.key !== key) latest = { key, model: compile(problem) };
  return latest.model;
}

function asksForEigenvalues({ equations, conditions, parameters, define, unknownParameters }: Problem): boolean {
  const texts = [equations, conditions, Object.values(define ?? {})].flat().join("\n");
  const declared = Object.keys({ ...parameters, ...define, ...unknownParameters });
  const isUnknown = /(λ|lambda)['′″]/.test(texts);
  return LAMBDA.test(texts) && !isUnknown && !declared.some((name) => LAMBDA.test(name));
}

export function jobFor(problem: Problem, { tolerance, degree, steps, modes = DEFAULT_MODES }: Setup): Job {
  if (asksForEigenvalues(problem)) {
    return {
      kind: "eigen",
      run(options) {
        const pairs = eigenvalues<Scalar, unknown>(problem, { tolerance, degree, steps, count: modes, ...options });
        return { solutions: pairs.map(({ mode }) => mode), eigenvalues: pairs.map(({ value }) => value) };
      },
    };
  }
  const model = modelOf(problem);
  const { parameters } = problem;
  return {
    kind: model.kind,
    run: ({ engine, onProgress }) => ({
      solutions: [model.solve({ tolerance, degree, steps, parameters, engine, onProgress })],
      eigenvalues: [],
    }),
  };
}
