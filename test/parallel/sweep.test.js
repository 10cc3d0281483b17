import { spawnSync } from "node:child_process";
import { compile, loadModel, SplinodeError } from "splinode";
import { sweep } from "splinode/parallel";
import { expect, test } from "vitest";
import { ENGINES, failureOf } from "../support.js";

const decay = { equations: "y' = -k*y", conditions: "y(0) = a", interval: [0, 1], parameters: { k: 1, a: 1 } };
const model = compile(decay);
const rates = (count) => Array.from({ length: count }, (_, i) => ({ k: i / count }));
/** With `keep`, a member of this model runs for as long as its L asks, in constant memory. */
const endless = compile({
  equations: "y'' = -y",
  conditions: "y(0) = y'(0) = 1",
  interval: [0, "L"],
  parameters: { L: 1 },
});
const unbounded = { keep: [0], maxSteps: Infinity };

const rejectionOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

test("results come in order, with any number of workers", async () => {
  const sets = rates(3000);
  for (const workers of [1, 3]) {
    const results = await sweep(model, sets, { workers });
    const errors = results.map(({ solution }, i) => Math.abs(solution.at(1) - Math.exp(-sets[i].k)));
    expect([errors.length, Math.max(...errors) < 1e-10]).toEqual([3000, true]);
  }
  expect(await sweep(model, [])).toEqual([]);
});

test.each(ENGINES)("each member has the bits of a plain solve on the %s engine", async (engine) => {
  const bratu = { equations: "y'' = -k*exp(y)", conditions: "y(0) = y(1) = 0", interval: [0, 1], parameters: { k: 1 } };
  const halving = { ...decay, events: [{ when: "y - 0.7", stop: true }], define: { rate: "k*y" } };
  for (const each of [compile(bratu), loadModel(compile(halving).toJSON())]) {
    const results = await sweep(each, rates(20), { engine, tolerance: 1e-8 });
    const expected = rates(20).map((parameters) => each.solve({ parameters, engine, tolerance: 1e-8 }).toJSON());
    expect(results.map(({ solution }) => solution.toJSON())).toEqual(expected);
  }
});

test("a failed member has the error of a plain solve, and the rest are kept", async () => {
  const riccati = compile({ ...decay, equations: "y' = k*y^2" });
  const sets = [{ k: 0.5 }, { k: 2 }, { kk: 1 }, { k: NaN }, { k: -1 }];
  const results = await sweep(riccati, [...sets, null]);
  expect(results[0].solution.at(1)).toBeCloseTo(2, 8);
  expect(results[4].solution.at(1)).toBeCloseTo(0.5, 9);
  for (const i of [1, 2, 3]) {
    const { code, message, x } = failureOf(() => riccati.solve({ parameters: sets[i] }));
    expect(results[i].error).toBeInstanceOf(SplinodeError);
    expect(results[i].error).toMatchObject({ code, message, x });
    expect(results[i].solution).toBeUndefined();
  }
  expect(results[1].error.partial.at(0.25)).toBeCloseTo(2, 8);
  expect(results[5].error.message).toMatch(/parameterSets\[5\]/);
  expect((await sweep(model, [{ b: 1 }, { b: 2 }])).map(({ error }) => error.code)).toEqual(
    Array(2).fill("invalid-problem"),
  );
});

test("members may change functions, data, sizes, and real values to complex ones", async () => {
  const parameters = { f: Math.cos, L: 1, n: 1, c: 1 };
  const varied = compile({
    equations: "y' = c*f*trace(identity(n))",
    conditions: "y(0) = 0",
    interval: [0, "L"],
    parameters,
  });
  const sets = [{ L: 3 }, { f: Math.exp }, { n: 3 }, { f: { x: [0, 1], y: [0, 4] } }, { c: { re: 0, im: 2 } }, {}];
  const ends = (await sweep(varied, sets)).map(({ solution }) => solution.at(solution.end));
  const near = (value) => expect.closeTo(value, 9);
  const one = Math.sin(1);
  expect(ends).toEqual([
    ...[Math.sin(3), Math.E - 1, 3 * one, 2].map(near),
    { re: near(0), im: near(2 * one) },
    near(one),
  ]);
});

