/** Keeps a plot for each panel of a picture, and one for its plane. */
import type { Picture } from "../messages.js";
import { arrange, byId } from "./dom.js";
import { Graph } from "./graph.js";
import { Plane } from "./plane.js";

export class Plots {
  private graphs: Graph[] = [];
  private readonly plane = new Plane();
  /** The number of curves in each graph, which is fixed when it is made. */
  private layout = "";

  constructor() {
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      for (const { chart } of [this.plane, ...this.graphs]) chart.plot.redraw();
    });
  }

  draw(picture: Picture, plane: readonly string[]): void {
    const { panels } = picture;
    const layout = panels.map(({ curves }) => curves.length).join();
    if (layout !== this.layout) {
      for (const { chart } of this.graphs) chart.destroy();
      this.graphs = panels.map((panel, k) => new Graph(picture, panel, panel.curves.length === 1 ? k : 0));
      this.layout = layout;
    }
    for (const [k, graph] of this.graphs.entries()) graph.draw(picture, panels[k]);
    const nodes = this.graphs.map(({ chart }) => chart.node);
    arrange(byId("graphs"), nodes);

    const curves = plane.flatMap((wanted) =>
      panels.flatMap(({ curves }) => curves.filter(({ label }) => label === wanted)),
    );
    const isGeometric = panels.some((panel) => curves.every((curve) => panel.curves.includes(curve)));
    if (curves.length === 2) this.plane.draw(curves, picture.knots, isGeometric);
    arrange(byId("plane"), curves.length === 2 ? [this.plane.chart.node] : []);
  }
}
