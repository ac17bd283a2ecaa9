import { lazy } from "../../math/lazy.js";
import type { Catalog } from "../block/catalog.js";
import { Problems } from "../input-error.js";
import type { Json } from "../text/json-tree.js";
import { check } from "./check.js";
import { type GraphDocument, readDocument } from "./document.js";
import { expand } from "./expand.js";
import type { Plan } from "./plan.js";
import { type Assignments, applySelection, type Selection } from "./selection.js";
import type { Sources } from "./sources.js";

/** A graph with its variants and assignments chosen. It never changes; `with` gives another. */
export class Graph {
  readonly variants: readonly string[];
  readonly set: Assignments;
  readonly patches: readonly Json[];
  readonly document: GraphDocument;

  /** `point` holds the values of swept variables, which come after the selection. */
  constructor(
    readonly catalog: Catalog,
    readonly sources: Sources,
    { variants = [], set = {}, patches = [] }: Selection = {},
    readonly point: Assignments = {},
  ) {
    this.variants = variants;
    this.set = set;
    this.patches = patches;
    const selected = applySelection(readDocument(sources.read(sources.entry), sources), this);
    this.document = applySelection(selected, { set: point }, "the sweep's point");
  }

  get name(): string {
    return this.sources.name;
  }

  get title(): string {
    return this.document.title ?? this.name;
  }

  /** The checked graph. Reading it throws an InputError that lists everything wrong. */
  get plan(): Plan {
    return this.#plan();
  }

  /** Adds variants after the present ones, and assignments over the present ones. */
  with({ variants = [], set = {}, patches = [] }: Selection): Graph {
    return new Graph(
      this.catalog,
      this.sources,
      {
        variants: [...this.variants, ...variants],
        set: { ...this.set, ...set },
        patches: [...this.patches, ...patches],
      },
      this.point,
    );
  }

  /** This graph with a further patch, written as a variant is. */
  patched(patch: Json): Graph {
    return this.with({ patches: [patch] });
  }

  /** This graph at one point of a sweep. */
  at(point: Assignments): Graph {
    return new Graph(this.catalog, this.sources, this, point);
  }

  /** The value of a variable, or a resource. */
  value(name: string): unknown {
    return this.plan.netlist.scope.get(name);
  }

  readonly #plan = lazy(() => {
    const problems = new Problems();
    const netlist = problems.attempt(() => expand(this.document, this.catalog, this.sources, problems));
    if (!netlist) problems.throwIfAny();
    return check(netlist as NonNullable<typeof netlist>, problems);
  });
}
