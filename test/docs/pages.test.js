// Runs every code block of the README and docs/. For one page: npx vitest run test/docs -t saving.md
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eigenvalues, readProblem, solve } from "splinode";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { pages, ROOT } from "./blocks.js";
import { bearsOut, shownResults } from "./results.js";

const { scripts, bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const TIMEOUT = 100_000;

/** A reader's project: Splinode is installed in it, and the development packages one folder above. */
class Project {
  constructor(blocks) {
    this.blocks = blocks;
    this.parent = mkdtempSync(join(tmpdir(), "splinode-docs-"));
    this.folder = join(this.parent, "project");
    mkdirSync(join(this.folder, "node_modules"), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(this.parent, "node_modules"), "junction");
    symlinkSync(ROOT, join(this.folder, "node_modules/splinode"), "junction");
    const samples = "examples/problems";
    cpSync(join(ROOT, samples), join(this.folder, samples), { recursive: true });
  }

  /** Saves the page's blocks of one language, and returns their paths by line. */
  save(language, extension) {
    const blocks = this.blocks.filter((block) => block.language === language);
    const paths = new Map(blocks.map(({ line }) => [line, join(this.folder, `line-${line}.${extension}`)]));
    for (const { line, code } of blocks) writeFileSync(paths.get(line), code);
    return paths;
  }

  /** One process runs all the modules of the page. */
  runModules() {
    const [paths, report] = [this.save("js", "mjs"), join(this.parent, "report.json")];
    const runner = join(ROOT, "test/docs/run-modules.js");
    execFileSync(process.execPath, [runner, report, ...paths.values()], { cwd: this.folder, timeout: TIMEOUT });
    const runs = JSON.parse(readFileSync(report, "utf8"));
    return new Map([...paths].map(([line, path]) => [line, runs[path]]));
  }

  async checkTypes() {
    const { default: ts } = await import("typescript");
    const paths = this.save("ts", "mts");
    const settings = { strict: true, module: "nodenext", target: "es2022", skipLibCheck: true, types: [] };
    const program = ts.createProgram([...paths.values()], ts.convertCompilerOptionsFromJson(settings).options);
    const faultsIn = (file) =>
      [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(({ messageText }) =>
        ts.flattenDiagnosticMessageText(messageText, "\n"),
      );
    return new Map([...paths].map(([line, path]) => [line, faultsIn(program.getSourceFile(path))]));
  }

  /** A bare `beam.ode` is the last such block above the command, or else the sample of that name. */
  runCommand(command, line) {
    const [, name, extension] = /splinode +([\w-]+\.(ode|json))\b/.exec(command) ?? [];
    if (name && !existsSync(join(this.folder, name))) {
      const block = this.blocks.findLast((other) => other.language === extension && other.line < line);
      writeFileSync(join(this.folder, name), block?.code ?? readFileSync(join(ROOT, "examples/problems", name)));
    }
    const direct = command.replaceAll("npx splinode", `"${process.execPath}" "${join(ROOT, bin.splinode)}"`);
    return spawnSync(direct, { cwd: this.folder, shell: true, encoding: "utf8", timeout: TIMEOUT });
  }
}

function expectShown(shown, output, place) {
  expect.soft(bearsOut(shown, output), `${place} shows\n${shown}\nand the output is\n${output}\n`).toBe(true);
}

/** A problem that leaves lambda without a value asks for its eigenvalues. */
function expectSolved(problem) {
  const isDeclared = /"(λ|lambda)":/.test(JSON.stringify(problem));
  const isEigenproblem = !isDeclared && /λ|lambda/.test(JSON.stringify(problem));
  const solution = isEigenproblem ? eigenvalues(problem)[0].mode : solve(problem);
  expect(solution.stats.steps).toBeGreaterThan(0);
}

const CHECKS = {
  js({ line, code }, project) {
    project.runs ??= project.runModules();
    const { printed, error } = project.runs.get(line);
    expect(error).toBeUndefined();
    for (const [n, shown] of shownResults(code)) expectShown(shown, printed[n] ?? "", `Line ${line + n}`);
  },
  async ts({ line }, project) {
    project.faults ??= await project.checkTypes();
    expect(project.faults.get(line)).toEqual([]);
  },
  ode: ({ code }) => expectSolved(readProblem(code)),
  json: ({ code }) => expectSolved(JSON.parse(code)),
  /** A block marked `text output` that comes next shows what the commands print. */
  sh(block, project) {
    let output = "";
    for (const command of block.code.replaceAll("\\\n", "").split("\n")) {
      if (/^\s*(#|$)/.test(command)) continue;
      if (command.includes("npx splinode")) {
        const { status, stdout, stderr } = project.runCommand(command, block.line);
        expect(status, `${command}\n${stderr}`).toBe(Number(/# exits with (\d)/.exec(command)?.[1] ?? 0));
        output += stdout + stderr;
      } else if (!/^npm (ci|install)\b/.test(command)) {
        expect(Object.keys(scripts), command).toContain(/^npm (?:run )?([\w:-]+)/.exec(command)?.[1]);
      }
    }
    const next = project.blocks[project.blocks.indexOf(block) + 1];
    if (next?.tags.includes("output")) expectShown(next.code, output, `Line ${next.line}`);
  },
};

/** Text is not code, and pages of HTML need a browser: test/browser opens them. */
const NOT_RUN_HERE = ["text", "html"];

for (const { name, blocks } of pages()) {
  const runnable = blocks.filter(({ language }) => !NOT_RUN_HERE.includes(language));
  if (runnable.length === 0) continue;
  describe(name, () => {
    let project;
    beforeAll(() => {
      project = new Project(blocks);
    });
    afterAll(() => rmSync(project.parent, { recursive: true }));
    for (const block of runnable) {
      test(`the ${block.language} block at line ${block.line} works`, async () => {
        expect([...Object.keys(CHECKS), ...NOT_RUN_HERE], "the language of a block").toContain(block.language);
        await CHECKS[block.language](block, project);
      });
    }
  });
}

describe("the checker", () => {
  test.each([
    ["0.1235", "0.12346", true],
    ["0.1234", "0.12346", false],
    ["0.1234...", "0.12346", true],
    ["-1.50e-3, the deflection", "-0.001501", true],
    ["1.5e-3", "-0.0015", false],
    ["0", "1e-12", true],
    ["0", "0.3", false],
    ["[1.0, 2.0]", "[ 1.01, 2 ]", true],
    ["1.0, 2.0", "1", false],
    ["1.0", "1 2", false],
    ['"syntax"', "syntax", true],
    ["true", "false", false],
    ["true", "", false],
    ["Unknown ... 1.", "Unknown name in equation 1.", true],
  ])("takes %j for the output %j: %s", (shown, output, verdict) => {
    expect(bearsOut(shown, output)).toBe(verdict);
  });

  test("finds results beside and under a call, and leaves other comments alone", () => {
    const code = "console.log(a); // 1\nconsole.log(b);\n// next\nconsole.log(c);\n// 2\n// 3\n";
    expect(Object.fromEntries(shownResults(code))).toEqual({ 1: "1", 4: " 2\n 3" });
  });
});
