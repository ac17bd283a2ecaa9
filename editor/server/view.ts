import { placeText, repetitionText, shortShape } from "../../figures/diagram/diagram.js";
import { isRadio } from "../../figures/diagram/network.js";
import { mainSettings } from "../../figures/diagram/settings-text.js";
import type { Entry } from "../../runtime/graph/document.js";
import type { Graph, Inspection } from "../../runtime/graph/graph.js";
import {
  followUpstream,
  type Instance,
  type Netlist,
  splitPortId,
  type Wire,
  writtenId,
} from "../../runtime/graph/netlist.js";
import type { Scope } from "../../runtime/graph/scope.js";
import { formatProblem, type Problem, Problems } from "../../runtime/input-error.js";
import { warningsOf } from "../../runtime/sweep/warnings.js";
import { jsonOf, membersOf } from "../../runtime/text/json-tree.js";
import { fieldsOf, withOverride, written } from "./forms.js";
import { basePathOf, prefixOf } from "./level-text.js";
import type { Draft, Field, Form, Position, SoundGraph, View, ViewNode, ViewWire } from "./protocol.js";
import { checkedPoints, soundGraphOf } from "./sound-graph.js";
import { boundaryPort, portsOf } from "./view-ports.js";

const POINTS_CHECKED_FOR_WARNINGS = 2;

/** One level of a graph, sound or not, with the checker's messages on the blocks and wires that they concern. */
export function viewOf(plain: Graph, { text, variants, set, point = {}, level: asked }: Draft): View {
  const swept = plain.with({ variants, set });
  const graph = swept.at(point);
  const [{ netlist, problems }, { document }] = [graph.inspect(), graph];
  const missing = asked.findIndex(
    (_, i) => netlist.instances.get(asked.slice(0, i + 1).join("."))?.role !== "part",
  );
  const level = missing < 0 ? asked : asked.slice(0, missing);

  const late = new Problems();
  const points = checkedPoints(swept, late);
  const sound = problems.length === 0 ? soundGraphOf(graph, swept, points, late) : undefined;
  const warnings =
    (sound &&
      late.all.length === 0 &&
      late.attempt(() => warningsOf(swept, points.slice(0, POINTS_CHECKED_FOR_WARNINGS)))) ||
    [];
  const values = (section: "variables" | "sweep"): Field[] =>
    [...new Set([...plain.document[section].keys(), ...document[section].keys()])].map((key) => {
      const shown = section === "sweep" ? swept : graph;
      const node = shown.document[section].get(key);
      const isOwn = ({ place }: Problem): boolean =>
        place === node?.place || (section === "sweep" && `${place?.file}`.includes(` ${key}=`));
      const field = {
        key,
        description: "",
        value: written(node),
        placeholder: "",
        problems: [...problems, ...late.all].filter(isOwn).map(({ message }) => message),
      };
      return withOverride(field, plain.document[section].get(key), key, shown);
    });
  const own = new LevelView(graph, plain, level, sound);
  return {
    title: graph.title,
    level,
    isOwnPart: basePathOf(text, netlist, level).at(-2) === "parts",
    ownParts: [...document.parts].map(([type, part]) => ({
      type,
      category: "part",
      family: "This graph's parts",
      summary: written(membersOf(part).get("title")),
    })),
    sound,
    nodes: own.nodes(),
    wires: own.wires(),
    resources: [...document.resources].map(([name, entry]) => own.formOf(name, entry, netlist.scope)),
    variables: values("variables"),
    sweep: values("sweep"),
    variants: [...document.variants].map(([name, patch]) => ({
      name,
      description: written(membersOf(patch).get("description")),
    })),
    problems: [...problems, ...late.all].map(formatProblem),
    warnings: warnings.map(formatProblem),
  };
}

/** The blocks and wires of the top graph, or of one open part. */
class LevelView {
  readonly #inspection: Inspection;
  readonly #prefix: string;
  readonly #wires: readonly { wire: Wire; from: string; to: string }[];

  /** `plain` is the file without variants and assignments. */
  constructor(
    readonly graph: Graph,
    readonly plain: Graph,
    readonly level: readonly string[],
    readonly sound?: SoundGraph,
  ) {
    this.#inspection = graph.inspect();
    this.#prefix = prefixOf(level);
    this.#wires = wiresAt(this.#inspection.netlist, level);
  }

