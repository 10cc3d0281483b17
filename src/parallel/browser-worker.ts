import { expose } from "comlink";
import "../fallback.js";
import { solver } from "./solver.js";

expose(solver);
