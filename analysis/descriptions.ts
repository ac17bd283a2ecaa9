import type { Catalog } from "../runtime/block/catalog.js";
import type { Definition } from "../runtime/block/definition.js";
import type { Ports } from "../runtime/block/port.js";
import { readDocument } from "../runtime/graph/document.js";
import { Sources, shippedNames, shippedSources } from "../runtime/graph/sources.js";
import { fail } from "../runtime/input-error.js";
import { type JsonNode, jsonOf, membersOf } from "../runtime/text/json-tree.js";
import { listed, suggest, valueText } from "../runtime/text/phrases.js";
import { type CatalogOptions, loadCatalog } from "./load-graph.js";

export interface Item {
  readonly name: string;
  /** What it takes or holds. */
  readonly value: string;
  readonly description: string;
}

/** What `list`, `describe` and the reference page say of a type or a graph. */
export interface Description {
  readonly type: string;
  readonly category: "graph" | "study" | "block" | "part" | "resource";
  readonly summary: string;
  readonly remark?: string;
  readonly sections: Readonly<Record<string, readonly Item[]>>;
}

export function allDescriptions(catalog: Catalog): Description[] {
  return [
    ...shippedNames().map((name) => describeFile(shippedSources(name))),
    ...shippedNames("studies").map(describeStudy),
    ...catalog.all("block").map(describeDefinition),
    ...shippedNames("parts").map((name) => describeFile(shippedSources(`parts/${name}`))),
    ...catalog.all("resource").map(describeDefinition),
  ];
}

function describeStudy(name: string): Description {
  const sources = shippedSources(`studies/${name}`);
  const { title, description } = jsonOf(sources.read(sources.entry)) as Record<string, string>;
  return { type: name, category: "study", summary: title, remark: description, sections: {} };
}

function describeDefinition(definition: Definition): Description {
  const { type, category, summary, params } = definition;
  const parameters = Object.entries(params).map(([name, { description, schema, required, fallback }]) => {
    const note = required ? "" : fallback === undefined ? "; optional" : `; default ${valueText(fallback)}`;
    return { name, value: `${schema.expected}${note}`, description };
  });
  const others: Description["sections"] =
    definition.category === "block"
      ? { inputs: portItems(definition.inputs), outputs: portItems(definition.outputs) }
      : {
          properties: Object.entries(definition.properties).map(([name, description = ""]) => ({
            name,
            value: "",
            description,
          })),
        };
  return { type, category, summary, sections: { parameters, ...others } };
}

function portItems(ports: Ports): Item[] {
  return Object.entries(ports).map(([name, { kinds, multiplicity, description }]) => ({
    name:
      multiplicity === "numbered"
        ? `${name}1, ${name}2, ...`
        : multiplicity === "any"
          ? `${name}, or ${name}1, ${name}2, ...`
          : name,
    value: `${listed(kinds)}${multiplicity === "optional" || multiplicity === "any" ? "; optional" : ""}`,
    description,
  }));
}

export function describeFile(sources: Sources): Description {
  const document = readDocument(sources.read(sources.entry), sources);
  const items = (
    nodes: ReadonlyMap<string, JsonNode>,
    shownValue: (node: JsonNode) => string = () => "",
  ): Item[] =>
    [...nodes].map(([name, node]) => {
      const { value } = membersOf(node).get("description") ?? node;
      return { name, value: shownValue(node), description: typeof value === "string" ? value : "" };
    });
  const values = (nodes: ReadonlyMap<string, JsonNode>): Item[] =>
    [...nodes].map(([name, node]) => ({ name, value: valueText(jsonOf(node)), description: "" }));
  const fallbackOf = (node: JsonNode): string => {
    const fallback = membersOf(node).get("default");
    return fallback ? `default ${valueText(jsonOf(fallback))}` : "";
  };
  return {
    type: sources.name,
    category: document.inputs.size + document.outputs.size > 0 ? "part" : "graph",
    summary: document.title ?? "",
    remark: document.description,
    sections: {
      parameters: items(document.parameters, fallbackOf),
      inputs: items(document.inputs),
      outputs: items(document.outputs),
      variables: values(document.variables),
      sweep: values(document.sweep),
      variants: items(document.variants),
    },
  };
}

/** Every shipped graph, study and part, and every type of block and resource. */
export async function list(options: CatalogOptions = {}): Promise<Description[]> {
  return allDescriptions(await loadCatalog(options));
}

/** A name from `list`, or a graph file. */
export async function describe(name: string, options: CatalogOptions = {}): Promise<Description> {
  const known = await list(options);
  if (name.endsWith(".json")) return describeFile(Sources.open(name));
  return (
    known.find(({ type }) => type === name) ??
    fail(
      undefined,
      `nothing is named "${name}"; ${suggest(
        name,
        known.map(({ type }) => type),
      )}`,
    )
  );
}
