// Runs the modules of one page in turn, and writes what each printed, by line, to a JSON file.
// Usage: node run-modules.js report.json module.mjs...
import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { format, inspect } from "node:util";

const [reportPath, ...paths] = process.argv.slice(2);
const report = {};
inspect.defaultOptions.depth = null;

for (const path of paths) {
  const url = pathToFileURL(path).href;
  const printed = {};
  console.log = (...values) => {
    const line = Number.parseInt(new Error().stack.split(`${url}:`)[1], 10);
    printed[line] = `${printed[line] ?? ""}${format(...values)}\n`;
  };
  report[path] = { printed };
  await import(url).catch((error) => {
    report[path].error = error?.stack ?? String(error);
  });
}
process.on("exit", () => writeFileSync(reportPath, JSON.stringify(report)));
