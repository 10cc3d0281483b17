// Uses each export of the installed package.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { compile } from "splinode";
import { sweep } from "splinode/parallel";
import { loadModel } from "splinode/runtime";

const model = compile({
  equations: "y'''' = q",
  conditions: "y(0) = y'(0) = y''(1) = y'''(1) = 0",
  interval: [0, 1],
  parameters: { q: 8 },
});
const [{ solution }] = await sweep(model, [{}]);
// A cantilever's tip deflects by q / 8.
for (const each of [model.solve(), loadModel(JSON.stringify(model)).solve(), solution]) {
  assert.ok(Math.abs(each.at(1) - 1) < 1e-12);
  assert.equal(each.stats.engine, "wasm");
}

const { resolve } = createRequire(import.meta.url);
assert.ok(WebAssembly.validate(readFileSync(resolve("splinode/core.wasm"))));
assert.match(readFileSync(resolve("splinode/assembly/kernels.ts"), "utf8"), /multiply/);
