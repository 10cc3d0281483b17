import { solve } from "splinode";

/** Solves a problem given in the order that it is spoken. `more` holds its other fields, and the options. */
export const solverOn =
  (engine) =>
  (equations, conditions, interval, { parameters, define, events, ...options } = {}) =>
    solve(
      { equations, conditions, interval, parameters, define, events: events?.map((e) => (e.when ? e : { when: e })) },
      { engine, ...options },
    );

export const range = (count, entry = (k) => k) => Array.from({ length: count }, (_, k) => entry(k));
export const placesOf = ({ events }) => events.map(({ x }) => x);
export const SINE = ["y'' = -y", "y(0) = 0, y'(0) = 1"];
