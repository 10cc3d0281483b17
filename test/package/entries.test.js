import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import * as main from "splinode";
import * as parallel from "splinode/parallel";
import * as runtime from "splinode/runtime";
import { expect, test } from "vitest";
import { embed } from "../../scripts/embed.js";
import { failureOf } from "../support.js";

const decay = { equations: "y' = -y", conditions: "y(0) = 1", interval: [0, 1] };

function filesOf(entry, options) {
  const { metafile } = buildSync({
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    ignoreAnnotations: true,
    format: "esm",
    ...options,
  });
  return Object.keys(metafile.inputs);
}

const codeOf = (entry) =>
  filesOf(entry)
    .map((file) => readFileSync(file, "utf8"))
    .join("\n");

test("the entries export the promised names and no others", () => {
  const shared = ["SplinodeError", "loadModel", "loadSolution"];
  const own = ["compile", "derivatives", "eigenvalues", "kron", "multiply", "readProblem", "readProblemFile", "solve"];
  expect(Object.keys(main).sort()).toEqual([...shared, ...own].sort());
  expect(Object.keys(runtime).sort()).toEqual(shared);
  expect(Object.keys(parallel)).toEqual(["sweep"]);
});

test("the entries share their classes", () => {
  expect(failureOf(() => runtime.loadModel("{}"))).toBeInstanceOf(main.SplinodeError);
  const resume = runtime.loadSolution(main.solve(decay).toJSON());
  expect(main.solve({ ...decay, interval: [0, 2] }, { resume }).at(2)).toBeCloseTo(Math.exp(-2), 10);
});

test.each(["src/runtime.ts", "src/parallel/browser.ts", "src/parallel/browser-worker.ts"])(
  "%s reaches neither the language nor the symbolic layer",
  (entry) => {
    const files = filesOf(entry, { external: ["*.wasm"], resolveExtensions: [".pure.ts", ".ts", ".js"] });
    expect(files).toContain("src/solvers/boundary/solve.ts");
    expect(files.filter((file) => /src\/(language|symbolic)\/|mathjs/.test(file))).toEqual([]);
  },
);

test("the runtime's chunks hold no parser", () => {
  const fromMathjs = "Parenthesis ) expected";
  expect(codeOf("dist/index.js")).toContain(fromMathjs);
  expect(codeOf("dist/runtime.js")).not.toContain(fromMathjs);
});

test.each(["index", "runtime", "parallel", "worker"])("dist/%s.js needs neither Node's modules nor eval", (entry) => {
  expect(codeOf(`dist/${entry}.js`)).not.toMatch(/from\s*["'`]node:|(?<![\w$.])(eval|Function)\(/);
});

test("classes keep their names, and an uncaught error does not print the bundle", () => {
  const model = main.compile(decay);
  const names = [model, model.solve(), failureOf(() => main.solve({}))].map(({ constructor: { name } }) => name);
  expect(names).toEqual(["CompiledModel", "SplineSolution", "SplinodeError"]);
  const script = 'import { solve } from "splinode"; solve({});';
  const { stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  expect(stderr).toMatch(/^SplinodeError: /m);
  expect(stderr.length).toBeLessThan(3000);
});

test("an embedded file comes back byte for byte", async () => {
  const file = Buffer.concat([readFileSync("dist/core.wasm"), Uint8Array.from(Array(256).keys())]);
  const { bytes } = await import(`data:text/javascript;base64,${Buffer.from(embed(file)).toString("base64")}`);
  expect(file.equals(bytes())).toBe(true);
});

test("the notices name what is bundled", () => {
  const notices = readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8");
  for (const name of ["mathjs", "assemblyscript", "comlink"]) expect(notices).toMatch(new RegExp(`^${name} \\d`, "m"));
});

test("the lock file names no registry", () => {
  expect(readFileSync("package-lock.json", "utf8")).not.toContain('"resolved"');
});
