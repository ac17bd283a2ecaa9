import {
  FadeShape,
  type Kind,
  MetricsShape,
  ReceivedShape,
  type Shape,
  SignalShape,
} from "../../runtime/block/shapes.js";
import type { Graph } from "../../runtime/graph/graph.js";
import {
  followUpstream,
  isWithin,
  lineageOf,
  splitPortId,
  type Wire,
  writtenId,
} from "../../runtime/graph/netlist.js";
import type { Repetition } from "../../runtime/graph/repetition.js";
import { plural } from "../../runtime/text/phrases.js";
import { isRadio, type Network, networkOf } from "./network.js";
import { mainSettings } from "./settings-text.js";

export interface DiagramNode {
  readonly id: string;
  readonly name: string;
  readonly type: string;
  /** Its station and main settings, a line each. */
  readonly details?: readonly string[];
  /** True for a channel or a hop. */
  readonly isRadio?: boolean;
  /** An open part is drawn as a frame round its blocks. */
  readonly form: "block" | "part" | "open";
  /** The open part that it stands in. */
  readonly parent?: string;
}

export interface DiagramEdge {
  readonly from: string;
  readonly to: string;
  readonly kind: Kind;
  readonly label: string;
}

export interface Diagram {
  readonly title: string;
  readonly nodes: readonly DiagramNode[];
  readonly edges: readonly DiagramEdge[];
}

export const KIND_COLOURS: Record<Kind, string> = {
  bits: "#555555",
  symbols: "#0072b2",
  signal: "#d55e00",
  received: "#b0338a",
  metrics: "#007a59",
  llrs: "#6b7d00",
  flag: "#a66f00",
  errors: "#c1121f",
  number: "#5b4bb7",
  statistic: "#c1121f",
  fade: "#00798c",
};

/** A shape in a few characters. */
export function shortShape(shape: Shape): string {
  const { m, length } = shape.layout;
  if (shape instanceof SignalShape) return `${shape.uses} uses × ${shape.antennas}`;
  if (shape instanceof ReceivedShape) return `${length} uses, ${shape.antennas}×${shape.signal.antennas}`;
  if (shape instanceof FadeShape) return `${shape.receivers}×${shape.senders} fade`;
  if (shape instanceof MetricsShape) return `${shape.labels}×${length} metrics`;
  const names: Partial<Record<Kind, string>> = {
    symbols: `${length} GF(${2 ** m})`,
    bits: `${length} bits`,
    llrs: `${length} LLRs`,
  };
  return names[shape.kind] ?? shape.kind;
}

/** The blocks and wires that a sweep uses. Bypassed blocks are left out. */
export function diagramOf(graph: Graph, isOpen: (partId: string) => boolean): Diagram {
  const [{ plan, title }, network] = [graph, networkOf(graph)];
  const { netlist } = plan;
  const closedAt = (blockId: string): string =>
    lineageOf(blockId).find((id) => !isOpen(writtenId(netlist, id))) ?? blockId;
  /** Copies and rounds are drawn once. */
  const shownAs = (blockId: string): string => writtenId(netlist, closedAt(blockId));
  /** The port's name on the shown node, unless it is the usual one. */
  const portOn = (node: string, path: readonly Wire[], end: "from" | "to"): string[] =>
    path
      .map((wire) => splitPortId(wire[end]))
      .filter(([block, port]) => writtenId(netlist, block) === node && port !== "in" && port !== "out")
      .slice(0, 1)
      .map(([, port]) => port);

  const edges = new Map<string, DiagramEdge>();
  for (const { id, sources } of plan.blocksInUse()) {
    for (const [input, source] of sources) {
      const [from, to] = [shownAs(splitPortId(source)[0]), shownAs(id)];
      const { path } = followUpstream(netlist, `${id}.${input}`);
      if (from === to && path.every((wire) => wire.depth >= lineageOf(to).length)) continue;
      // A gathered wire is drawn as it was written.
      const written = path.map((wire) => ({ ...wire, ...wire.written }));
      const between = written.filter(({ depth }) => depth < lineageOf(to).length);
      const shape = plan.shapeOf(source);
      const ports = [
        ...portOn(from, from === to ? between : written, "from"),
        ...portOn(to, from === to ? between : written.toReversed(), "to").map((port) => `→ ${port}`),
      ];
      const isCarried = path.some((wire) => wire.isCarried);
      const label = [ports.join(" "), isCarried ? "to the next round" : shortShape(shape)]
        .filter(Boolean)
        .join("\n");
      edges.set(JSON.stringify([from, to, label]), { from, to, kind: shape.kind, label });
    }
  }
  const shown = new Set(plan.blocksInUse().flatMap(({ id }) => lineageOf(shownAs(id))));
  const nodes = new Map<string, DiagramNode>();
  for (const instance of netlist.instances.values()) {
    const { id: own, type, role, copyOf = "" } = instance;
    const id = writtenId(netlist, own);
    const [parent, name] = splitPortId(id);
    const form = role !== "part" ? "block" : isOpen(id) ? "open" : "part";
    if (shown.has(id) && !nodes.has(id))
      nodes.set(id, {
        id,
        name,
        type: type + repetitionText(netlist.repetitions.get(copyOf)),
        details:
          form === "open"
            ? []
            : [...inPairs(mainSettings(instance)), ...placeText(network, id, isRadio(instance))],
        isRadio: isRadio(instance),
        form,
        parent: parent || undefined,
      });
  }
  return { title, nodes: [...nodes.values()], edges: [...edges.values()] };
}

/** " × 4" or ", 4 rounds until decoded" */
export function repetitionText(repetition?: Repetition): string {
  if (!repetition) return "";
  const { index, ids, until } = repetition;
  return index === "copy"
    ? ` × ${ids.length}`
    : `, ${plural(ids.length, "round")}${until ? ` until ${until.value}` : ""}`;
}

const inPairs = (texts: readonly string[]): string[] =>
  texts.flatMap((_, i) => (i % 2 ? [] : texts.slice(i, i + 2).join(", ")));

/** "Source → Relay" for a link, and "at Relay" for a block of one station, where there are more than two. */
export function placeText({ stations, links }: Network, id: string, isLink: boolean): string[] {
  if (stations.length < 3) return [];
  const own = links.filter(({ name }) => name === id || splitPortId(name)[0] === id);
  const around = stations.filter(({ blocks }) => blocks.some((block) => isWithin(block, id)));
  if (isLink && own.length > 0)
    return [`${[...new Set(own.map(({ from }) => from))].join(" + ")} → ${own[0].to}`];
  return around.length === 1 ? [`at ${around[0].name}`] : [];
}

/** The stations, and the radio links between them. */
export function networkDiagram(graph: Graph): Diagram {
  const { stations, links } = networkOf(graph);
  return {
    title: graph.title,
    nodes: stations.map(({ name, settings }) => ({
      id: name,
      name,
      type: settings[0] ?? "",
      details: settings.slice(1),
      form: "block",
    })),
    edges: links.map(({ name, from, to, settings, isIdeal }) => ({
      from,
      to,
      kind: isIdeal ? "bits" : "signal",
      label: [name, ...inPairs(settings)].join("\n"),
    })),
  };
}
