/** Every public name. */
import "./fallback.js";

export type { Eigenpair, Model } from "./api/model.js";
export type { EigenOptions, EngineOptions, Progress, SolveOptions } from "./api/options.js";
export type { EventRule, Guess, Problem } from "./api/problem.js";
export type { BSpline, EventRecord, Extremum, Samples, Saved, Solution, Stats } from "./api/solution.js";
export type { Complex, Flat, MeasuredData, ParameterInput, Scalar, Value, ValueInput } from "./api/values.js";
export { type ErrorCode, type Span, SplinodeError } from "./errors.js";
export { kron, multiply } from "./kernels.js";
export { type ProblemFile, readProblem, readProblemFile } from "./language/problem-file.js";
export { derivatives } from "./model/derivatives.js";
export { loadModel, loadSolution } from "./saved/load.js";
export { compile, eigenvalues, solve } from "./solve.js";
