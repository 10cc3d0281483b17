import { loadModel, loadSolution } from "splinode/runtime";
import { expect, test } from "vitest";
import { failureOf } from "../support.js";
import { modelOf, resealed, solutionOf } from "./samples.js";

const saved = modelOf("oscillator").toJSON();
const circular = { ...saved };
circular.program = circular;

test.each([
  ["nothing", undefined, /what model.toJSON\(\) returns/],
  ["a problem", { equations: "y' = y" }, /what model.toJSON\(\) returns/],
  ["a solution", solutionOf("oscillator").toJSON(), /Use loadSolution/],
  ["truncated text", JSON.stringify(saved).slice(0, -9), /cut short/],
  ["a changed value", { ...saved, constants: [5] }, /altered/],
  ["no checksum", { ...saved, checksum: undefined }, /altered/],
  ["a newer format", { ...saved, format: 1000, program: "of another kind" }, /format 1000.*Update/],
  ["format 0", { ...saved, format: 0 }, /its format is 0/],
  ["an object that contains itself", circular, /nests too deeply/],
  ["endless nesting", `{"splinode":"model","format":1,"a":${"[".repeat(5000)}${"]".repeat(5000)}}`, /nests too deeply/],
  ["a big integer", { ...saved, constants: [4n] }, /altered/],
])("%s is refused with the reason", (_, file, message) => {
  const error = failureOf(() => loadModel(file));
  expect([error.code, error.message]).toEqual(["invalid-problem", expect.stringMatching(message)]);
});

const first = ({ tape }, name) => tape.find(({ op }) => op === name);
const append = ({ tape }, node) => tape.push({ args: [], size: 1, ...node }) - 1;

// biome-ignore format: a table
test.each([
  ["oscillator", "an unknown field", (p) => { p.extra = 1; }, /program has the unknown field "extra"/],
  ["oscillator", "an unknown operation", (p) => { p.tape[0].op = "constructor"; }, /tape\[0\].op must be/],
  ["oscillator", "an unknown function", (p) => { first(p, "apply").name = "0"; }, /name must be/],
  ["oscillator", "a cycle", (p) => append(p, { op: "negate", args: [p.tape.length] }), /tape\[\d+\]/],
  ["oscillator", "a missing partial derivative", (p) => { first(p, "apply").partials = []; }, /tape\[\d+\]/],
  ["oscillator", "a parameter past the last", (p) => { first(p, "parameter").entry = 1; }, /tape\[\d+\]/],
  ["oscillator", "a slope that reads itself", (p) => { first(p, "state").derivative = 2; }, /slopes/],
  ["oscillator", "a start that varies", (p) => { p.problem.start = p.problem.slopes[0]; }, /start/],
  ["oscillator", "an impulse with no jumps", (p) => { p.problem.guards[0].kind = "impulse"; }, /guards/],
  ["propagator", "an entry outside a matrix", (p) => { first(p, "gather").entries[0] = 1e6; }, /tape\[\d+\]/],
  ["propagator", "a product of the wrong size", (p) => { first(p, "product").inner = 1000; }, /tape\[\d+\]/],
  ["kicked", "a curve that is not there", (p) => { first(p, "curve").curve = 2; }, /tape\[\d+\]/],
  ["beam", "a Jacobian of the wrong size", (p) => { p.problem.jacobians.equations = p.interval; }, /jacobians/],
  ["beam", "a condition at no point", (p) => { p.problem.mentions[0] = [9]; }, /mentions/],
  ["nonlinear", "a guess that reads the solution", (p) => { p.problem.guesses[0] = p.problem.residuals.equations; }, /guesses/],
])("a crafted %s model with %s is refused, naming the place", (name, _, craft, message) => {
  const file = modelOf(name).toJSON();
  craft(file.program);
  const error = failureOf(() => loadModel(resealed(file)));
  expect([error.code, error.message]).toEqual(["invalid-problem", expect.stringMatching(message)]);
});

// biome-ignore format: a table
test.each([
  ["no pieces", (spline) => { spline.pieces = []; }],
  ["knots out of order", (spline) => spline.pieces.reverse()],
  ["too few coefficients", (spline) => spline.pieces[0].coefficients.pop()],
  ["a knot that is NaN", (spline) => { spline.right = "NaN"; }],
  ["a degree past the limit", (spline) => { spline.degree = 41; }],
])("a crafted solution with %s is refused", (_, craft) => {
  const file = solutionOf("beam").toJSON();
  craft(file.spline);
  expect(failureOf(() => loadSolution(resealed(file))).message).toMatch(/not valid: (solution\.)?spline/);
});

test("a small file cannot ask for more memory than the limit", () => {
  const file = modelOf("oscillator").toJSON();
  for (let k = 0; k < 40; k++) append(file.program, { op: "literal", size: 2 ** 22, values: [0] });
  expect(failureOf(() => loadModel(resealed(file))).code).toBe("limit");
  expect(failureOf(() => loadModel({ ...saved, constants: Array(2 ** 31) })).code).toBe("limit");
});
