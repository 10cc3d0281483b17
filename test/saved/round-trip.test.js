import fc from "fast-check";
import { compile, loadModel, loadSolution, solve } from "splinode";
import { expect, test } from "vitest";
import { ENGINES, failureOf } from "../support.js";
import { mode, modelOf, resealed, SAMPLES, solutionOf } from "./samples.js";

const text = JSON.stringify;
const names = Object.keys(SAMPLES);
const decay = { equations: "y' = -k*y", conditions: "y(0) = 1", interval: [0, 1], parameters: { k: 2 } };

/** All that a solution shows. `toEqual` tells -0 from 0. */
function contentOf(solution, exact = []) {
  const { variable, unknowns, interval, end, knots, degree, parameters, events, stats } = solution;
  const values = [solution.sample(knots), ...exact.map(([x, of]) => solution.at(x, of))];
  return { variable, unknowns, interval, end, knots, degree, parameters, events, stats, values };
}

test.each(names)("the loaded %s model solves to the same bits, on both engines", (name) => {
  const { options, exact, changed } = SAMPLES[name];
  const model = modelOf(name);
  const loaded = loadModel(text(model));
  expect(text(loaded)).toBe(text(model));
  expect([loaded.kind, loaded.variable, loaded.unknowns]).toEqual([model.kind, model.variable, model.unknowns]);
  for (const engine of ENGINES) {
    const settings = { ...options, engine, parameters: changed?.parameters };
    const solution = model.solve(settings);
    expect(contentOf(loaded.solve(settings), exact)).toEqual(contentOf(solution, exact));
    expect(contentOf(loadSolution(text(solution)), exact)).toEqual(contentOf(solution, exact));
    expect(text(loadSolution(text(solution)))).toBe(text(solution));
  }
});

test("a mode and the solved part of a failure are saved like any solution", () => {
  const { partial } = failureOf(() => solve({ equations: "y' = y^2", conditions: "y(0) = 1", interval: [0, 2] }));
  for (const solution of [mode(), partial])
    expect(contentOf(loadSolution(text(solution)))).toEqual(contentOf(solution));
});

test("every finite double survives JSON text, -0 included", () => {
  const doubles = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 });
  const survives = (given) => {
    const v = [-0, Number.MIN_VALUE, -Number.MAX_VALUE, ...given];
    const model = loadModel(text(compile({ ...decay, parameters: { k: 2, v } })));
    expect(loadSolution(text(model.solve())).parameters.v).toEqual(v);
  };
  fc.assert(fc.property(doubles, survives), { seed: 1, numRuns: 30 });
});

test("NaN and the infinities survive too, in literals and in coefficients", () => {
  const file = solve(decay).toJSON();
  const special = ["-0", "NaN", "Infinity", "-Infinity"];
  file.program.tape.push({ args: [], op: "literal", size: 4, values: special });
  file.program.quantities.push({ complex: false, name: "v", node: file.program.tape.length - 1, shape: [4] });
  file.spline.pieces[0].coefficients.splice(0, 4, ...special);
  const loaded = loadSolution(text(resealed(file)));
  expect(loaded.at(0, "v").slice(1)).toEqual([NaN, Infinity, -Infinity]);
  expect(loaded.toJSON()).toEqual(resealed(file));
});

test("the object, its text, its bytes, and any layout of the text all load", () => {
  const saved = solutionOf("beam").toJSON();
  const reversed = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const laidOut = `\uFEFF${text(saved, reversed, 2).replaceAll("\n", "\r\n")}`;
  for (const form of [saved, structuredClone(saved), laidOut, Buffer.from(laidOut)])
    expect(loadSolution(form).toJSON()).toEqual(saved);
});

test("the checksum is the documented one", () => {
  const saved = solve({ ...decay, equations: "θ' = -k*θ", conditions: "θ(0) = 1" }).toJSON();
  expect(resealed(saved).checksum).toBe(saved.checksum);
});

test("a saved object shares nothing with what it came from, or with what is loaded from it", () => {
  const model = compile(decay);
  const saved = model.toJSON();
  const loaded = loadModel(saved);
  saved.constants[0] = 7;
  saved.program.problem.slopes[0] = 0;
  for (const node of saved.program.tape) node.args.fill(0);
  for (const each of [model, loaded]) expect(each.solve().at(1)).toBeCloseTo(Math.exp(-2), 10);
});

test("a loaded solution serves as a guess, and can be resumed", () => {
  const guess = loadSolution(text(solutionOf("nonlinear")));
  expect(loadModel(text(modelOf("nonlinear"))).solve({ guess }).parameters.a).toBeCloseTo(1.5, 9);
  const resume = loadSolution(text(solve(decay)));
  expect(solve({ ...decay, interval: [0, 2] }, { resume }).at(2)).toBeCloseTo(Math.exp(-4), 10);
});

test("a function is saved as its spline on the interval, and can be replaced in a solve", () => {
  const problem = {
    equations: "y' = f",
    conditions: "y(0) = 0",
    interval: [0, "L"],
    parameters: { L: 2, f: Math.cos },
  };
  const model = loadModel(text(compile(problem)));
  expect(model.solve({ parameters: { L: 1 } }).at(1)).toBeCloseTo(Math.sin(1), 10);
  expect(failureOf(() => model.solve({ parameters: { L: 3 } })).message).toMatch(/covers \[0, 2\]/);
  expect(model.solve({ parameters: { L: 3, f: Math.exp } }).at(3)).toBeCloseTo(Math.expm1(3), 8);
});

test("a loaded model refuses the changes that need the problem's text", () => {
  const model = loadModel(text(compile(decay)));
  const error = failureOf(() => model.solve({ parameters: { k: { re: 0, im: 1 } } }));
  expect([error.code, error.message]).toEqual(["invalid-option", expect.stringMatching(/loaded model/)]);
});
