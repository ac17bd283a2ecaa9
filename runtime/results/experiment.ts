import { dirname, relative, resolve, sep } from "node:path";
import type { Catalog } from "../block/catalog.js";
import type { Dependency } from "../graph/fingerprint.js";
import { Graph } from "../graph/graph.js";
import type { Assignments } from "../graph/selection.js";
import { type Bundle, Sources } from "../graph/sources.js";
import type { Json } from "../text/json-tree.js";

export interface GraphRecord extends Bundle {
  readonly name: string;
  /** What names it on a command line, from the folder where it was run. */
  readonly reference: string;
}

/** How a study wants a curve drawn. */
export interface CurveView {
  /** The counter to draw, and to stop on. */
  readonly counter?: string;
  readonly scale?: "log" | "linear";
  /** The rate or mean at which its figure's curves are compared. */
  readonly target?: number;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** The legend's title. */
  readonly legend?: string;
  /** Draws the swept variable upwards, as an EXIT chart does for the decoder. */
  readonly swapAxes?: boolean;
}

export interface CurveRecord extends CurveView {
  /** A study's label, a --versus variant, or "" for the graph as chosen. */
  readonly name: string;
  /** The title of the study's figure that it is in. */
  readonly figure?: string;
  /** An index into `graphs`. */
  readonly graph: number;
  readonly variants: readonly string[];
  readonly set: Assignments;
  readonly patches?: readonly Json[];
  /** The plugins and data files that it uses, by paths from the folder where it was run. */
  readonly dependencies?: readonly Dependency[];
}

/** Some curves with every file that they are built from, as plain data. */
export interface Experiment {
  readonly curves: readonly CurveRecord[];
  readonly graphs: readonly GraphRecord[];
}

/** `folder` is where its data files are read from; by default where they were, seen from the working folder. */
export function graphOfCurve(
  { curves, graphs }: Experiment,
  curve: number,
  catalog: Catalog,
  folder: string = resolve(dirname(graphs[curves[curve].graph].reference)),
  data?: Readonly<Record<string, string>>,
): Graph {
  return new Graph(catalog, Sources.fromBundle(graphs[curves[curve].graph], folder, data), curves[curve]);
}

/** Call it once the graphs are checked, since checking is what reads their parts. */
export function experimentOf(
  curves: readonly { name?: string; figure?: string; graph: Graph; view?: CurveView }[],
  dependencies: readonly (readonly Dependency[])[],
): Experiment & { folders: string[]; dataFiles: ReadonlyMap<string, readonly string[]>[] } {
  const sources = [...new Set(curves.map(({ graph }) => graph.sources))];
  return {
    curves: curves.map(({ name = "", figure, graph, view }, i) => {
      const { variants, set, patches } = graph;
      const used = new Map(dependencies[i].map((each) => [JSON.stringify(each), recordOf(each)]));
      return {
        name,
        figure,
        ...view,
        graph: sources.indexOf(graph.sources),
        variants,
        set,
        ...(patches.length > 0 && { patches }),
        ...(used.size > 0 && { dependencies: [...used.values()] }),
      };
    }),
    graphs: sources.map(({ name, reference, bundle }) => ({ name, reference, ...bundle })),
    folders: sources.map(({ folder }) => folder),
    dataFiles: sources.map(({ dataFiles }) => dataFiles),
  };
}

export function recordOf(dependency: Dependency): Dependency {
  return { ...dependency, path: dependency.path && relative(".", dependency.path).replaceAll(sep, "/") };
}
