// The ledger as measured, where some transmissions are not made in every frame.
import { sum } from "../../math/sequences.js";
import type { Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";

export type Spending = Omit<Ledger, "transmissions">;

/** A transmission that is not always made, and what it spends at full power. */
export interface Occasional {
  /** The channel's output that gives its energy in each frame. */
  readonly port: string;
  readonly energy: number;
  readonly channelUses: number;
  /** The energy that its SNR is measured in. */
  readonly snrEnergy?: number;
}

/** What such a transmission spent, and in how many frames it was made. */
export interface Spent {
  readonly energy: number;
  readonly frames: number;
}

export interface Airtime {
  /** The ledger if every transmission were made in every frame. */
  readonly nominal: Spending;
  readonly transmissions: readonly (Occasional & { readonly spent: Spent })[];
}

export function occasionalIn(plan: Plan, ledger?: Ledger): Occasional[] {
  const channels = new Map(plan.channels.map((channel) => [channel.id, channel]));
  return (ledger?.transmissions ?? []).flatMap(({ channels: [id], energy, channelUses, isOccasional }) => {
    const channel = channels.get(id);
    return isOccasional && channel?.outputs.get("energy")?.kind === "number"
      ? [{ port: `${id}.energy`, energy, channelUses, snrEnergy: channel.reception.snrEnergy }]
      : [];
  });
}

export function measuredSpending({ nominal, transmissions }: Airtime, frames: number): Spending {
  if (frames === 0) return nominal;
  const { informationBits, totalEbN0Offset: offset } = nominal;
  const savedPerBit = (saved: (each: Airtime["transmissions"][number]) => number): number =>
    sum(transmissions.map(saved)) / informationBits;
  const rounded = (value: number): number => Number(value.toFixed(9)) + 0;
  const scaled =
    10 ** (Number(offset) / 10) -
    savedPerBit(({ energy, spent, snrEnergy }) => (energy - spent.energy / frames) / Number(snrEnergy));
  return {
    informationBits,
    energyPerBit: rounded(
      nominal.energyPerBit - savedPerBit(({ energy, spent }) => energy - spent.energy / frames),
    ),
    channelUsesPerBit: rounded(
      nominal.channelUsesPerBit -
        savedPerBit(({ channelUses, spent }) => channelUses * (1 - spent.frames / frames)),
    ),
    totalEbN0Offset: scaled > 1e-8 ? Number((10 * Math.log10(scaled)).toFixed(6)) + 0 : undefined,
  };
}
