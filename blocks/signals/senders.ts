// A reception that holds several senders, whether each has a fade of its own or all share one.

import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import type { Complex, Modem } from "../../math/modem/modem.js";
import { TableModem } from "../../math/modem/table-modem.js";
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

const MOST_JOINT_LABELS = 256;

/** The modem that sends what these signals do together, if each has one and their labels are few. */
export function jointSender(signals: readonly SignalShape[], senders: readonly Sender[]): Modem | undefined {
  const modems = signals.flatMap(({ modem }) => modem?.() ?? []);
  const [{ slots } = { slots: 0 }] = modems;
  const size = 2 ** sum(modems.map(({ bitsPerLabel }) => bitsPerLabel));
  if (
    modems.length < signals.length ||
    size > MOST_JOINT_LABELS ||
    modems.some((modem) => modem.slots !== slots || modem.labelsPerBlock > 1)
  )
    return undefined;
  const antennas = senders.map(({ antenna }, i) => antenna ?? i);
  const blockOf = (joint: number): Complex[][] => {
    const block = range(0, slots).map(() => range(0, Math.max(...antennas) + 1).map(() => ({ re: 0, im: 0 })));
    let rest = joint;
    for (const [i, modem] of modems.entries()) {
      for (const [slot, [{ re, im }]] of modem.transmit([rest % 2 ** modem.bitsPerLabel]).entries()) {
        block[slot][antennas[i]].re += senders[i].amplitude * re;
        block[slot][antennas[i]].im += senders[i].amplitude * im;
      }
      rest >>= modem.bitsPerLabel;
    }
    return block;
  };
  return new TableModem(range(0, size).map(blockOf));
}
