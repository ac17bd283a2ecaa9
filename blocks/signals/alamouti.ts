import { Constellation } from "../../math/modem/constellation.js";
import type { Complex, Modem } from "../../math/modem/modem.js";
import { scaled } from "../../math/modem/modem.js";
import { TableModem } from "../../math/modem/table-modem.js";
import { channelsBehind } from "../channels/receptions.js";
import { defineBlock, param, port, ReceivedShape, SettingError, SignalShape } from "../toolkit.js";

/** The code on a small constellation, as one table. */
function pairsOf(modem?: Modem): Modem | undefined {
  if (!(modem instanceof Constellation) || modem.order > 16) return undefined;
  const points = scaled(modem.points, Math.SQRT1_2);
  const blockOf = (a: Complex, b: Complex): Complex[][] => [
    [a, b],
    [
      { re: -b.re, im: b.im },
      { re: a.re, im: -a.im },
    ],
  ];
  return new TableModem(points.flatMap((a) => points.map((b) => blockOf(a, b))));
}

export const alamoutiEncoder = defineBlock({
  type: "alamouti-encoder",
  since: "0.3.0",
  summary:
    "For each pair s1, s2, antenna 1 sends s1, −s2* and antenna 2 sends s2, s1*. The two share the power.",
  params: {
    antenna: param
      .integer(
        "For one of two relays: sends only that antenna's part, at full power. Join the two with superpose.",
        { minimum: 1, maximum: 2 },
      )
      .optional(),
  },
  inputs: { in: port.signal("From one antenna, and of even length.") },
  outputs: { out: port.signal() },
  shapes: ({ antenna }, { in: { uses, energy, payload, senders, modem } }) => {
    if (uses % 2 !== 0)
      throw new SettingError("type", `${uses} channel uses make no whole pairs; send an even number`);
    if (senders) throw new SettingError("type", "its input holds several senders; give it one mapper's signal");
    return {
      in: new SignalShape(1, uses, energy, payload),
      out: new SignalShape(antenna ? 1 : 2, uses, energy, payload, undefined, () =>
        antenna ? undefined : pairsOf(modem?.()),
      ),
    };
  },
  kernel: ({ antenna }, { workspace: { kernels }, buffers }) => {
    const [own, amplitude] = antenna ? [[antenna - 1], 1] : [[0, 1], Math.SQRT1_2];
    return ({ count }) => {
      for (const [row, each] of own.entries())
        kernels.encodeAlamouti(buffers.in.pointer, each, amplitude, buffers.out.pointer, row, count);
    };
  },
});

export const alamoutiCombiner = defineBlock({
  type: "alamouti-combiner",
  since: "0.3.0",
  summary: "Undoes Alamouti's code, which leaves one antenna's reception for any detector.",
  inputs: { in: port.received("From two antennas or two superposed relays, with H the same over each pair.") },
  outputs: { out: port.received() },
  shapes: (_, { in: { signal, n0, snrPer, isQuasiStatic } }) => {
    if (signal.antennas !== 2 || signal.uses % 2 !== 0)
      throw new SettingError(
        "type",
        `it takes pairs from two antennas, not ${signal}; put an alamouti-encoder before the channel`,
      );
    const plain = new SignalShape(1, signal.uses, signal.uses, signal.senders?.[0].payload ?? signal.payload);
    return { out: new ReceivedShape(plain, 1, n0, snrPer).held(isQuasiStatic) };
  },
  warnings: (_, { in: received }) =>
    channelsBehind(received).flatMap(({ block, shape }) => {
      const { isQuasiStatic, fading } = shape as ReceivedShape;
      return !isQuasiStatic && fading && fading.coherence % 2 !== 0
        ? [
            `the H of ${block} changes within a pair, so the two symbols interfere; for a new fade in each pair, give "fading": "block" and "coherence": 2`,
          ]
        : [];
    }),
  kernel: (_, { workspace: { kernels }, buffers, shapes }) => {
    const [first, second] = [0, 1].map((i) => shapes.in.signal.senders?.[i].amplitude ?? Math.SQRT1_2);
    return ({ count }) =>
      kernels.combineAlamouti(
        buffers.in.pointer,
        shapes.in.antennas,
        first,
        second,
        buffers.out.pointer,
        count,
      );
  },
});
