import { shortShape } from "../../figures/diagram/diagram.js";
import { findPort, type Ports } from "../../runtime/block/port.js";
import type { Entry, GraphDocument } from "../../runtime/graph/document.js";
import type { Graph, Inspection } from "../../runtime/graph/graph.js";
import { followUpstream, type Instance, splitPortId, type Wire } from "../../runtime/graph/netlist.js";
import type { Scope } from "../../runtime/graph/scope.js";
import { formatProblem, type Problem, Problems } from "../../runtime/input-error.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { type JsonNode, membersOf } from "../../runtime/text/json-tree.js";
import { definitionFields, partFields, strayFields, written } from "./forms.js";
import type { Field, Form, View, ViewNode, ViewWire } from "./protocol.js";

const BYPASS: Omit<Field, "value"> = {
  key: "bypass",
  description: "Joins the output straight to the input.",
  placeholder: "false",
  choices: ["true"],
};

/** The view is made again after every edit. */
const POINTS_CHECKED = 2;

export const prefixOf = (level: readonly string[]): string => level.map((name) => `${name}.`).join("");

/** One level of a graph, sound or not, with the checker's messages on the blocks and wires that they concern. */
export function viewOf(graph: Graph, level: readonly string[]): View {
  const inspection = graph.inspect();
  const { netlist, problems } = inspection;
  const { document, catalog } = graph;
  const prefix = prefixOf(level);
  const concerning = (isOwn: (problem: Problem) => boolean): string[] =>
    problems.filter(isOwn).map(({ message }) => message);
  const isIn = ({ place, members }: Entry, problem: Problem): boolean =>
    [place, ...[...members.values()].flatMap((member) => [member.place, member.keyPlace])].some(
      (own) => own && own === problem.place,
    );

  const formOf = (name: string, entry: Entry, scope: Scope, part?: GraphDocument): Form => {
    const type = written(entry.members.get("type"));
    const definition = part ? undefined : catalog.find(type);
    const own = part
      ? partFields(part, entry, scope)
      : definition
        ? definitionFields(definition, entry, scope)
        : [];
    const fields =
      definition?.category === "resource"
        ? own
        : [...own, { ...BYPASS, value: written(entry.members.get("bypass")) }];
    const id = scope.prefix + name;
    const isInside = ({ subject, place }: Problem): boolean =>
      `${subject}.`.startsWith(`${id}.`) ||
      [...netlist.wires.values()].some(
        (wire) => wire.place === place && wire.depth > level.length && wire.to.startsWith(`${id}.`),
      );
    const summary = definition?.summary ?? part?.title ?? "";
    return {
      name,
      type,
      summary,
      fields: [...fields, ...strayFields(entry, fields)],
      problems: concerning((problem) => isInside(problem) || isIn(entry, problem)),
    };
  };

  const own = [...netlist.wires.values()].filter(
    ({ from, to, depth, isBypass }) => from && !isBypass && depth === level.length && to.startsWith(prefix),
  );
  const instances = [...netlist.instances.values()].filter(({ scope }) => scope.prefix === prefix);
  const blocks = instances.map((instance): ViewNode => {
    const wired = (end: "from" | "to"): string[] =>
      own
        .map((wire) => splitPortId(wire[end]))
        .filter(([block]) => block === instance.id)
        .map(([, port]) => port);
    const given = [...(inspection.blocks.get(instance.id)?.outputs.keys() ?? [])];
    return {
      ...formOf(instance.id.slice(prefix.length), instance.entry, instance.scope, instance.document),
      role: instance.role,
      inputs: handlesOf(instance.inputs, wired("to"), true),
      outputs: handlesOf(instance.outputs, [...wired("from"), ...given], given.length === 0),
    };
  });
  const values = (nodes: ReadonlyMap<string, JsonNode>): Field[] =>
    [...nodes].map(([key, node]) => ({ key, description: "", value: written(node), placeholder: "" }));
  const late = new Problems();
  const warnings =
    (problems.length === 0 && late.attempt(() => warningsOf(graph, gridOf(graph).slice(0, POINTS_CHECKED)))) ||
    [];
  const live = liveWires(graph, inspection);
  return {
    title: graph.title,
    nodes: [...blocks, ...boundaryOf(netlist.instances.get(level.join(".")))],
    wires: own.map((wire) =>
      wireOf(
        wire,
        prefix,
        inspection,
        live,
        concerning(({ place }) => place === wire.place),
      ),
    ),
    resources: [...document.resources].map(([name, entry]) => formOf(name, entry, netlist.scope)),
    variables: values(document.variables),
    sweep: values(document.sweep),
    variants: [...document.variants].map(([name, patch]) => ({
      name,
      description: written(membersOf(patch).get("description")),
    })),
    problems: [...problems, ...late.all].map(formatProblem),
    warnings: warnings.map(formatProblem),
  };
}

/** The declared ports, with as many of a numbered one as are in use, and perhaps a spare. */
function handlesOf(ports: Ports, used: readonly string[], hasSpare: boolean): string[] {
  const declared = Object.entries(ports).flatMap(([key, { multiplicity }]) => {
    if (multiplicity !== "numbered") return [key];
    const count = Math.max(
      0,
      ...used
        .map((name) => findPort(ports, name))
        .map((found) => (found?.key === key ? (found.index ?? 0) + 1 : 0)),
    );
    return Array.from({ length: count + Number(hasSpare) }, (_, i) => `${key}${i + 1}`);
  });
  return [...new Set([...declared, ...used])];
}

/** An open part's own ports. */
function boundaryOf(part: Instance | undefined): ViewNode[] {
  const node = (name: string, summary: string, isInput: boolean): ViewNode => ({
    name,
    type: isInput ? "input" : "output",
    summary,
    fields: [],
    problems: [],
    role: "port",
    inputs: isInput ? [] : [""],
    outputs: isInput ? [""] : [],
  });
  return (["inputs", "outputs"] as const).flatMap((side) =>
    Object.entries(part?.[side] ?? {}).map(([name, { description }]) =>
      node(name, description, side === "inputs"),
    ),
  );
}

function liveWires(graph: Graph, { netlist, problems }: Inspection): Set<Wire> | undefined {
  if (problems.length > 0) return undefined;
  const ends = graph.plan
    .blocksInUse()
    .flatMap(({ id, sources }) => [...sources.keys()].map((input) => `${id}.${input}`));
  return new Set(ends.flatMap((end) => followUpstream(netlist, end).path));
}

function wireOf(
  wire: Wire,
  prefix: string,
  { netlist, blocks }: Inspection,
  live: Set<Wire> | undefined,
  problems: string[],
): ViewWire {
  const endOf = (portId: string): ViewWire["from"] => {
    const [node, port = ""] = portId.slice(prefix.length).split(".");
    return { node, port };
  };
  const { end } = followUpstream(netlist, wire.from);
  const [block, port] = splitPortId(end);
  const shape = blocks.get(block)?.outputs.get(port);
  return {
    from: endOf(wire.from),
    to: endOf(wire.to),
    kind: shape?.kind,
    label: shape ? shortShape(shape) : "",
    source: shape && end,
    isIdle: live?.has(wire) === false,
    problems,
  };
}
