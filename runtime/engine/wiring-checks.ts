import type { Upstream } from "../block/definition.js";
import { ledgerOf } from "../graph/ledger.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
/** A port's elements over the frames of a noiseless run. */
export type ValuesAt = (port: string) => ArrayLike<number> & Iterable<number>;

type Fault = [blockId: string, message: string];

/** What blocks' own checks see of the ports that feed them. */
export function upstreamIn(plan: Plan, valuesAt?: ValuesAt): (port: string) => Upstream {
  const channels = new Set(plan.channels.map(({ id }) => id));
  const known = new Map<string, Upstream>();
  for (const { id, definition, settings, sources, outputs } of plan.blocksInUse()) {
    const inputs = new Map([...sources].map(([input, source]) => [input, known.get(source) as Upstream]));
    const hops = Math.max(0, ...[...inputs.values()].map((input) => input.hops)) + Number(channels.has(id));
    for (const [name, shape] of outputs) {
      const port = `${id}.${name}`;
      const differsFrom = (other: Upstream): boolean =>
        valuesAt !== undefined && String(valuesAt(port)) !== String(valuesAt(other.port));
      known.set(port, { port, block: id, type: definition.type, shape, settings, hops, inputs, differsFrom });
    }
  }
  return (port) => known.get(port) as Upstream;
}

/** Another counter may well be meant to fail, as an eavesdropper's is, so only the first is judged. */
function judgedBlocks(plan: Plan): readonly PlannedBlock[] {
  return plan.counters.length > 0 ? plan.blocksFeeding([plan.counters[0].port]) : plan.blocks;
}

/** The first decoder that fails, or else the counter, if it finds errors. */
export function failureWithoutNoise(plan: Plan, valuesAt: ValuesAt): Fault | undefined {
  const isRaised = (port: string): boolean => [...valuesAt(port)].some(Boolean);
  const mend =
    'check that both ends use one code, modem, pattern and order, and that each wire carries the word that its block expects. "linkflow trace" with the SNR set to inf shows such a frame';
  const decoder = judgedBlocks(plan).find(
    ({ id, outputs }) => outputs.get("failed")?.kind === "flag" && isRaised(`${id}.failed`),
  );
  if (decoder) return [decoder.id, `it raises "failed" even without noise; ${mend}`];
  const [counter] = plan.counters;
  return counter?.shape.kind === "errors" && isRaised(counter.port)
    ? [counter.name, `it counts errors even without noise; ${mend}`]
    : undefined;
}

/** A counter whose "sent" has been through a channel itself. */
export function spoiltReference(plan: Plan, impairing: readonly PlannedBlock[]): Fault | undefined {
  for (const { id, definition, sources } of judgedBlocks(plan)) {
    const sent = Object.values(definition.inputs).flatMap(({ reference = "" }) => sources.get(reference) ?? []);
    const channel = plan.blocksFeeding(sent, []).find((block) => impairing.includes(block));
    if (channel)
      return [
        id,
        `what it takes as sent has been through ${channel.id}, whose errors are then not counted; wire the source's own word to it`,
      ];
  }
  return undefined;
}

/** Transmissions that are not made in every frame, but are charged as if they were. */
export function ledgerWarnings(plan: Plan): Fault[] {
  const ids =
    ledgerOf(plan)?.transmissions.flatMap(({ channels, isOccasional }) =>
      isOccasional ? [channels[0]] : [],
    ) ?? [];
  if (ids.length > 0 && plan.snrConventions.includes("total-bit"))
    return [
      [
        ids[0],
        'it does not send at full power in every frame, but "total-bit" sets N0 as if it did; give the SNR per symbol, and read the total Eb/N0 from the results',
      ],
    ];
  const unmeasured = ids.find((id) => !plan.shapeOf(`${id}.energy`));
  return unmeasured
    ? [
        [
          unmeasured,
          'the ledger charges it for every frame, though some do not use it; give it an output "energy", as a fading-channel has',
        ],
      ]
    : [];
}
