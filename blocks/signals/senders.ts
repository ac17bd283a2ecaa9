// A reception that holds several senders, whether each has a fade of its own or all share one.
import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import type { Sender } from "../../runtime/block/shapes.js";
import { param, ReceivedShape, SettingError, SignalShape, WordShape } from "../toolkit.js";

export const senderParameter = (description: string) =>
  param.integer(`${description} They count from 1.`, { minimum: 1 });

/** `chosen` is a sender's number, which must be among them. */
export function sendersIn({ signal: { senders } }: ReceivedShape, chosen = 1): Required<Sender>[] {
  if (!senders)
    throw new SettingError(
      "type",
      "its input has one sender; use an ml-detector, or put superpose or add-signals before the channel",
    );
  if (chosen > senders.length)
    throw new SettingError("sender", `there is no sender ${chosen}; use 1 to ${senders.length}`);
  return senders.map((sender, antenna) => ({ antenna, ...sender }));
}

export function payloadOf(senders: readonly Sender[]): WordShape {
  const total = (key: "bits" | "informationBits"): number => sum(senders.map(({ payload }) => payload[key]));
  return new WordShape(1, total("bits"), total("informationBits"));
}

/** The reception of unit-energy senders whose amplitudes are part of H, each on an antenna of its own. */
export function separatedShape(
  { signal: { uses }, antennas, n0, snrPer, isQuasiStatic }: ReceivedShape,
  senders: readonly Sender[],
): ReceivedShape {
  const plain = senders.map(({ payload }) => ({ payload, amplitude: 1 }));
  const signal =
    plain.length > 1
      ? new SignalShape(plain.length, uses, plain.length * uses, payloadOf(plain), plain)
      : new SignalShape(1, uses, uses, plain[0].payload);
  return new ReceivedShape(signal, antennas, n0, snrPer).held(isQuasiStatic);
}

/** Writes such a reception. */
export function separate(
  { antennas, signal }: ReceivedShape,
  input: FrameBuffer,
  senders: readonly Required<Sender>[],
  output: FrameBuffer,
): BatchWork {
  const { kernels } = input.workspace;
  const gains = range(0, antennas).flatMap((receiver) =>
    senders.map(({ antenna, amplitude }) => ({
      from: antennas + receiver * signal.antennas + antenna,
      amplitude,
    })),
  );
  return ({ count }) => {
    kernels.scaleRows(input.pointer, 0, output.pointer, 0, antennas, 1, false, count);
    for (const [i, { from, amplitude }] of gains.entries())
      kernels.scaleRows(input.pointer, from, output.pointer, antennas + i, 1, amplitude, false, count);
  };
}
