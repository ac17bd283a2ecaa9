// A graph's stations and radio links. A station is whatever wires join, once the channels are cut out.
import graphlib from "graphlib";
import type { Kind, ReceivedShape } from "../../runtime/block/shapes.js";
import type { Graph } from "../../runtime/graph/graph.js";
import {
  followUpstream,
  type Instance,
  isWithin,
  lineageOf,
  splitPortId,
  writtenId,
} from "../../runtime/graph/netlist.js";
import type { Plan } from "../../runtime/graph/plan.js";
import type { PlannedBlock } from "../../runtime/graph/planned-block.js";
import { shippedNames } from "../../runtime/graph/sources.js";
import { isChannel, linkNameOf } from "../../runtime/graph/stages.js";
import { itemsOf } from "../../runtime/text/json-tree.js";
import { mainSettings, resourceText } from "./settings-text.js";

export interface Station {
  readonly name: string;
  /** Its plain blocks, as written. */
  readonly blocks: readonly string[];
  /** What it encodes and sends, or else what it decodes. */
  readonly settings: readonly string[];
}

export interface RadioPath {
  /** The hop or channel, as written. */
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly settings: readonly string[];
  /** True for a link that is bypassed, and so makes no error. */
  readonly isIdeal: boolean;
}

export interface Network {
  readonly stations: readonly Station[];
  readonly links: readonly RadioPath[];
}

/** What travels. Numbers, flags and fades are knowledge that stations may share. */
const CARRIED: readonly Kind[] = ["bits", "symbols", "signal", "received", "metrics", "llrs"];

/** True for a channel, and for a part such as a hop that is written round one. */
export function isRadio({ type, document }: Instance): boolean {
  const isChannelType = (name: unknown): boolean => String(name).endsWith("-channel");
  const types = [...(document?.blocks.values() ?? [])].map(({ members }) => members.get("type")?.value);
  return isChannelType(type) || (types.filter(isChannelType).length === 1 && types.includes("mapper"));
}

export function networkOf({ plan, document }: Graph): Network {
  const givenStation = (id: string): string | undefined =>
    [...document.nodes].find(([, node]) => itemsOf(node).some(({ value }) => isWithin(id, String(value))))?.[0];
  const { groups, paths } = cutAtChannels(plan);
  const blocksOf = (group: readonly string[]): PlannedBlock[] =>
    plan.blocksInUse().filter(({ id }) => group.includes(writtenId(plan.netlist, id)));
  const roles = groups.map((group) => {
    const given = group.map(givenStation).find(Boolean);
    const [sends, hears] = (["from", "to"] as const).map((end) =>
      paths.some((path) => group.includes(path[end])),
    );
    const hasSource = blocksOf(group).some(
      ({ sources, definition }) => sources.size === 0 && !definition.isConstant,
    );
    return {
      isGiven: Boolean(given),
      name: given ?? (!sends ? "Destination" : !hears ? "Source" : hasSource ? "User" : "Relay"),
    };
  });
  const names = roles.map((role) => {
    const alike = roles.filter(({ name }) => name === role.name);
    return role.isGiven || alike.length === 1 ? role.name : `${role.name} ${alike.indexOf(role) + 1}`;
  });
  const stations = [...new Set(names)].map((name) => {
    const blocks = groups.filter((_, i) => names[i] === name).flat();
    return { name, blocks, settings: stationSettings(blocksOf(blocks), plan) };
  });
  const stationAt = (id: string): string => names[groups.findIndex((group) => group.includes(id))];
  const links = paths.map((path) => ({ ...path, from: stationAt(path.from), to: stationAt(path.to) }));
  return {
    stations,
    links: [...new Map(links.map((link) => [`${link.name} ${link.from} ${link.to}`, link])).values()],
  };
}

