/** The page. Every control changes one Setup, and every change of it is solved and drawn. */
import { GALLERY } from "../gallery.js";
import type { Outcome, Setup, Summary } from "../messages.js";
import { byId, element } from "./dom.js";
import { Editor } from "./editor.js";
import { fromFragment, NUMBERS, toFragment } from "./link.js";
import { withValue } from "./numerals.js";
import { Picker } from "./picker.js";
import { Plots } from "./plots.js";
import { Queue } from "./queue.js";
import { showComparison, showSummary } from "./readout.js";
import { Sliders } from "./sliders.js";

/** Milliseconds of quiet before the address follows the setup, and before a quick solve is timed with more care. */
const QUIET = 300;

let setup: Setup;
let addressTimer: ReturnType<typeof setTimeout> | undefined;

const results = byId("results");
const progress = byId<HTMLProgressElement>("progress");
const editor = new Editor((text) => change({ text }));
const sliders = new Sliders((name, value) => change({ text: withValue(setup.text, name, value) }));
const picker = new Picker(change);
const plots = new Plots();
const queue = new Queue({
  busy(isBusy) {
    results.ariaBusy = String(isBusy);
    progress.removeAttribute("value");
  },
  progress(fraction) {
    progress.value = fraction;
  },
  broken: (message) => editor.report({ message }),
});

function change(part: Partial<Setup>): void {
  setup = { ...setup, ...part };
  editor.set(setup.text);
  clearTimeout(addressTimer);
  addressTimer = setTimeout(updateAddress, QUIET);
  showComparison(undefined);
  const asked = setup;
  queue.submit(async (solver) => show(await solver.solve(asked), asked));
}

function show({ parameters, picture, summary, failure }: Outcome, asked: Setup): void {
  // While a slider moves, every answer is a little out of date. It is worth drawing, but the controls are ahead of it.
  if (asked === setup) {
    editor.report(failure);
    if (parameters) sliders.update(asked.text, parameters);
    if (picture) picker.update(picture, asked.plane);
  }
  if (picture) plots.draw(picture, asked.plane);
  results.classList.toggle("stale", !picture);
  showSummary(summary);
  if (summary && summary.milliseconds < QUIET) setTimeout(() => retime(summary, asked), QUIET);
}

/** The first runs of a model are slow: the browser has yet to optimise the code, and Splinode to emit its own. */
function retime(summary: Summary, asked: Setup): void {
  if (asked !== setup) return;
  queue.offer(async (solver) => {
    const milliseconds = await solver.time(asked);
    if (asked === setup) showSummary({ ...summary, milliseconds });
  });
}

function load(next: Setup): void {
  setup = next;
  for (const name of NUMBERS) byId<HTMLInputElement>(name).value = String(next[name] ?? "");
  for (const link of byId("gallery").querySelectorAll("a")) {
    link.ariaCurrent = String(link.hash === toFragment(next));
  }
  sliders.update("", []);
  change({});
}

function updateAddress(): void {
  history.replaceState(null, "", toFragment(setup));
}

async function copyLink(button: HTMLElement): Promise<void> {
  updateAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Copied";
  } catch {
    button.textContent = "Copy the address bar";
  }
  setTimeout(() => {
    button.textContent = "Copy link";
  }, 2000);
}

function compare(): void {
  const asked = setup;
  showComparison(undefined);
  queue.submit(async (solver) => {
    // This task may have taken the place of the solve of the last edit.
    const outcome = await solver.solve(asked);
    show(outcome, asked);
    const comparison = await solver.compare(asked);
    if (asked !== setup) return;
    showComparison(comparison);
    if (outcome.summary && "wasm" in comparison) showSummary({ ...outcome.summary, milliseconds: comparison.wasm });
  });
}

function loadAddress(address: string): void {
  load(fromFragment(new URL(address).hash) ?? Object.values(Object.values(GALLERY)[0])[0]);
}

for (const [heading, examples] of Object.entries(GALLERY)) {
  const links = Object.entries(examples).map(([title, example]) => element("a", { href: toFragment(example) }, title));
  byId("gallery").append(element("h2", {}, heading), ...links);
}
for (const name of NUMBERS) {
  const input = byId<HTMLInputElement>(name);
  input.addEventListener("change", () => change({ [name]: input.value === "" ? undefined : input.valueAsNumber }));
}
byId("link").addEventListener("click", () => copyLink(byId("link")));
byId("compare").addEventListener("click", compare);
addEventListener("hashchange", ({ newURL }) => loadAddress(newURL));
loadAddress(location.href);
