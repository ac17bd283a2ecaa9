import { amplification, energyOf, scalarReception } from "../../math/channel/amplify-forward.js";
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
  create:
    (
      _,
      {
        shapes: {
          in: { signal, n0 },
        },
      },
    ) =>
    ({ in: heard, out: [sent] }) => {
      for (let use = 0; use < signal.uses; use++) {
        const reception = scalarReception(heard, use);
        const beta = amplification(reception, antennaEnergy(signal), n0);
        sent.re[use] = beta * reception.sample.re;
        sent.im[use] = beta * reception.sample.im;
      }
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
    out: new ReceivedShape(first.signal, 1, first.n0 + second.n0, first.snrPer),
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
  create:
    (_, { shapes }) =>
    ({
      in: second,
      first,
      out: {
        y: [y],
        h: [h],
        n0,
      },
    }) => {
      const { signal } = shapes.first;
      for (let use = 0; use < signal.uses; use++) {
        const [hop1, hop2] = [scalarReception(first, use), scalarReception(second, use)];
        const beta = amplification(hop1, antennaEnergy(signal), first.n0);
        // y = g·β·(h·x + n1) + n2, whose noise has variance |g|²β²·N1 + N2.
        const variance = energyOf(hop2.gains) * beta ** 2 * first.n0 + second.n0;
        const weight = variance > 0 ? Math.sqrt(n0 / variance) : 1;
        const [g] = hop2.gains;
        y.re[use] = weight * hop2.sample.re;
        y.im[use] = weight * hop2.sample.im;
        for (const [sender, { re, im }] of hop1.gains.entries()) {
          h[sender].re[use] = weight * beta * (g.re * re - g.im * im);
          h[sender].im[use] = weight * beta * (g.re * im + g.im * re);
        }
      }
    },
});
