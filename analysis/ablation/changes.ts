import { Modem } from "../../math/modem/modem.js";
import { range } from "../../math/sequences.js";
import { DEFAULT_SEED } from "../../runtime/engine/frame.js";
import { Pipeline } from "../../runtime/engine/pipeline.js";
import { isMean } from "../../runtime/engine/score.js";
import { fingerprintOf } from "../../runtime/graph/fingerprint.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { writtenId } from "../../runtime/graph/netlist.js";
import type { Plan } from "../../runtime/graph/plan.js";
import type { PlannedBlock } from "../../runtime/graph/planned-block.js";
import { recipeOf } from "../../runtime/graph/resource-cache.js";
import { isChannel, isDecoder, isPluginFilter, linksBehind, stageOf } from "../../runtime/graph/stages.js";
import { Problems } from "../../runtime/input-error.js";
import { selectionNamed } from "../../runtime/sweep/rivals.js";

export interface Change {
  /** The block, the blocks that were taken out together, or the variant. */
  readonly block: string;
  readonly change: "ideal" | "removed" | "variant";
  /** What makes it, as --versus would take it. */
  readonly versus: string;
}

/** The lowest SNR that a channel takes. */
const DEAD = -100;
const FRAMES_TRIED = 32;

/** Every link and stage made ideal, and taken out where the graph still works without it. */
export function changesIn(graph: Graph, axis: string, counter: string): Change[] {
  const { plan } = graph;
  const written = (ids: readonly string[]): string[] => [
    ...new Set(ids.map((id) => writtenId(plan.netlist, id))),
  ];
  const blocks = plan.blocksFeeding([plan.counterNamed(counter).port]);
  const links = linksBehind(plan, plan.counterNamed(counter).port).heard;
  const hearsChannel = (block: PlannedBlock): boolean =>
    plan.blocksFeeding([...block.sources.values()]).some((each) => isChannel(plan, each));
  const stages = blocks.flatMap((block) => {
    if (block.ideal || isChannel(plan, block)) return [];
    if (block.definition.idealSettings) return [block.id];
    return isDecoder(plan, block) && hearsChannel(block) ? [stageOf(plan, block)] : [];
  });
  const setting = (ids: readonly string[], assignment: string): string =>
    ids.map((id) => `${id}.${assignment}`).join("+");
  const ideal = [...links.map(({ name }) => name), ...written(stages)].map(
    (block): Change => ({ block, change: "ideal", versus: setting([block], "ideal=true") }),
  );

  const dead = links.flatMap(({ name, channels }): Change[] =>
    "snr" in channels[0].settings
      ? [
          {
            block: name,
            change: "removed",
            versus: setting(written(channels.map(({ id }) => id)), `snr=${DEAD}`),
          },
        ]
      : [],
  );
  const bypassed = bypassGroups(plan, blocks)
    .map(written)
    .map((ids): Change => ({ block: ids.join(" + "), change: "removed", versus: setting(ids, "bypass=true") }));
  const distinct = [...new Map([...dead, ...bypassed].map((change) => [change.versus, change])).values()];
  return [
    ...ideal.filter((change) => isSound(graph, change)),
    ...distinct.filter((change) => isSound(graph, change) && worksWithoutNoise(graph, change, axis)),
  ];
}

/** A code or an interleaver goes out with all the blocks that use it. A plugin's block that keeps its input's shape goes alone. */
function bypassGroups(plan: Plan, blocks: readonly PlannedBlock[]): string[][] {
  const byResource = new Map<unknown, string[]>();
  for (const { id, settings } of blocks)
    for (const value of Object.values(settings).filter((each) => recipeOf(each) && !(each instanceof Modem)))
      byResource.set(value, [...(byResource.get(value) ?? []), id]);
  return [
    ...byResource.values(),
    ...blocks.filter((block) => isPluginFilter(plan, block)).map(({ id }) => [id]),
  ];
}

/** The graph's variants that it takes, and that change it. */
export function variantsIn(graph: Graph, counter: string): string[] {
  const seen = new Set([fingerprintOf(graph.plan)]);
  return [...graph.document.variants.keys()].filter((versus) => {
    const plan = new Problems().attempt(() => graph.with({ variants: [versus] }).plan);
    const hash = plan?.counters.some(({ name }) => name === counter) && fingerprintOf(plan);
    return hash && !seen.has(hash) && seen.add(hash);
  });
}

export const changed = (graph: Graph, { versus }: Pick<Change, "versus">): Graph =>
  graph.with(selectionNamed(graph, versus));

function isSound(graph: Graph, change: Change): boolean {
  return new Problems().attempt(() => changed(graph, change).plan) !== undefined;
}

/** Taking a block out has a meaning only if most frames then arrive, at an SNR that leaves no other errors. */
function worksWithoutNoise(graph: Graph, change: Change, axis: string): boolean {
  const plan = new Problems().attempt(() => changed(graph, change).at({ [axis]: 60 }).plan);
  const counter = plan?.counters.find(({ shape }) => !isMean(shape));
  if (!plan || !counter) return plan !== undefined;
  const pipeline = new Pipeline(plan, { seed: DEFAULT_SEED, watched: [counter.port] });
  let lost = 0;
  pipeline.port(counter.port).subscribe(({ buffer, count }) => {
    lost += range(0, count).filter((slot) => buffer.elements()[slot * buffer.layout.pitch] > 0).length;
  });
  pipeline.run(0, FRAMES_TRIED);
  return lost < FRAMES_TRIED / 4;
}
