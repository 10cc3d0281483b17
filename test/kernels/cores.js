// Both cores without the facade, each with an arena, for kernels that have no public entry.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as pureCore from "../../assembly/index";
import * as pureMemory from "../../assembly/memory";
import { Engine } from "../../src/engine/engine";

const bytes = readFileSync(createRequire(import.meta.url).resolve("splinode/core.wasm"));
const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {});

export const CORES = [
  new Engine("wasm", exports, () => new Float64Array(exports.memory.buffer)),
  new Engine("ts", pureCore, () => pureMemory.heap),
];

export const read = ({ heap }, address, length) => [...heap.subarray(address, address + length)];

/** Memory that a kernel must write before it reads. */
export const poisoned = (engine, words) => engine.place(new Array(words).fill(NaN));
