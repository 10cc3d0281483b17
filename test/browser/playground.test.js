import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { GALLERY } from "../../examples/playground/gallery.ts";
import { findNumeral, withValue } from "../../examples/playground/page/numerals.ts";
import { launch } from "./chromium.js";

const EXAMPLES = Object.values(GALLERY).flatMap(Object.entries);
const DECAY = "y' = -k y\ny(0) = 1\n0 <= x <= 1\nk = 2";

let server;
let address;
let browser;
let page;
/** Uncaught errors, and what the page logged: a breach of its Content-Security-Policy, for one. */
let complaints;

beforeAll(async () => {
  const options = { env: { ...process.env, PORT: "0" }, stdio: ["ignore", "pipe", "inherit"] };
  server = spawn(process.execPath, ["examples/playground/serve.js"], options);
  [address] = /http\S+/.exec(await once(server.stdout, "data"));
  browser = await launch();
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

const idle = () => page.waitForSelector("#results[aria-busy=false]");
const numberIn = (text) => Number(text.replaceAll("−", "-"));
const found = async () => (await page.locator("#found dd").allTextContents()).map(numberIn);
const titles = () => page.locator("figcaption .title").allTextContents();
const linkTo = (fields) => `${address}#${new URLSearchParams(fields)}`;

async function visit(url) {
  await page.goto("about:blank");
  await page.goto(url);
  await idle();
}

async function type(text) {
  await page.fill("#text", text);
  await idle();
}

async function slide(name, value) {
  await page.getByRole("slider", { name, exact: true }).fill(String(value));
  await idle();
}

async function choose(name) {
  const link = page.getByRole("link", { name, exact: true });
  await link.click();
  await expect.poll(() => link.getAttribute("aria-current")).toBe("true");
  await idle();
}

/** The legend of a graph, with the pointer at its right end. */
async function valuesAtEnd(graph = 0) {
  const figure = page.locator("#graphs figure").nth(graph);
  const { width } = await figure.locator(".u-over").boundingBox();
  await figure.locator(".u-over").hover({ position: { x: width - 0.1, y: 20 }, force: true });
  await expect.poll(() => figure.locator(".legend").textContent()).toContain(" = ");
  return (await figure.locator(".legend > *").allTextContents()).map((text) => numberIn(text.split(" = ")[1]));
}

/** For each plot, the number of pixels in a colour: its axes and its grid are grey. */
function inks() {
  return page.locator("canvas").evaluateAll((canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let k = 0; k < data.length; k += 4) count += data[k + 3] > 128 && Math.abs(data[k] - data[k + 2]) > 60;
      return count;
    }),
  );
}

/** The force that undoes, at s, the deflection of a single span under P at a <= s and an even load q. */
function reaction({ L = 10, s = 6, a = 2.5, P = 60, q = 10 }) {
  const underPoint = (at) => (at * (L - s) * (L ** 2 - at ** 2 - (L - s) ** 2)) / (6 * L);
  return (P * underPoint(a) + (q * s * (L ** 3 - 2 * L * s ** 2 + s ** 3)) / 24) / underPoint(s);
}

