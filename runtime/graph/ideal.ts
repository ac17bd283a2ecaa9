import type { BlockDefinition } from "../block/definition.js";
import type { Ports } from "../block/port.js";
import type { Kind, Shape } from "../block/shapes.js";
import { ReceivedShape } from "../block/shapes.js";
import type { Problems } from "../input-error.js";
import type { Instance, Netlist } from "./netlist.js";
import { followUpstream, holds, isWithin, splitPortId } from "./netlist.js";

/** A "noiseless" block works as usual, but impairs nothing. A "reference" block gives what it does in the noiseless run. */
export type Idealness = "noiseless" | "reference";

const hasKind = (ports: Ports, kind: Kind): boolean =>
  Object.values(ports).some(({ kinds }) => kinds.length === 1 && kinds[0] === kind);

/** True for a channel or an estimator. */
export function impairs({ idealSettings, inputs, outputs }: BlockDefinition): boolean {
  return (
    idealSettings !== undefined ||
    (hasKind(inputs, "signal") && !hasKind(inputs, "received") && hasKind(outputs, "received"))
  );
}

/**
 * What "ideal" means for each block. A part that holds channels or estimators has those made noiseless, so a hop still
 * carries whatever it is given. Any other part gives the reference at its outputs.
 */
export function idealBlocks(netlist: Netlist, problems: Problems): Map<string, Idealness> {
  const blocks = [...netlist.instances.values()].filter(({ role }) => role === "block");
  const ideal = new Map<string, Idealness>();
  for (const instance of netlist.instances.values()) {
    const { id, role, outputs, standing } = instance;
    if (!["block", "part"].includes(role) || !problems.attempt(() => holds(instance, "ideal"))) continue;
    const inside = blocks.filter((block) => isWithin(block.id, id));
    const noisy = inside.filter(({ definition }) => definition && impairs(definition));
    const ends = Object.keys(outputs).map(
      (name) => splitPortId(followUpstream(netlist, `${id}.${name}`).end)[0],
    );
    const last = noisy.length > 0 ? [] : inside.filter((block) => role === "block" || ends.includes(block.id));
    if (noisy.length === 0 && (last.length === 0 || !last.every(hasReference)))
      problems.add(
        standing?.get("ideal")?.place,
        "it has no ideal form; make a channel, an estimator, a detector, a decoder or a relay ideal",
        id,
      );
    for (const block of noisy) ideal.set(block.id, "noiseless");
    for (const block of last) ideal.set(block.id, "reference");
  }
  return ideal;
}

/** A reception or an amplified one belongs to its own fade and N0, which the reference does not share. */
function hasReference({ inputs, outputs }: Instance): boolean {
  const isOwn = (["received", "fade", "errors", "statistic"] as const).some((kind) => hasKind(outputs, kind));
  return (
    Object.keys(inputs).length > 0 && !isOwn && !(hasKind(inputs, "received") && hasKind(outputs, "signal"))
  );
}

/** A channel's outputs without its noise. */
export function withoutNoise(outputs: ReadonlyMap<string, Shape>): Map<string, Shape> {
  const quiet = (shape: Shape): Shape =>
    shape instanceof ReceivedShape
      ? new ReceivedShape(
          shape.signal,
          shape.antennas,
          0,
          shape.snrPer,
          shape.fading,
          shape.snrEnergy,
          shape.isQuasiStatic,
        )
      : shape;
  return new Map([...outputs].map(([name, shape]) => [name, quiet(shape)]));
}
