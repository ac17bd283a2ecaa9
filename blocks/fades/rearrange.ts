import type { Fading } from "../../math/channel/fading.js";
import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import { channelsBehind } from "../channels/receptions.js";
import { defineBlock, FadeShape, port } from "../toolkit.js";

/** Fills each complex row of the output from a row of some input. */
function rowsFrom(sources: readonly (readonly [FrameBuffer, number])[], output: FrameBuffer): BatchWork {
  return ({ count }) => {
    for (const [to, [input, from]] of sources.entries())
      output.workspace.kernels.scaleRows(input.pointer, from, output.pointer, to, 1, 1, false, count);
  };
}

export const reverseFade = defineBlock({
  type: "reverse-fade",
  since: "0.3.0",
  summary: "The same link in the other direction: the transpose of H.",
  inputs: { in: port.fade() },
  outputs: { out: port.fade() },
  shapes: (_, { in: { receivers, senders, uses, fading } }) => {
    const correlation = fading?.correlation && {
      receive: fading.correlation.transmit,
      transmit: fading.correlation.receive,
    };
    return { out: new FadeShape(senders, receivers, uses, fading && { ...fading, correlation }) };
  },
  kernel: (
    _,
    {
      buffers,
      shapes: {
        in: { receivers, senders },
      },
    },
  ) =>
    rowsFrom(
      range(0, senders).flatMap((sender) =>
        range(0, receivers).map((receiver) => [buffers.in, receiver * senders + sender] as const),
      ),
      buffers.out,
    ),
});

export const joinFades = defineBlock({
  type: "join-fades",
  since: "0.3.0",
  summary: "Puts several senders' fades side by side, for the channel after a superpose.",
  inputs: { in: port.fade("To the same receiver, in the order of the senders.").numbered() },
  outputs: { out: port.fade() },
  shapes: (_, { in: fades }) => {
    const [{ receivers, uses, fading }] = fades;
    const areAlike = fades.every((each) => JSON.stringify(each.fading) === JSON.stringify(fading));
    const shared: Fading | undefined = areAlike && !fading?.correlation ? fading : undefined;
    return {
      in: fades.map(({ senders }) => new FadeShape(receivers, senders, uses)),
      out: new FadeShape(receivers, sum(fades.map(({ senders }) => senders)), uses, shared),
    };
  },
  kernel: (_, { buffers, shapes }) =>
    rowsFrom(
      range(0, shapes.out.receivers).flatMap((receiver) =>
        shapes.in.flatMap(({ senders }, i) =>
          range(0, senders).map((sender) => [buffers.in[i], receiver * senders + sender] as const),
        ),
      ),
      buffers.out,
    ),
});

export const fadeOf = defineBlock({
  type: "fade-of",
  since: "0.3.0",
  summary: "The H of a reception, for another channel between the same nodes.",
  readsOnly: "fade",
  inputs: { in: port.received() },
  outputs: { out: port.fade("It is zero in a frame whose sender was silent.") },
  shapes: (_, { in: received }) => ({
    out: new FadeShape(
      received.antennas,
      received.signal.antennas,
      received.isQuasiStatic ? 1 : received.signal.uses,
      received.fading,
    ),
  }),
  warnings: (_, { in: received }) =>
    channelsBehind(received).flatMap(({ block, inputs }) =>
      [...inputs.keys()].some((input) => input.startsWith("power"))
        ? [
            `the H of ${block} includes its sender's power, which would be passed on; draw the fade in a fade block, and wire it to both channels`,
          ]
        : [],
    ),
  kernel:
    (
      _,
      {
        workspace: { kernels },
        buffers,
        shapes: {
          out: { receivers, senders },
        },
      },
    ) =>
    ({ count }) =>
      kernels.copyGains(buffers.in.pointer, buffers.out.pointer, receivers * senders, 0, 1, count),
});