describe("the page", () => {
  beforeEach(async () => {
    complaints = [];
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
    page = await context.newPage();
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    await visit(address);
  });

  afterEach(async () => {
    await page.context().close();
    expect(complaints).toEqual([]);
  });

  test("is served on localhost, and opens on a solved beam", async () => {
    expect(new URL(address).hostname).toBe("localhost");
    expect((await found())[0]).toBeCloseTo(reaction({}), 5);
    expect(numberIn(await page.textContent("#estimate"))).toBeLessThan(1e-10);
    expect(await page.textContent("#time")).toMatch(/^[\d.]+ [µm]s$/);
    expect(await page.textContent("#time-term")).toBe("Solve time");
  });

  test("solves and draws every example, with each slider at each end", async () => {
    for (const [name, { show, plane }] of EXAMPLES) {
      await choose(name);
      expect(await page.textContent("#error"), name).toBe("");
      await expect.poll(async () => Math.min(...(await inks())), { message: name }).toBeGreaterThan(300);
      expect(await titles(), name).toHaveLength(show.length + plane.length / 2);
      for (const slider of await page.getByRole("slider").all()) {
        const start = await slider.inputValue();
        for (const key of ["Home", "End"]) {
          await slider.press(key);
          await idle();
          expect(await page.textContent("#error"), await page.inputValue("#text")).toBe("");
        }
        await slider.fill(start);
      }
    }
  });

  test("follows a slider, in the text and in the solution", async () => {
    await slide("P", 150);
    await slide("s", 7.5);
    expect(await page.inputValue("#text")).toMatch(/^P = 150 +# point load/m);
    expect((await found())[0]).toBeCloseTo(reaction({ P: 150, s: 7.5 }), 5);
  });

  test("keeps a drag going while it redraws, and ends on the last value", async () => {
    const { x, y, width, height } = await page.getByRole("slider", { name: "P", exact: true }).boundingBox();
    await page.mouse.move(x + 0.3 * width, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.6 * width, y + height / 2, { steps: 10 });
    await idle();
    expect((await found())[0]).toBeGreaterThan(reaction({ P: 100 }));
    await page.mouse.move(x + width + 20, y + height / 2, { steps: 10 });
    await page.mouse.up();
    await idle();
    expect((await found())[0]).toBeCloseTo(reaction({ P: 200 }), 5);
  });

  test("finds the modes of a plain cantilever", async () => {
    await choose("Vibration modes");
    await slide("c", 0);
    await slide("m", 0);
    await page.fill("#modes", "2");
    await page.press("#modes", "Enter");
    await idle();
    // The roots of 1 + cos β cosh β.
    expect((await found()).map((value) => value ** 0.25)).toEqual([
      expect.closeTo(1.87510407, 7),
      expect.closeTo(4.69409113, 7),
    ]);
  });

  test("plots the derivatives that are chosen, and a phase plane", async () => {
    await visit(linkTo({ text: DECAY }));
    await page.getByLabel("y′′", { exact: true }).check();
    await idle();
    expect(await titles()).toEqual(["y", "y′′"]);
    const [x, value] = await valuesAtEnd(1);
    expect(x).toBeGreaterThan(0.99);
    expect(value).toBeCloseTo(4 * Math.exp(-2 * x), 3);
    await page.getByLabel("Phase plane").check();
    await idle();
    expect(await titles()).toEqual(["y′′ against y", "y", "y′′"]);
  });

  test.each([
    ["an unknown name", "0 <= x <= 1\n\ny(0) = 1;  y' = 1 +\n  2*rate  # per hour", "rate", 3, 'name "rate" in line 4'],
    ["a fault in a definition", "y' = f\ny(0) = 1\n0 < x < 1\nf = 2 + sinn(x)", "sinn", 3, "sin"],
    ["a syntax error", "# α β\ny' = 2 * / y\ny(0) = 1\n0 < x < 1", "/", 1, "line 2"],
  ])("marks %s at its place, until it is mended", async (_, text, marked, line, words) => {
    await type(text);
    expect(await page.locator("#copy > div").nth(line).locator("mark").textContent()).toBe(marked);
    expect(await page.textContent("#error")).toContain(words);
    await type(DECAY);
    expect([await page.textContent("#error"), await page.locator("mark").count()]).toEqual(["", 0]);
  });

  test("draws each unknown of a new system, in any units", async () => {
    await type("u' = -1e20 u, v' = 1e11 u\nu(0) = 3e-30, v(0) = 1e-30\n0 <= t <= 2e-19");
    // v rises by 3e-39 (1 - exp(-20)).
    expect(await titles()).toEqual([
      "u in units of 10⁻³⁰ against t in units of 10⁻¹⁹",
      "(v − 1e−30) in units of 10⁻³⁹ against t in units of 10⁻¹⁹",
    ]);
    const [t, u] = await valuesAtEnd();
    expect(Math.log(u / 3e-30)).toBeCloseTo(-1e20 * t, 1);
  });

  test("draws the part that was solved before a failure", async () => {
    await type("y' = 1 + y^2\ny(0) = 0\n0 <= x <= 2");
    expect(await page.textContent("#error")).toContain("1.57");
    expect((await valuesAtEnd())[0]).toBeCloseTo(Math.PI / 2, 2);
  });

  test("stays alive during a runaway solve, which the next edit cancels", async () => {
    const [first] = page.workers();
    const closed = new Promise((resolve) => first.on("close", resolve));
    await page.fill("#text", "Y'' = -Y*Y*Y - Y\nY(0) = identity(100) + ones(100, 100)/100\nY'(0) = 0\n0 <= t <= 1e4");
    await page.waitForSelector("#progress[value]");
    await type(DECAY);
    await closed;
    const [x, value] = await valuesAtEnd();
    expect(value).toBeCloseTo(Math.exp(-2 * x), 3);
  });

  test("copies a link that carries the problem, the view and the method", async () => {
    await choose("Limit cycle");
    await slide("μ", 3);
    await page.fill("#degree", "12");
    await page.click("#link");
    await idle();
    const look = async () => [await page.inputValue("#text"), await titles(), await page.textContent("#spline-degree")];
    const before = await look();
    expect(before).toEqual([expect.stringContaining("μ = 3 "), ["y′ against y", "y", "y′"], "12"]);
    await visit(await page.evaluate(() => navigator.clipboard.readText()));
    expect(await look()).toEqual(before);
  });

  test("survives a damaged link", async () => {
    await visit(`${address}#%E0%A4%A&show`);
    expect((await found())[0]).toBeCloseTo(reaction({}), 5);
    await visit(linkTo({ text: DECAY, show: "nothing", plane: "y", steps: "many" }));
    expect(await titles()).toEqual(["y"]);
    await visit(linkTo({ text: DECAY, tolerance: "-1" }));
    expect(await page.textContent("#error")).toContain("tolerance");
  });

  test("runs WebAssembly against TypeScript", async () => {
    await page.click("#compare");
    await idle();
    const report = await page.textContent("#comparison");
    expect(report).toMatch(/^WebAssembly[\d.]+ [µm]sTypeScript[\d.]+ [µm]s\w+ is [\d.]+× as fast\./);
    expect(report).toMatch(/are identical|differ by \de−1[2-9]/);
    await slide("q", 20);
    expect(await page.textContent("#comparison")).toBe("");
  });

  test("shows markup as text, wherever it comes from", async () => {
    const markup = '</textarea><b id="markup">bold</b>';
    await visit(linkTo({ text: `${DECAY} # ${markup}`, show: markup, plane: markup }));
    expect(await page.textContent(".slider")).toContain(markup);
    expect(await page.textContent("#copy")).toContain(markup);
    expect(await page.locator("#markup").count()).toBe(0);
    await type(`a<b>bold\n${DECAY}`);
    expect(await page.textContent("#error")).toContain("<b>");
    expect(await page.locator("b").count()).toBe(0);
  });

  test.each([320, 390, 900, 1280])("fits a screen %i pixels wide", async (width) => {
    await page.setViewportSize({ width, height: 800 });
    await choose("Orbit");
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    // The text area is over a copy of its text, and must not have more lines.
    expect(await page.$eval("#text", (area) => area.scrollHeight - area.clientHeight)).toBe(0);
  });
});

describe("a slider", () => {
  test.each([
    ["k = 2", "k = 7"],
    ["a = 1, k = −2.1×10⁻³; b = 3", "a = 1, k = 7; b = 3"],
    ["Solve y' = k y on [0, 1], where k = 2.5e3.", "Solve y' = k y on [0, 1], where k = 7."],
    [
      "# k = 1\nkk = 1\n2 k = 1\nk = 2 y'(0)\nk = .5 and b = 1",
      "# k = 1\nkk = 1\n2 k = 1\nk = 2 y'(0)\nk = 7 and b = 1",
    ],
    ["k = 2.25  # rate", "k = 7     # rate"],
  ])("rewrites the value alone in %j", (text, expected) => {
    expect(withValue(text, "k", 7)).toBe(expected);
  });

  test("takes its caption and its range from a comment", () => {
    const { caption, range } = findNumeral("n = 2  # half waves, -1e1 to 9 by 1", "n");
    expect([caption, range]).toEqual(["half waves", { min: -10, max: 9, step: 1 }]);
  });
});
