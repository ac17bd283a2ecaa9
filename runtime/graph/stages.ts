import { WordShape } from "../block/shapes.js";
import { listed } from "../text/phrases.js";
import { isWithin, lineageOf, splitPortId, writtenId } from "./netlist.js";
import type { Plan } from "./plan.js";
import type { PlannedBlock } from "./planned-block.js";

// A graph's links and stages, under the names that a user would give them.

/** A channel of any kind. Copies and rounds of one block are one link. */
export interface LinkStage {
  readonly name: string;
  readonly channels: readonly PlannedBlock[];
}

const isWordPort = (plan: Plan, port: string): boolean => plan.shapeOf(port) instanceof WordShape;

/** A radio channel, or one that takes a word and gives it back damaged. */
export function isChannel(plan: Plan, { definition, sources, outputs }: PlannedBlock): boolean {
  const kinds = [...sources.values()].map((port) => plan.shapeOf(port).kind);
  if (kinds.includes("signal"))
    return !kinds.includes("received") && [...outputs.values()].some(({ kind }) => kind === "received");
  return definition.idealSettings !== undefined && [...sources.values()].some((port) => isWordPort(plan, port));
}

/** A channel inside a hop goes by the hop's name. */
export function linkNameOf(plan: Plan, { id, sources }: PlannedBlock): string {
  const [part] = splitPortId(id);
  const inside = plan.blocks.filter((block) => part && isWithin(block.id, part));
  const isHop =
    inside.filter((block) => isChannel(plan, block)).length === 1 &&
    inside.every((block) => !block.settings.code) &&
    inside.some(
      (block) => block.settings.modem && [...sources.values()].some((port) => plan.blockOf(port) === block),
    );
  return isHop ? part : id;
}

export function linksIn(plan: Plan): LinkStage[] {
  const links = new Map<string, PlannedBlock[]>();
  for (const block of plan.blocksInUse().filter((each) => isChannel(plan, each))) {
    const name = writtenId(plan.netlist, linkNameOf(plan, block));
    links.set(name, [...(links.get(name) ?? []), block]);
  }
  return [...links].map(([name, channels]) => ({ name, channels }));
}

/** The words that a block's inputs are made from, looking through signals and soft values, and the channels on the way. */
export function wordsBehind(plan: Plan, block: PlannedBlock): { words: string[]; channels: PlannedBlock[] } {
  const [blocks, words] = [new Set([block]), new Set<string>()];
  for (const { sources } of blocks) {
    for (const port of sources.values()) {
      if (isWordPort(plan, port)) words.add(port);
      else if (["signal", "received", "metrics", "llrs"].includes(plan.shapeOf(port).kind))
        blocks.add(plan.blockOf(port));
    }
  }
  return { words: [...words], channels: [...blocks].filter((each) => isChannel(plan, each)) };
}

/** True for a block that decides a message, by a code or from several links' soft values. */
export function isDecoder(plan: Plan, block: PlannedBlock): boolean {
  const { settings, outputs, sources } = block;
  const [out, [input]] = [outputs.get("out"), sources.values()];
  if (!(out instanceof WordShape) || !input || !(settings.code || settings.links || settings.pattern))
    return false;
  return outputs.has("failed") || !isWordPort(plan, input);
}

/** The outermost block or part around a block that holds no channel and no counter. */
export function stageOf(plan: Plan, { id }: PlannedBlock): string {
  const isApart = (block: PlannedBlock): boolean =>
    isChannel(plan, block) || [...block.outputs.values()].some(({ kind }) => kind === "errors");
  return (
    lineageOf(id).find((outer) => !plan.blocks.some((block) => isWithin(block.id, outer) && isApart(block))) ??
    id
  );
}

/** The links behind a port, by whether their noise reaches it or only their fade does. */
export function linksBehind(plan: Plan, port: string): { heard: LinkStage[]; unheard: string[] } {
  const feeding = plan.blocksFeeding([port]);
  const flags = plan.rounds
    .flatMap((rounds) => rounds.flags)
    .filter((flag) => feeding.includes(plan.blockOf(flag)));
  /** For each block reached: whether the signals that it takes matter too, and not only its SNR. */
  const reached = new Map<PlannedBlock, boolean>();
  const visit = (from: string, withSignals: boolean): void => {
    const block = plan.blockOf(from);
    const { readsOnly } = block.definition;
    if (reached.get(block) === true || reached.get(block) === withSignals) return;
    reached.set(block, withSignals);
    for (const source of readsOnly === "fade" ? [] : block.sources.values()) {
      const { kind } = plan.shapeOf(source);
      if (withSignals || kind !== "signal") visit(source, kind !== "received" || (withSignals && !readsOnly));
    }
  };
  for (const start of [port, ...flags]) visit(start, true);
  const links = linksIn(plan).filter(({ channels }) =>
    channels.some((channel) => feeding.includes(channel) && !channel.ideal),
  );
  const heard = links.filter(({ channels }) => channels.some((channel) => reached.has(channel)));
  return { heard, unheard: links.filter((link) => !heard.includes(link)).map(({ name }) => name) };
}

/** True for a plugin's block that keeps its input's shape, and so can be bypassed. It may be a channel of its own kind. */
export function isPluginFilter(plan: Plan, { definition, sources, outputs }: PlannedBlock): boolean {
  const input = sources.get("in");
  const keepsShape =
    sources.size === 1 && input !== undefined && `${plan.shapeOf(input)}` === `${outputs.get("out")}`;
  return (
    keepsShape &&
    !definition.idealSettings &&
    plan.netlist.scope.catalog.originOf(definition.type) !== undefined
  );
}

export const unheardNote = (counter: string, links: readonly string[]): string[] =>
  links.length > 0
    ? [
        `${counter} reads only the fade of ${listed(links, "and")}, so making that link noiseless or dead cannot show its part; measure it with an snr-meter`,
      ]
    : [];
