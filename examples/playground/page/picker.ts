/** The controls that choose what is plotted. */
import type { Picture, Setup } from "../messages.js";
import { byId, element } from "./dom.js";
import { typeset } from "./format.js";

export class Picker {
  private readonly choices = byId("choices");
  private readonly toggle = byId<HTMLInputElement>("plane-on");
  private readonly axes = [byId<HTMLSelectElement>("plane-x"), byId<HTMLSelectElement>("plane-y")];
  private offered = "";
  private first = "";

  constructor(onPick: (change: Partial<Setup>) => void) {
    this.choices.addEventListener("change", () => onPick({ show: this.shown() }));
    for (const select of this.axes)
      select.addEventListener("change", () => onPick({ plane: this.axes.map(({ value }) => value) }));
    this.toggle.addEventListener("change", () => {
      const labels = [...this.axes[0].options].map(({ value }) => value);
      if (!this.toggle.checked) onPick({ plane: [] });
      else if (labels.length > 1) onPick({ plane: labels.slice(0, 2) });
      else onPick({ show: [this.first, `${this.first}'`], plane: [this.first, `${this.first}'`] });
    });
  }

  update({ choices, panels }: Picture, plane: readonly string[]): void {
    const labels = panels.flatMap(({ curves }) => curves.map(({ label }) => label));
    const offered = JSON.stringify(choices);
    if (offered !== this.offered) this.choices.replaceChildren(...choices.map(groupOf));
    this.offered = offered;
    this.first = choices[0][0];
    for (const box of this.boxes()) box.checked = panels.some(({ of }) => of === box.value);

    this.toggle.checked = plane.length === 2 && plane.every((label) => labels.includes(label));
    this.axes.forEach((select, axis) => {
      if ([...select.options].map(({ value }) => value).join() !== labels.join())
        select.replaceChildren(...labels.map((label) => new Option(typeset(label), label)));
      select.value = plane[axis];
    });
  }

  private boxes(): HTMLInputElement[] {
    return [...this.choices.querySelectorAll("input")];
  }

  private shown(): string[] {
    return this.boxes().flatMap(({ checked, value }) => (checked ? [value] : []));
  }
}

function groupOf(names: readonly string[]): HTMLElement {
  const chips = names.map((of) =>
    element("label", { className: "chip" }, element("input", { type: "checkbox", value: of }), typeset(of)),
  );
  return element("span", { className: "chips" }, ...chips);
}
