import { sum } from "../../math/sequences.js";
import { LlrsShape, MetricsShape, ReceivedShape, type Shape, SignalShape, WordShape } from "../block/shapes.js";
import { isWithin } from "./netlist.js";
import type { Channel, Plan } from "./plan.js";
import type { PlannedBlock } from "./planned-block.js";

/** One signal on the air, in one frame. */
export interface Transmission {
  /** The channels over which it is heard. */
  readonly channels: readonly string[];
  readonly channelUses: number;
  /** Nominal: 1 for each unit-energy symbol on each antenna. */
  readonly energy: number;
  /** The bits that it is modulated with, redundancy included. */
  readonly codedBits: number;
  /** True if its sender can fall silent or vary its power, or it lies in a round that a frame may not reach. */
  readonly isOccasional?: true;
}

/** What a frame spends, summed over all transmissions that lead to the counter `total`. */
export interface Ledger {
  readonly informationBits: number;
  readonly energyPerBit: number;
  readonly channelUsesPerBit: number;
  /**
   * Added to the SNR as given, this makes it the Eb/N0 of all transmissions together. A link whose SNR differs from
   * the others' has a better or worse path, not a stronger sender. Absent if a channel does not say how its SNR is measured.
   */
  readonly totalEbN0Offset?: number;
  readonly transmissions: readonly Transmission[];
}

/** Undefined for a graph without a radio channel. */
export function ledgerOf(plan: Plan): Ledger | undefined {
  const counted =
    plan.counters[0]?.name === "total" ? plan.blocksFeeding([plan.counters[0].port]) : plan.blocksInUse();
  const sent = transmissionsOf(plan, chargedChannels(plan, counted));
  if (sent.length === 0) return undefined;

  const informationBits = informationBitsOf(plan, sent.flat());
  const transmissions = sent.map((channels): Transmission => {
    const { uses, energy, payload } = channels[0].reception.signal;
    const isOccasional =
      controlsOf(channels[0]).length > 0 || plan.rounds.some((rounds) => rounds.indexOf(channels[0].id) > 0);
    return {
      channels: channels.map(({ id }) => id),
      channelUses: uses,
      energy,
      codedBits: payload.bits,
      ...(isOccasional && { isOccasional }),
    };
  });
  // In units of N0·10^(snr/10), a transmission's energy is its nominal one over the energy that its SNR is measured in.
  const scaled = sum(
    sent.map(([{ reception }]) => reception.signal.energy / (reception.snrEnergy ?? Number.NaN)),
  );
  return {
    informationBits,
    energyPerBit: sum(transmissions.map(({ energy }) => energy)) / informationBits,
    channelUsesPerBit: sum(transmissions.map(({ channelUses }) => channelUses)) / informationBits,
    totalEbN0Offset:
      scaled > 0 ? Number((10 * Math.log10(scaled / informationBits)).toFixed(9)) + 0 : undefined,
    transmissions,
  };
}

/** The channels behind the last blocks. Where a frame uses one input or another, the one that adds more counts. */
function chargedChannels(plan: Plan, blocks: readonly PlannedBlock[]): Channel[] {
  const channels = new Map(plan.channels.map((channel) => [channel.id, channel]));
  const behind = new Map<string, ReadonlySet<Channel>>();
  const energyOf = (set: ReadonlySet<Channel>): number =>
    sum([...set].map(({ reception }) => reception.signal.energy));
  const unread = new Set(blocks.map(({ id }) => id));
  for (const { id, definition, settings, sources } of blocks) {
    const feeds = [...sources].map(([input, source]) => {
      const feeder = plan.blockOf(source).id;
      unread.delete(feeder);
      return { input, channels: behind.get(feeder) ?? new Set<Channel>() };
    });
    const alternatives = definition.alternatives?.(settings) ?? [];
    const always = feeds.filter(({ input }) => !alternatives.includes(input));
    const costOf = (feed: (typeof feeds)[number]): number =>
      energyOf(new Set([feed, ...always].flatMap((each) => [...each.channels])));
    const used = [
      ...always,
      ...feeds
        .filter((feed) => !always.includes(feed))
        .sort((a, b) => costOf(b) - costOf(a))
        .slice(0, 1),
    ];
    const own = channels.get(id);
    behind.set(
      id,
      !own && used.length === 1
        ? used[0].channels
        : new Set([...used.flatMap((feed) => [...feed.channels]), ...(own ? [own] : [])]),
    );
  }
  return [...channels.values()].filter(
    (channel) =>
      (channel.settings.overhears === false && behind.has(channel.id)) ||
      [...unread].some((id) => behind.get(id)?.has(channel)),
  );
}

