import { lazy } from "../../math/lazy.js";
import type { Catalog } from "../block/catalog.js";
import { InputError, type Problem, Problems } from "../input-error.js";
import type { Json } from "../text/json-tree.js";
import { check } from "./check.js";
import { type GraphDocument, readDocument } from "./document.js";
import { expand } from "./expand.js";
import { ledgerOf } from "./ledger.js";
import type { Netlist } from "./netlist.js";
import { Plan } from "./plan.js";
import type { PlannedBlock } from "./planned-block.js";
import { type Assignments, applySelection, POINT_OPTION, type Selection } from "./selection.js";
import type { Sources } from "./sources.js";

export interface Inspection {
  readonly netlist: Netlist;
  readonly blocks: ReadonlyMap<string, PlannedBlock>;
  readonly problems: readonly Problem[];
}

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
    this.document = applySelection(selected, { set: point }, POINT_OPTION);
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

  /** As much as could be checked, with the problems met. */
  readonly inspect: () => Inspection = lazy(() => {
    const problems = new Problems();
    const netlist = expand(this.document, this.catalog, this.sources, problems);
    const blocks = check(netlist, problems);
    if (problems.all.length > 0) return { netlist, blocks, problems: problems.all };
    // An SNR per total bit needs the ledger, which needs every signal's shape, so the shapes are inferred again.
    const draft = new Plan([...blocks.values()], netlist);
    const energyPerBit = draft.snrConventions.includes("total-bit") ? ledgerOf(draft)?.energyPerBit : undefined;
    return {
      netlist,
      blocks: energyPerBit ? check(netlist, problems, { energyPerBit }) : blocks,
      problems: problems.all,
    };
  });

  readonly #plan = lazy(() => {
    const { netlist, blocks, problems } = this.inspect();
    if (problems.length > 0) throw new InputError(problems);
    return new Plan([...blocks.values()], netlist);
  });
}