  #concerning(isOwn: (problem: Problem) => boolean): string[] {
    return this.#inspection.problems.filter(isOwn).map(({ message }) => message);
  }

  formOf(name: string, entry: Entry, scope: Scope, instance?: Instance): Form {
    const [{ netlist }, type, id] = [this.#inspection, written(entry.members.get("type")), scope.prefix + name];
    const places = [
      entry.place,
      ...[...entry.members.values()].flatMap((member) => [member.place, member.keyPlace ?? []].flat()),
    ];
    const isOwn = ({ subject, place }: Problem): boolean =>
      places.some((own) => own === place) ||
      [`${id}.`, `${id}[`].some((start) => `${subject}.`.startsWith(start)) ||
      [...netlist.wires.values()].some(
        (wire) => wire.place === place && wire.depth > this.level.length && wire.to.startsWith(`${id}.`),
      );
    const around =
      instance && this.level.length > 0
        ? this.plain.inspect().netlist.instances.get(this.level.join("."))?.document
        : this.plain.document;
    const inFile = (instance ? around?.blocks : around?.resources)?.get(name)?.members;
    const target = instance ? writtenId(netlist, instance.id) : name;
    const withOwn = (field: Field): Field =>
      withOverride(field, inFile?.get(field.key), `${target}.${field.key}`, this.graph);
    return {
      name,
      type,
      typeOverride: withOwn({ key: "type", value: type, description: "", placeholder: "" }).override,
      summary: instance?.document ? (instance.document.title ?? "") : (scope.catalog.find(type)?.summary ?? ""),
      fields: fieldsOf(entry, scope, instance).map(withOwn),
      problems: this.#concerning(isOwn),
    };
  }

  nodes(): ViewNode[] {
    const { instances, repetitions } = this.#inspection.netlist;
    const blocks = [...instances.values()].filter(
      ({ id, scope, copyOf }) =>
        scope.prefix === this.#prefix && (!copyOf || repetitions.get(copyOf)?.ids[0] === id),
    );
    const part = instances.get(this.level.join("."));
    const ports = (["inputs", "outputs"] as const).flatMap((side) =>
      Object.entries(part?.[side] ?? {}).map(([name, { description }]) =>
        this.#portNode(name, description, side === "inputs"),
      ),
    );
    return [...blocks.map((instance) => this.#blockNode(instance)), ...ports];
  }

  #placed(ownId: string): Pick<ViewNode, "id" | "position"> {
    const id = writtenId(this.#inspection.netlist, ownId);
    const position = this.graph.document.layout.get(id);
    return { id, position: position && (jsonOf(position) as unknown as Position) };
  }

  #blockNode(instance: Instance): ViewNode {
    const id = instance.copyOf ?? instance.id;
    const wired = (end: "from" | "to"): string[] =>
      this.#wires.map((ends) => splitPortId(ends[end])).flatMap(([block, port]) => (block === id ? port : []));
    const [repetition, placed] = [this.#inspection.netlist.repetitions.get(id), this.#placed(instance.id)];
    return {
      ...this.formOf(id.slice(this.#prefix.length), instance.entry, instance.scope, instance),
      ...portsOf(this.#inspection, instance, { from: wired("from"), to: wired("to") }),
      ...placed,
      role: instance.role === "omitted" ? "bypassed" : instance.role,
      settings: mainSettings(instance),
      place: this.sound && placeText(this.sound.network, placed.id, isRadio(instance))[0],
      isRadio: isRadio(instance),
      isChanged: instance.entry.patches.length > 0,
      repetition: repetition && {
        text: repetitionText(repetition),
        names: repetition.ids.map((each) => each.slice(this.#prefix.length)),
      },
    };
  }

  #portNode(name: string, summary: string, isInput: boolean): ViewNode {
    return {
      name,
      type: isInput ? "input" : "output",
      summary,
      fields: [],
      problems: [],
      role: "port",
      settings: [],
      isRadio: false,
      isChanged: false,
      ...boundaryPort(this.#inspection, this.#prefix + name, isInput),
      ...this.#placed(this.#prefix + name),
    };
  }

  wires(): ViewWire[] {
    const live = liveWires(this.graph, this.#inspection);
    const endOf = (portId: string): ViewWire["from"] => {
      const [node, port = ""] = portId.slice(this.#prefix.length).split(".");
      return { node, port };
    };
    return this.#wires.map(({ wire, from, to }) => ({
      from: endOf(from),
      to: endOf(to),
      ...contentsOf(wire, this.#inspection),
      isIdle: live?.has(wire) === false && !wire.written,
      problems: this.#concerning(({ place }) => place === wire.place),
    }));
  }
}

function wiresAt(netlist: Netlist, level: readonly string[]): { wire: Wire; from: string; to: string }[] {
  const prefix = prefixOf(level);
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
  return [...shown].map(([to, wire]) => ({ wire, to, from: asWritten((wire.written ?? wire).from) }));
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
