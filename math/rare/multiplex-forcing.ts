import type { RadioLink } from "../channel/impairments.js";
import type { Modem } from "../modem/modem.js";
import { squaredDistance } from "../modem/modem.js";
import { Multiplex } from "../modem/multiplex.js";
import { Gains } from "./gains.js";
import { MultiplexBounds } from "./multiplex-bounds.js";
import type { Forcing } from "./noise-proposal.js";
import { Noise } from "./noise-proposal.js";

/** In nats. The search for close competitors grows quickly with it. */
const MARGIN = 5;
const MOST_ORDER = 256;
const MOST_SLOTS = 4;

export function canForceMultiplex(modem?: Modem): modem is Multiplex {
  return modem instanceof Multiplex && modem.order <= MOST_ORDER && modem.slots <= MOST_SLOTS;
}

/**
 * Forcing in fast Rayleigh fading, where every antenna sends a label and the competitors are too many to list.
 * A competitor is drawn antenna by antenna, and a sphere search finds those that win or come close.
 */
export function multiplexForcing(link: RadioLink, modem: Multiplex, meanGain: number): Forcing {
  const { signal, received, receivers, n0 } = link;
  const { workspace } = signal;
  const { antennas, slots, mappers } = modem;
  const blocks = signal.layout.length / slots;
  const bounds = new MultiplexBounds(modem, receivers, meanGain / (4 * n0), blocks);
  const competitors = workspace.kernels.newMultiplexRivals(
    modem.sphereDetector(workspace, receivers),
    n0,
    meanGain,
    MARGIN,
    bounds.reward,
    bounds.nodes.length,
    workspace.floats(bounds.nodes),
    workspace.floats(bounds.weights),
  );
  const [noise, gains] = [new Noise(link), new Gains(received, receivers * antennas, antennas, 1)];
  const [sent, samples] = [workspace.array(Int32Array, blocks * antennas), new Gains(signal, antennas, 1, 1)];
  const [d, delta] = [new Float64Array(2 * antennas), new Float64Array(2 * slots * receivers)];

  /** The first slot's point tells the label. */
  const labelAt = (slot: number, block: number, antenna: number): number => {
    const at = samples.at(slot, antenna, block * slots);
    const [re, im] = [samples.values[at], samples.values[at + samples.pitch]];
    return Math.max(
      0,
      mappers[antenna][0].findIndex((point) => Math.abs(point.re - re) + Math.abs(point.im - im) < 1e-5),
    );
  };
  return {
    blocks,
    bound: (slot, into) => {
      for (let i = 0; i < sent.length; i++) sent[i] = labelAt(slot, Math.floor(i / antennas), i % antennas);
      for (let block = 0; block < blocks; block++)
        into[block] = bounds.of(sent.subarray(block * antennas, (block + 1) * antennas));
    },
    force: (slot, block, aim, random) => {
      const own = sent.subarray(block * antennas, (block + 1) * antennas);
      const competitor = bounds.draw(own, random);
      let factor = bounds.reward ** competitor.filter((label, antenna) => label !== own[antenna]).length;
      for (let i = 0; i < slots; i++) {
        let size = 0;
        for (const [antenna, points] of mappers.entries()) {
          const [from, to] = [points[i][own[antenna]], points[i][competitor[antenna]]];
          d.set([to.re - from.re, to.im - from.im], 2 * antenna);
          size += squaredDistance(from, to) / (4 * n0);
        }
        gains.shrinkAlong(slot, block * slots + i, d, 1 / (1 + meanGain * size));
        gains.times(slot, block * slots + i, d, 0.5 / Math.sqrt(n0), delta.subarray(2 * i * receivers));
        factor *= bounds.ofSlot(meanGain * size) * (1 + meanGain * size) ** receivers;
      }
      return factor * noise.push(slot, block * slots, delta, aim, random, MARGIN);
    },
    score: (slot, scores) =>
      workspace.kernels.scoreMultiplexRivals(
        competitors,
        received.pointer,
        slot,
        sent.byteOffset,
        scores.byteOffset,
      ),
  };
}
