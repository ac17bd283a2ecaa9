import type { Catalog } from "../block/catalog.js";
import { Graph } from "../graph/graph.js";
import type { Assignments } from "../graph/selection.js";
import { type Bundle, Sources } from "../graph/sources.js";
import type { Json } from "../text/json-tree.js";

export interface GraphRecord extends Bundle {
  readonly name: string;
  /** What names it on a command line, from the folder where it was run. */
  readonly reference: string;
}

export interface CurveRecord {
  /** A study's label, a --versus variant, or "" for the graph as chosen. */
  readonly name: string;
  /** The title of the study's figure that it is in. */
  readonly figure?: string;
  /** An index into `graphs`. */
  readonly graph: number;
  readonly variants: readonly string[];
  readonly set: Assignments;
  readonly patches?: readonly Json[];
}

/** Some curves with every file that they are built from, as plain data. */
export interface Experiment {
  readonly curves: readonly CurveRecord[];
  readonly graphs: readonly GraphRecord[];
}

export function graphOfCurve(
  { curves, graphs }: Experiment,
  curve: number,
  catalog: Catalog,
  folder?: string,
): Graph {
  return new Graph(catalog, Sources.fromBundle(graphs[curves[curve].graph], folder), curves[curve]);
}

/** Call it once the graphs are checked, since checking is what reads their parts. */
export function experimentOf(
  curves: readonly { name?: string; figure?: string; graph: Graph }[],
): Experiment & { folders: string[] } {
  const sources = [...new Set(curves.map(({ graph }) => graph.sources))];
  return {
    curves: curves.map(({ name = "", figure, graph }) => {
      const { variants, set, patches } = graph;
      return {
        name,
        figure,
        graph: sources.indexOf(graph.sources),
        variants,
        set,
        ...(patches.length > 0 && { patches }),
      };
    }),
    graphs: sources.map(({ name, reference, bundle }) => ({ name, reference, ...bundle })),
    folders: sources.map(({ folder }) => folder),
  };
}