/**
 * Groups channels by the transmission that they hear. Those fed by one signal hear one. So do those whose signals are
 * mapped alike from one word, unless the same receiver takes both, which is a repetition. So is a later round.
 */
function transmissionsOf(plan: Plan, channels: readonly Channel[]): Channel[][] {
  const receivers = receiversOf(plan);
  const senderOf = ({ signalPort, reception }: Channel): string => {
    const { definition, sources } = plan.blockOf(signalPort);
    return sources.size > 0 ? JSON.stringify([definition.type, [...sources], reception.signal]) : signalPort;
  };
  const meet = (a: Channel, b: Channel): boolean =>
    receivers.some((heard) => heard.has(a.id) && heard.has(b.id));

  const inRows = [...plan.netlist.repetitions.values()].flatMap(({ index, ids }) =>
    index === "round" ? ids.slice(1) : [],
  );
  const occasionOf = (channel: Channel): string =>
    String([...controlsOf(channel), ...inRows.filter((round) => isWithin(channel.id, round))]);

  const groups: Channel[][] = [];
  for (const channel of channels.filter(({ settings }) => settings.overhears !== true)) {
    const isHeardBy = (group: readonly Channel[]): boolean =>
      occasionOf(group[0]) === occasionOf(channel) &&
      (group.some(({ signalPort }) => signalPort === channel.signalPort) ||
        (senderOf(group[0]) === senderOf(channel) && !group.some((other) => meet(other, channel))));
    const group = channel.settings.overhears === false ? undefined : groups.find(isHeardBy);
    if (group) group.push(channel);
    else groups.push([channel]);
  }
  return groups;
}

/** The ports that say when a channel's sender is silent, and with what power it sends. */
function controlsOf({ sources }: Channel): string[] {
  return [...sources].flatMap(([input, source]) => (/^(silent|power)\d*$/.test(input) ? [source] : []));
}

/** For each block that hears several channels with no other channel in between: those channels. */
function receiversOf(plan: Plan): ReadonlySet<string>[] {
  const channels = new Set(plan.channels.map(({ id }) => id));
  const heard = new Map<string, ReadonlySet<string>>();
  for (const { id, sources } of plan.blocksInUse()) {
    // Flags, numbers and fades are side information, which joins no two receivers.
    const data = [...sources.values()].filter(
      (port) => !["flag", "errors", "number", "statistic", "fade"].includes(plan.shapeOf(port).kind),
    );
    heard.set(
      id,
      new Set(channels.has(id) ? [id] : data.flatMap((port) => [...(heard.get(plan.blockOf(port).id) ?? [])])),
    );
  }
  return [...heard.values()].filter(({ size }) => size > 1);
}

/**
 * The bits that the sources behind the channels draw, and that some counter checks: so not a scrambler's or an
 * interferer's. Constant words count only where there is nothing else.
 */
function informationBitsOf(plan: Plan, channels: readonly Channel[]): number {
  const sources = plan
    .blocksFeeding(
      channels.map(({ signalPort }) => signalPort),
      [],
    )
    .filter(({ sources, outputs: [[, shape]] }) => sources.size === 0 && informationIn(shape) > 0);
  const checked = plan.blocksFeeding([...plan.references.values()]);
  const varying = sources.filter(({ definition }) => !definition.isConstant);
  const counted =
    [varying.filter((block) => checked.includes(block)), varying, sources].find(({ length }) => length > 0) ??
    [];
  const drawn = sum(counted.map(({ outputs: [[, shape]] }) => informationIn(shape)));
  const carried = sum(channels.map(({ reception }) => reception.signal.payload.informationBits));
  const stated = channels.find(
    ({ settings, reception }) => reception.snrPer === "total-bit" && settings.informationBits,
  );
  return Number(stated?.settings.informationBits ?? (drawn || carried));
}

function informationIn(shape: Shape): number {
  if (shape instanceof ReceivedShape) return informationIn(shape.signal);
  if (shape instanceof SignalShape || shape instanceof MetricsShape || shape instanceof LlrsShape)
    return informationIn(shape.payload);
  return shape instanceof WordShape ? shape.informationBits : 0;
}
