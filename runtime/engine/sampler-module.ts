import { ContainerModule } from "inversify";
import { Impairments } from "../../math/channel/impairments.js";
import { ImportanceSampler, type SamplerOptions } from "../../math/rare/importance-sampler.js";
import { SignalShape } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import { RandomStreams } from "./services.js";

/** Binds the importance sampler. */
export function samplerModule(
  plan: Plan,
  options: Pick<SamplerOptions, "weights" | "record"> = {},
): ContainerModule {
  return new ContainerModule(({ rebind }) => {
    rebind(Impairments).toResolvedValue(
      (streams: RandomStreams) =>
        new ImportanceSampler(streams.workspace, {
          ...options,
          open: (id, name) => streams.open(id, name),
          alsoStrong: mayMindStrongFades(plan),
        }),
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
