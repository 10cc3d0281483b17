// Writes dist/. With --readable nothing is minified, so that a profile or a stack trace shows the source's names.
import { rmSync } from "node:fs";
import asc from "assemblyscript/asc";
import { bundle } from "./bundle.js";
import { writeDeclarations } from "./declarations.js";
import { writeNotices } from "./notices.js";

rmSync("dist", { recursive: true, force: true });
const { error } = await asc.main([], { stdout: process.stdout, stderr: process.stderr });
if (error) throw error;
writeNotices(await bundle({ minify: !process.argv.includes("--readable") }));
writeDeclarations(["src/index.ts", "src/runtime.ts", "src/parallel/browser.ts"]);
