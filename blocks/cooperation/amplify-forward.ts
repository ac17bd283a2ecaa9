import type { Upstream } from "../../runtime/block/definition.js";
import { channelsBehind, signalsBehind } from "../channels/receptions.js";
import { defineBlock, port, ReceivedShape, SettingError, SignalShape } from "../toolkit.js";

/** The nominal energy of one antenna in one channel use. */
const antennaEnergy = ({ energy, uses, antennas }: SignalShape): number => energy / (uses * antennas);

function forwarded({ signal, antennas }: ReceivedShape): SignalShape {
  if (antennas > 1 && signal.antennas > 1) {
    throw new SettingError(
      "type",
      "a relay forwards one sample at a time; give it, or the sender, a single antenna",
    );
  }
  return new SignalShape(1, signal.uses, signal.uses, signal.payload);
}

export const amplify = defineBlock({
  type: "amplify",
  summary:
    "Amplify-and-forward: sends what the relay received, noise and all, scaled to unit mean energy for each fade.",
  inputs: { in: port.received("What the relay heard.") },
  outputs: { out: port.signal("Detect it through a cascade.") },
  shapes: (_, { in: heard }) => ({ out: forwarded(heard) }),
  kernel: (_, { workspace, buffers, shapes }) => {
    const { signal, antennas, n0 } = shapes.in;
    const scratch = workspace.kernels.allocate(32 * (1 + signal.antennas));
    return ({ count }) =>
      workspace.kernels.amplify(
        buffers.in.pointer,
        antennas,
        antennaEnergy(signal),
        n0,
        scratch,
        buffers.out.pointer,
        count,
      );
  },
});

export const cascade = defineBlock({
  type: "cascade",
  summary: "The two hops of amplify-and-forward as one channel from the source, with white noise.",
  inputs: {
    in: port.received("What the destination heard from the relay."),
    first: port.received("The hop into the relay. Only its gains and N0 are used."),
  },
  outputs: { out: port.received() },
  shapes: (_, { in: second, first }) => ({
    in: new ReceivedShape(forwarded(first), second.antennas, second.n0),
    out: new ReceivedShape(first.signal, 1, first.n0 + second.n0, first.snrPer).held(
      first.isQuasiStatic && second.isQuasiStatic,
    ),
  }),
  warnings: (_, { in: second, first }) =>
    signalsBehind(second).flatMap(({ block, type, inputs }) => {
      const heard = inputs.get("in");
      if (type === "mapper")
        return [`its input hears ${block}, which amplifies nothing; remove or bypass the cascade`];
      const channelsOf = (received: Upstream): string =>
        String(channelsBehind(received).map((channel) => channel.block));
      return type === "amplify" && heard && channelsOf(heard) !== channelsOf(first)
        ? [
            `${block} amplifies what ${heard.block} gives, but "first" is fed by ${first.block}; wire ${heard.block} to it`,
          ]
        : [];
    }),
  kernel: (_, { workspace: { kernels }, buffers, shapes: { first, in: second } }) => {
    const [energy, scratch] = [antennaEnergy(first.signal), kernels.allocate(32 * (3 + first.signal.antennas))];
    const [hop1, hop2, out] = [buffers.first.pointer, buffers.in.pointer, buffers.out.pointer];
    return ({ count }) =>
      kernels.cascade(
        hop1,
        first.antennas,
        energy,
        first.n0,
        hop2,
        second.antennas,
        second.n0,
        scratch,
        out,
        count,
      );
  },
});
