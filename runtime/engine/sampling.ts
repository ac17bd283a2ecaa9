import { ContainerModule } from "inversify";
import { Impairments } from "../../math/channel/impairments.js";
import { ImportanceSampler } from "../../math/rare/importance-sampler.js";
import type { Law } from "../../math/rare/mixture.js";
import { SignalShape } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import { RandomStreams } from "./services.js";

/** How a point's frames are drawn under --rare. It depends on the graph, the seed and the counter alone. */
export interface Sampling {
  /** The counter whose failures were sought. */
  readonly counter: string;
  /** Frames that were run to learn this, and are not counted. */
  readonly pilotFrames: number;
  /** Present for a weighted point. */
  readonly law?: Law;
  /** Otherwise, why it runs plain. */
  readonly plain?: keyof typeof PLAIN_REASONS;
  /** Blocks that draw random numbers of their own, which stay as they are. */
  readonly unbiased?: readonly string[];
  /** Set if one of them is a plugin's, whose failures may be all that matter. */
  readonly warning?: string;
}

export const PLAIN_REASONS = {
  cheaper: "that is cheaper there",
  mean: "its counter is a mean, and no rate",
  plugin: "a plugin replaces the channels' impairments",
  nothing: "it has no fade, noise, flip or erasure to bias",
  unlearnt: "the pilot could not make a single frame fail",
};

/** Binds the importance sampler. Without a law it draws plain frames, until it is given one. */
export function samplerModule(plan: Plan, law?: Law): ContainerModule {
  return new ContainerModule(({ rebind }) => {
    rebind(Impairments).toResolvedValue(
      (streams: RandomStreams) =>
        new ImportanceSampler(
          streams.workspace,
          (id, name) => streams.open(id, name),
          mayMindStrongFades(plan),
          law,
        ),
      [RandomStreams],
    );
  });
}

/** A lone link only gains from a strong fade. That may not hold once senders share the air, or a number or a plugin reads H. */
function mayMindStrongFades(plan: Plan): boolean {
  return plan.blocksInUse().some(({ definition, sources, outputs }) => {
    const given = [...outputs.values()];
    const readsGains = [...sources.values()].some((port) =>
      ["fade", "received"].includes(plan.shapeOf(port).kind),
    );
    const measures =
      given.every(({ kind }) => kind === "number") ||
      plan.netlist.scope.catalog.originOf(definition.type) !== undefined;
    return (readsGains && measures) || given.some((shape) => shape instanceof SignalShape && shape.senders);
  });
}
