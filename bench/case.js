// The process of one case. What the compiler learnt on another problem would slow every JavaScript solver here.
import { suites } from "./suites/index.js";

process.once("message", async ({ suite, name, natives }) => {
  process.send(await suites[suite].measure(name, natives), () => process.exit());
});
