/** A setup as the fragment of a link. Browsers never send a fragment to the server. */
import type { Setup } from "../messages.js";

export const NUMBERS = ["tolerance", "degree", "steps", "modes"] as const;

export function toFragment(setup: Setup): string {
  const fields = new URLSearchParams({ text: setup.text });
  for (const of of setup.show) fields.append("show", of);
  for (const label of setup.plane) fields.append("plane", label);
  for (const name of NUMBERS) if (setup[name] !== undefined) fields.set(name, String(setup[name]));
  return `#${fields}`;
}

export function fromFragment(fragment: string): Setup | undefined {
  const fields = new URLSearchParams(fragment.slice(1));
  const text = fields.get("text");
  if (text === null) return undefined;
  const numbers = NUMBERS.map((name) => [name, Number(fields.get(name)) || undefined] as const);
  return {
    // A text area holds no other line break, and an error's place is counted in its text.
    text: text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"),
    show: fields.getAll("show"),
    plane: fields.getAll("plane").slice(0, 2),
    ...Object.fromEntries(numbers),
  };
}
