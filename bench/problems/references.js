// Solutions that have no closed form, from mpmath. `node bench/make-references.js` computes them again.
import { readFileSync } from "node:fs";

export default JSON.parse(readFileSync(new URL("references.json", import.meta.url), "utf8"));
