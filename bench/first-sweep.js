// A new process that solves a sweep's members in one way, and prints how long that took.
import { waysFor } from "./problems/sweeps.js";

const [name, members, way] = process.argv.slice(2);
console.log(await waysFor(name, Number(members))[way]());
