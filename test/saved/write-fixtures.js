// Saves the samples in today's format: `node test/saved/write-fixtures.js`, once, when a new format is introduced.
import { mkdirSync, writeFileSync } from "node:fs";
import { mode, modelOf, SAMPLES, solutionOf } from "./samples.js";

const folder = new URL(`../fixtures/format-${mode().toJSON().format}/`, import.meta.url);
// This fails if the folder is there: the files of a released format are never written again.
mkdirSync(folder);
const write = (name, saved) => writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(saved)}\n`);

for (const name of Object.keys(SAMPLES)) {
  write(`${name}.model`, modelOf(name));
  write(`${name}.solution`, solutionOf(name));
}
write("mode.solution", mode());
