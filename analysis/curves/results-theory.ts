import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Catalog } from "../../runtime/block/catalog.js";
import { graphOfCurve } from "../../runtime/results/experiment.js";
import type { Results } from "../../runtime/results/results.js";
import { type TheoryCurve, theoryAt } from "../theory.js";

/** Theory at the points of any of the results' curves. It says so where there is none. `file` is the results' own. */
export function theoryOfResults(
  results: Results,
  catalog: Catalog,
  file = ".",
): (curve: number) => readonly TheoryCurve[] {
  return (curve) => {
    const grid = results.points.filter((point) => point.curve === curve).map(({ values }) => values);
    // The graph's data files lie beside it, and it was named from the folder of the run, often that of the results.
    const { reference } = results.graphs[results.curves[curve].graph];
    const path = [resolve(reference), resolve(dirname(file), reference)].find(existsSync);
    const { curves } = theoryAt(graphOfCurve(results, curve, catalog, path && dirname(path)), grid);
    if (curves.length === 0)
      console.error(`Theory does not cover ${results.curves[curve].name || results.title}.`);
    return curves;
  };
}
