import type { Upstream } from "../block/definition.js";
import type { NumberShape } from "../block/shapes.js";
import { ledgerOf } from "../graph/ledger.js";
import { isWithin } from "../graph/netlist.js";
import type { Channel, Plan } from "../graph/plan.js";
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

/** Rounds that are never run, and a cost that is read from one round as if it were the frame's. */
export function roundWarnings(plan: Plan): Fault[] {
  const blocks = plan.blocksInUse();
  const isRun = (round: string): boolean => blocks.some(({ id }) => isWithin(id, round));
  const idle = [...plan.netlist.repetitions].flatMap(([id, { index, ids }]): Fault[] =>
    index === "round" && isRun(ids[ids.length - 1]) && !isRun(ids[0])
      ? [
          [
            ids[0],
            `only the last round of ${id} is run, since nothing reads the others; hand an output on with "carry", or end them with "until"`,
          ],
        ]
      : [],
  );
  const costs = plan.rounds.flatMap((rounds) =>
    blocks.flatMap(({ id, sources }): Fault[] => {
      const read = [...sources.values()].filter(
        (port) => rounds.indexOf(port) >= 0 && (plan.shapeOf(port) as NumberShape).isCost,
      );
      return rounds.indexOf(id) < 0 && read.length === 1 && rounds.indexOf(read[0]) > 0
        ? [
            [
              id,
              `it reads ${read[0]}, which is 0 in the frames that end sooner; for a frame's whole energy, wire it from ${rounds.id}[*] into a sum`,
            ],
          ]
        : [];
    }),
  );
  return [...idle, ...costs];
}

/** Channels that hear one signal, but at different powers. */
export function powerWarnings({ channels }: Plan): Fault[] {
  const powerOf = ({ sources }: Channel): string =>
    String([...sources].filter(([input]) => /^power\d*$/.test(input)));
  return channels.flatMap((channel): Fault[] => {
    const other = channels.find(
      (each) => each.signalPort === channel.signalPort && powerOf(each) && !powerOf(channel),
    );
    return other && [channel, other].every(({ settings }) => settings.overhears !== false)
      ? [
          [
            channel.id,
            `it hears ${channel.signalPort} at full power, but ${other.id} at a wired one; wire that "power" here too, or give "overhears": false if this is another transmission`,
          ],
        ]
      : [];
  });
}
