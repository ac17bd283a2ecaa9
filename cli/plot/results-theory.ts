import type { Catalog } from "../../runtime/block/catalog.js";
import { graphOfCurve } from "../../runtime/results/experiment.js";
import type { Results } from "../../runtime/results/results.js";
import { type TheoryCurve, theoryAt } from "../analysis/theory.js";

/** Theory at the points of any of the results' curves. It says so where there is none. */
export function theoryOfResults(results: Results, catalog: Catalog): (curve: number) => readonly TheoryCurve[] {
  return (curve) => {
    const grid = results.points.filter((point) => point.curve === curve).map(({ values }) => values);
    const { curves } = theoryAt(graphOfCurve(results, curve, catalog), grid);
    if (curves.length === 0)
      console.error(`Theory does not cover ${results.curves[curve].name || results.title}.`);
    return curves;
  };
}
