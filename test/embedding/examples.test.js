import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { distance } from "../support.js";
import { createProject, MANIFEST } from "./project.js";

const { root, remove } = createProject("examples/embedding");
afterAll(remove);

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" });

test("the package publishes the core and its source", () => {
  expect(MANIFEST.files).toEqual(expect.arrayContaining(["dist", "assembly"]));
});

test("a host fits 1 - 2t + t^3 through the bare WebAssembly API", () => {
  const { coefficients, heights, slopes } = JSON.parse(node("host.js"));
  expect(distance(coefficients, [1, -2, 0, 1])).toBeLessThan(1e-14);
  expect(distance(heights, [2, 1, 0.125, 0])).toBeLessThan(1e-14);
  expect(distance(slopes, [-1.25, -1.8125])).toBeLessThan(1e-14);
});

test("an AssemblyScript module imports the kernels by the package's name, beside its own garbage collector", () => {
  const [, command] = /npx asc (.*)/.exec(readFileSync(join(root, "lyapunov.ts"), "utf8"));
  node(resolve("node_modules/assemblyscript/bin/asc.js"), ...command.split(" "));
  const script = `
    import { lyapunov, product } from "./build/lyapunov.js";
    const n = 21;
    const ramp = Float64Array.from({ length: n * n }, (_, k) => Math.floor(k / n) - (k % n));
    let square;
    for (let round = 0; round < 2000; round++) square = product(ramp, ramp, n);
    const x = lyapunov([0.5, 1, 0, 0], [1, 0, 0, 2], 2);
    console.log(JSON.stringify({ square: [...square], x: [...x], singular: lyapunov([1], [1], 1) }));`;
  const { square, x, singular } = JSON.parse(node("--input-type=module", "--eval", script));
  // The sum of (i - l)(l - j) over l from 0 to 20, where l sums to 210 and its square to 2870.
  const entry = (i, j) => 210 * (i + j) - 21 * i * j - 2870;
  expect(square).toEqual(Array.from({ length: 21 * 21 }, (_, k) => entry(Math.floor(k / 21), k % 21)));
  // The second row of A is zero, so x22 = 2, x12 = x21 = 0, and x11 - x11/4 - x22 = 1.
  expect(distance(x, [4, 0, 0, 2])).toBeLessThan(1e-14);
  expect(singular).toBeNull();
});
