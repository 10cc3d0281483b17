import { solveAll } from "./solves.js";

postMessage(solveAll());
