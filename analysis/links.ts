import type { Modem } from "../math/modem/modem.js";
import type { FadingKind } from "../math/theory/union-bound.js";
import type { ReceivedShape } from "../runtime/block/shapes.js";
import type { Plan } from "../runtime/graph/plan.js";
import type { PlannedBlock } from "../runtime/graph/planned-block.js";

/** A mapper, a channel and a detector in a row. */
export interface Link {
  readonly mapper: PlannedBlock;
  readonly detector: PlannedBlock;
  readonly modem: Modem;
  readonly received: ReceivedShape;
  /** Undefined where theory does not cover the link: Rician fading, estimated H, or a detector short of ML. */
  readonly fading?: FadingKind;
}

/** The block that feeds an input, looking through blocks of the given types. */
export function upstream(
  plan: Plan,
  block: PlannedBlock | undefined,
  input = "in",
  through: readonly string[] = [],
): PlannedBlock | undefined {
  const source = block?.sources.get(input);
  const feeder = source === undefined ? undefined : plan.blockOf(source);
  return feeder && through.includes(feeder.definition.type) ? upstream(plan, feeder, "in", through) : feeder;
}

export function linksOf(plan: Plan): Link[] {
  return plan.blocksInUse().flatMap((detector) => {
    const channel = upstream(plan, detector, "in", ["channel-estimator"]);
    const mapper = upstream(plan, channel);
    const modem = detector.settings.modem as Modem;
    if (!channel || mapper?.definition.type !== "mapper" || mapper.settings.modem !== modem) return [];
    const { fading, riceFactor, nakagamiM, meanGain, receiveCorrelation, transmitCorrelation } =
      channel.settings;
    const isRayleigh =
      riceFactor === 0 && meanGain === 1 && !nakagamiM && !receiveCorrelation && !transmitCorrelation;
    // A wired fade, power or prior, or a plugin's own noise, is beyond the formulas.
    const isPlain =
      channel.sources.size + detector.sources.size === 2 &&
      plan.netlist.scope.catalog.servicePlugins.length === 0;
    const isMl =
      detector.definition.type === "ml-detector" || detector.settings.subset === 2 ** modem.bitsPerLabel;
    const isCovered =
      isMl &&
      upstream(plan, detector) === channel &&
      isRayleigh &&
      isPlain &&
      ["slow", "fast", "awgn"].includes(String(fading));
    return [
      {
        mapper,
        detector,
        modem,
        received: channel.outputs.get("out") as ReceivedShape,
        fading: isCovered ? (fading as FadingKind) : undefined,
      },
    ];
  });
}