test("`parameters`, `keep` and `guess` hold for every member", async () => {
  const [first, second] = await sweep(model, [{ k: 2 }, { a: 5 }], { parameters: { a: 3 }, keep: [0.5] });
  expect(first.solution.at(0.5)).toBeCloseTo(3 * Math.exp(-1), 9);
  expect(second.solution.at(0.5)).toBeCloseTo(5 * Math.exp(-0.5), 9);
  expect(failureOf(() => first.solution.at(0.25)).code).toBe("out-of-range");

  // Both y = a x and y = -a x solve it, so the guess decides.
  const twoWay = compile({
    equations: "y'' = 0",
    conditions: ["y(0) = 0", "y(1)^2 = a^2"],
    interval: [0, 1],
    parameters: { a: 1 },
  });
  for (const sign of [1, -1]) {
    const words = { y: `${sign}*x` };
    for (const guess of [words, twoWay.solve({ guess: words })]) {
      const [{ solution }] = await sweep(twoWay, [{ a: 1.5 }], { guess });
      expect(solution.at(1)).toBeCloseTo(1.5 * sign, 9);
    }
  }
});

test("slow members among quick ones are each solved once, and `timeout` ends only its own member", async () => {
  const isSlow = (i) => i >= 200 && i < 204;
  const sets = Array.from({ length: 400 }, (_, i) => ({ L: isSlow(i) ? 1e15 : 1 + i / 400 }));
  const reports = [];
  const results = await sweep(endless, sets, {
    ...unbounded,
    timeout: 100,
    workers: 2,
    onProgress: (p) => reports.push(p),
  });
  expect(results.map(({ solution, error }) => error?.code ?? solution.end)).toEqual(
    sets.map(({ L }, i) => (isSlow(i) ? "aborted" : L)),
  );
  expect(reports.at(-1)).toEqual({ done: 400, failed: 4, total: 400 });
  expect(reports.length).toBeGreaterThan(3);
  expect(reports.every(({ done }, k) => k === 0 || done > reports[k - 1].done)).toBe(true);
});

test("a signal stops a sweep in the middle of a solve, or while it waits, and the next sweep works", async () => {
  const [running, waiting] = [new AbortController(), new AbortController()];
  const onProgress = () => waiting.abort();
  const first = rejectionOf(
    sweep(endless, [{ L: 1 }, { L: 1e15 }], { ...unbounded, signal: running.signal, onProgress }),
  );
  const second = rejectionOf(sweep(model, rates(5), { signal: waiting.signal }));
  const third = sweep(model, [{ k: 2 }]);
  expect((await second).code).toBe("aborted");
  running.abort("enough");
  expect(await first).toMatchObject({ name: "SplinodeError", code: "aborted", cause: "enough" });
  expect((await third)[0].solution.at(1)).toBeCloseTo(Math.exp(-2), 10);
  expect((await rejectionOf(sweep(model, rates(5), { signal: AbortSignal.abort() }))).code).toBe("aborted");
});

test("`onProgress` stops a sweep by returning false or by throwing, and is not called again", async () => {
  const cause = new Error("full disk");
  for (const stop of [
    () => false,
    () => {
      throw cause;
    },
  ]) {
    let calls = 0;
    const error = await rejectionOf(sweep(model, rates(1000), { onProgress: () => ++calls && stop() }));
    await sweep(model, rates(2));
    expect([error.code, calls]).toEqual(["aborted", 1]);
  }
});

test.each([
  ["a problem in place of a model", [decay, []], /`model`/],
  ["one set in place of a list", [model, { k: 1 }], /`parameterSets`/],
  ["a misspelt option", [model, [], { worker: 2 }], /workers/],
  ["no workers", [model, [], { workers: 0 }], /`workers`/],
  ["a bad tolerance", [model, [], { tolerance: -1 }], /`tolerance`/],
  ["a controller in place of its signal", [model, [], { signal: new AbortController() }], /AbortSignal/],
  ["an option that cannot be sent", [model, [], { keep: () => 1 }], /plain data/],
  ["null for the options", [model, [], null], /`options`/],
])("%s fails the whole sweep", async (_, args, message) => {
  expect(await rejectionOf(sweep(...args))).toMatchObject({
    code: "invalid-option",
    message: expect.stringMatching(message),
  });
});

test("the process waits for each sweep, and has nothing left to wait for after the last", () => {
  const script = `
    import { compile } from "splinode";
    import { sweep } from "splinode/parallel";
    const model = compile(${JSON.stringify(decay)});
    await sweep(model, [{}, {}], { onProgress: () => false }).catch(() => {});
    for (const k of [1, 2]) console.log((await sweep(model, [{}, { k }]))[1].solution.at(1).toFixed(6));
    setTimeout(() => console.log("still here"), 3000).unref();`;
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect([status, stdout]).toEqual([0, "0.367879\n0.135335\n"]);
});