/** The groups of blocks that wires join, and the paths from one block to another through a channel. */
function cutAtChannels(plan: Plan): { groups: string[][]; paths: RadioPath[] } {
  const [{ netlist }, blocks] = [plan, plan.blocksInUse()];
  const written = ({ id }: { id: string }): string => writtenId(netlist, id);
  const signalsOf = ({ sources }: PlannedBlock): string[] =>
    [...sources.values()].filter((port) => plan.shapeOf(port).kind === "signal");
  const isInAir = (block: PlannedBlock): boolean =>
    isChannel(plan, block) ||
    (signalsOf(block).length > 1 && !block.sources.has("flag") && !block.sources.has("which"));
  const sendersOf = (block: PlannedBlock): PlannedBlock[] =>
    isInAir(block)
      ? (signalsOf(block).length > 0 ? signalsOf(block) : [...block.sources.values()]).flatMap((port) =>
          sendersOf(plan.blockOf(port)),
        )
      : [block];

  const joined = new graphlib.Graph({ directed: false });
  const join = (a: string, b: string): void => void joined.setEdge(`#${a}`, `#${b}`);
  const paths: RadioPath[] = [];
  for (const block of blocks.filter((each) => !isInAir(each))) {
    const passesOn = [...block.outputs.values()].some(({ kind }) => CARRIED.includes(kind));
    for (const [input, port] of block.sources) {
      const source = plan.blockOf(port);
      const skipped = followUpstream(netlist, `${block.id}.${input}`)
        .path.flatMap(({ isBypass, to }) => (isBypass && netlist.instances.get(splitPortId(to)[0])) || [])
        .find(
          (instance) =>
            isRadio(instance) ||
            [...(instance.document?.blocks.values() ?? [])].some(
              ({ members }) => members.get("type")?.value === "hop",
            ),
        );
      // A cascade reads the earlier hop's reception only for its gains.
      const isData =
        CARRIED.includes(plan.shapeOf(port).kind) && !(block.definition.type === "cascade" && input !== "in");
      if (!isData || (!passesOn && !isChannel(plan, source))) continue;
      if (skipped)
        paths.push({
          name: written(skipped),
          from: written(source),
          to: written(block),
          settings: ["ideal"],
          isIdeal: true,
        });
      else if (!isInAir(source)) join(written(source), written(block));
      else {
        const name = written({ id: linkNameOf(plan, source) });
        const listener = paths.find((path) => path.name === name)?.to ?? written(block);
        join(listener, written(block));
        for (const from of sendersOf(source).map(written))
          paths.push({
            name,
            from,
            to: listener,
            settings: linkSettings(plan, source),
            isIdeal: false,
          });
      }
    }
  }
  const ends = paths.flatMap(({ from, to }) => [from, to]);
  for (const end of ends) joined.setNode(`#${end}`);
  const order = blocks.map(written);
  const groups = graphlib.alg
    .components(joined)
    .map((group) => order.filter((id, i) => group.includes(`#${id}`) && order.indexOf(id) === i))
    .filter((group) => group.some((id) => ends.includes(id)));
  return { groups: groups.sort((a, b) => order.indexOf(a[0]) - order.indexOf(b[0])), paths };
}

function linkSettings({ netlist }: Plan, { id, outputs }: PlannedBlock): string[] {
  const own = mainSettings(netlist.instances.get(id) as Instance).filter((text) => !text.startsWith("Nr"));
  const { antennas, signal } = outputs.get("out") as Partial<ReceivedShape>;
  const repetition = lineageOf(id).flatMap(
    (each) => netlist.repetitions.get(netlist.instances.get(each)?.copyOf ?? "") ?? [],
  )[0];
  return [
    ...own,
    ...(signal && (antennas ?? 1) * signal.antennas > 1 ? [`Nt = ${signal.antennas}, Nr = ${antennas}`] : []),
    ...(repetition ? [`${repetition.ids.length} ${repetition.index === "copy" ? "copies" : "rounds"}`] : []),
  ];
}

function stationSettings(blocks: readonly PlannedBlock[], plan: Plan): string[] {
  const sends = blocks.filter(({ outputs }) => outputs.get("out")?.kind === "signal");
  const texts = (chosen: readonly PlannedBlock[], name: string): string[] =>
    chosen.flatMap(({ settings }) => (settings[name] ? resourceText(settings[name]) : []));
  if (sends.length > 0)
    return [
      ...new Set([
        ...texts(
          blocks.filter(({ definition }) => definition.type === "encoder"),
          "code",
        ),
        ...texts(sends, "modem"),
      ]),
    ];
  const deciding = blocks.filter(({ definition }) => /decoder|detector|combine/.test(definition.type));
  const stages = deciding.map(({ id, definition: { type } }) => {
    const part = plan.netlist.instances.get(splitPortId(id)[0]);
    return type.endsWith("decoder") && part && shippedNames("parts").includes(part.type) ? part.type : type;
  });
  return [...new Set(stages)].slice(0, 3);
}
