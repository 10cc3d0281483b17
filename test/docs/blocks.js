// The fenced code blocks of the README and of docs/.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const FENCE = /^( *)(`{3,}|~{3,})([^\n]*)\n([\s\S]*?)^ *\2 *$/gm;

/** `line` is that of the opening fence, so that line n of the code is line `line + n` of the page. */
function blocksIn(markdown) {
  return [...markdown.matchAll(FENCE)].map(({ 1: indent, 3: info, 4: body, index }) => {
    const [language, ...tags] = info.trim().split(/\s+/);
    const code = body.replace(new RegExp(`^${indent}`, "gm"), "");
    return { language, tags, code, line: markdown.slice(0, index).split("\n").length };
  });
}

/** Every page that has blocks, as `{ name, blocks }`. */
export function pages() {
  return ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
    .filter((name) => name.endsWith(".md"))
    .map((name) => ({ name, blocks: blocksIn(readFileSync(join(ROOT, name), "utf8").replaceAll("\r\n", "\n")) }))
    .filter(({ blocks }) => blocks.length > 0);
}
