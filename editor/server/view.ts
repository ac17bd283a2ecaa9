import { repetitionText, shortShape } from "../../figures/diagram/diagram.js";
import { findPort, type Ports } from "../../runtime/block/port.js";
import type { Entry } from "../../runtime/graph/document.js";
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

const STANDING_FIELDS: readonly Omit<Field, "value">[] = [
  {
    key: "copies",
    description: "Stands so many times side by side; each knows its number as copy.",
    placeholder: "",
  },
  {
    key: "rounds",
    description: "Stands so many times in a row; each knows its number as round.",
    placeholder: "",
  },
  {
    key: "carry",
    description: 'For rounds: outputs with the next round\'s inputs, as in {"out": "in"}.',
    placeholder: "",
  },
  { key: "until", description: "For rounds: the flag output that ends a frame.", placeholder: "" },
  {
    key: "ideal",
    description: "A genie makes it ideal: a channel adds no noise, and a decoder is right.",
    placeholder: "false",
    choices: ["true"],
  },
  {
    key: "omit",
    description: "Leaves the block out, and what it feeds unwired.",
    placeholder: "false",
    choices: ["true"],
  },
];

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

  const formOf = (name: string, entry: Entry, scope: Scope, instance?: Instance): Form => {
    const part = instance?.document;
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
        : [
            ...own,
            { ...BYPASS, value: written(entry.members.get("bypass")) },
            ...STANDING_FIELDS.filter(({ key }) => !own.some((field) => field.key === key)).map((field) => ({
              ...field,
              value: written(instance?.standing?.get(field.key)),
            })),
          ];
    const id = scope.prefix + name;
    const isInside = ({ subject, place }: Problem): boolean =>
      [`${id}.`, `${id}[`].some((start) => `${subject}.`.startsWith(start)) ||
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

  // Copies and rounds are shown once, and so are the wires that stand for several.
  const asWritten = (portId: string): string => {
    const [block, port] = splitPortId(portId);
    return block.length > prefix.length ? `${netlist.instances.get(block)?.copyOf ?? block}.${port}` : portId;
  };
  const shown = new Map<string, Wire>();
  for (const wire of netlist.wires.values()) {
    const { from, to, depth, isBypass, isCarried, written: ends = wire } = wire;
    if (
      from &&
      !isBypass &&
      !isCarried &&
      depth === level.length &&
      to.startsWith(prefix) &&
      !shown.has(asWritten(ends.to))
    )
      shown.set(asWritten(ends.to), wire);
  }
  const own = [...shown].map(([to, wire]) => ({ wire, to, from: asWritten((wire.written ?? wire).from) }));
  const instances = [...netlist.instances.values()].filter(
    ({ id, scope, copyOf }) =>
      scope.prefix === prefix && (!copyOf || netlist.repetitions.get(copyOf)?.ids[0] === id),
  );
  const blocks = instances.map((instance): ViewNode => {
    const id = instance.copyOf ?? instance.id;
    const wired = (end: "from" | "to"): string[] =>
      own
        .map((ends) => splitPortId(ends[end]))
        .filter(([block]) => block === id)
        .map(([, port]) => port);
    const given = [...(inspection.blocks.get(instance.id)?.outputs.keys() ?? [])];
    const repetition = netlist.repetitions.get(id);
    return {
      ...formOf(id.slice(prefix.length), instance.entry, instance.scope, instance),
      role: instance.role === "omitted" ? "bypassed" : instance.role,
      inputs: handlesOf(instance.inputs, wired("to"), true),
      outputs: handlesOf(instance.outputs, [...wired("from"), ...given], given.length === 0),
      repetition: repetition && {
        text: repetitionText(repetition),
        names: repetition.ids.map((each) => each.slice(prefix.length)),
      },
    };
  });
  const values = (nodes: ReadonlyMap<string, JsonNode>): Field[] =>
    [...nodes].map(([key, node]) => ({ key, description: "", value: written(node), placeholder: "" }));
  const late = new Problems();
  const warnings =
    (problems.length === 0 && late.attempt(() => warningsOf(graph, gridOf(graph).slice(0, POINTS_CHECKED)))) ||
    [];
  const live = liveWires(graph, inspection);
  const endOf = (portId: string): ViewWire["from"] => {
    const [node, port = ""] = portId.slice(prefix.length).split(".");
    return { node, port };
  };
  return {
    title: graph.title,
    nodes: [...blocks, ...boundaryOf(netlist.instances.get(level.join(".")))],
    wires: own.map(({ wire, from, to }) => ({
      from: endOf(from),
      to: endOf(to),
      ...contentsOf(wire, inspection),
      isIdle: live?.has(wire) === false && !wire.written,
      problems: concerning(({ place }) => place === wire.place),
    })),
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
    if (multiplicity !== "numbered")
      return multiplicity === "optional" && !hasSpare && !used.includes(key) ? [] : [key];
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

function contentsOf(wire: Wire, { netlist, blocks }: Inspection): Pick<ViewWire, "kind" | "label" | "source"> {
  const { end } = followUpstream(netlist, wire.from);
  const [block, port] = splitPortId(end);
  const shape = blocks.get(block)?.outputs.get(port);
  return { kind: shape?.kind, label: shape ? shortShape(shape) : "", source: shape && end };
}
