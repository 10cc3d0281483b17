// Writes problems/references.json: what mpmath finds for each problem that has no closed form. Takes about a minute.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hardProblems } from "./problems/boundary.js";
import { scalarProblems, squareModes } from "./problems/initial.js";
import { settings } from "./settings.js";

const script = fileURLToPath(new URL("native/references.py", import.meta.url));

function compute(name, question) {
  console.log(name);
  const input = JSON.stringify({ name, ...question });
  return JSON.parse(execFileSync(settings.python, ["-B", script], { input, encoding: "utf8" }));
}

const references = {};
for (const { name, start, end } of scalarProblems.slice(1)) references[name] = compute(name, { start, end });
references["matrix-square"] = Object.fromEntries(
  Object.entries(squareModes).map(([mode, start]) => [mode, compute("scalar-square", { start, end: 4 })]),
);
for (const { name, points, exact } of hardProblems) if (!exact) references[name] = compute(name, { points });

const file = fileURLToPath(new URL("problems/references.json", import.meta.url));
writeFileSync(file, JSON.stringify(references, null, 2));
execFileSync("npx", ["biome", "format", "--write", file]);
