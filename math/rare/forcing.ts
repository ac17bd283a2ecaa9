import type { RadioLink } from "../channel/impairments.js";
import { range } from "../sequences.js";
import type { Competitors } from "./competitors.js";
import { Gains } from "./gains.js";
import type { Forcing } from "./noise-proposal.js";
import { Noise } from "./noise-proposal.js";

// δ = H·(x′ − x)/(2·√N0) for the block x that was sent and a competitor x′. e^(−‖δ‖²) is the Chernoff bound on x′ winning.

/** For an H that is drawn already, and changes only every `held` blocks: U = Σ e^(−‖δ‖²) over the competitors. */
export function knownFadeForcing(competitors: Competitors, held: number): Forcing {
  const { link, blocks, slots, sent } = competitors;
  const [noise, delta, known] = [
    new Noise(link),
    new Float64Array(2 * slots * link.receivers),
    new Float64Array(competitors.order),
  ];
  return {
    blocks,
    bound: (slot, bounds) => {
      competitors.findSent(slot);
      for (let block = 0; block < blocks; block++) {
        if (block % held === 0) {
          competitors.view(slot, block);
          known.fill(-1);
        }
        if (known[sent[block]] < 0) known[sent[block]] = competitors.sums(sent[block])[0];
        bounds[block] = known[sent[block]];
      }
    },
    force: (slot, block, aim, random) => {
      if (held < blocks) competitors.view(slot, block);
      competitors.imageBetween(sent[block], competitors.draw(sent[block], random), delta);
      return noise.push(slot, block * slots, delta, aim, random);
    },
    score: (slot, scores) => competitors.score(slot, held, scores),
  };
}

/** For fast Rayleigh fading: U is the mean of that over H, Σ (1 + G·‖x′ − x‖²/4N0)^−Nr. Forcing first shrinks H along the competitor's difference. */
export function rayleighForcing(competitors: Competitors, meanGain: number): Forcing {
  const { link, blocks, slots, sent, order } = competitors;
  const senders = link.signal.layout.rows / 2;
  const [noise, gains] = [new Noise(link), new Gains(link.received, link.receivers * senders, senders, 1)];
  const [delta, d] = [new Float64Array(2 * slots * link.receivers), new Float64Array(2 * senders)];
  const known = range(0, order).map((label) => competitors.rayleighBounds(label, meanGain));
  return {
    blocks,
    bound: (slot, bounds) => {
      competitors.findSent(slot);
      for (let block = 0; block < blocks; block++) bounds[block] = known[sent[block]];
    },
    force: (slot, block, aim, random) => {
      const [label, competitor] = [sent[block], competitors.drawInRayleigh(sent[block], meanGain, random)];
      for (let i = 0; i < slots; i++) {
        const size = competitors.sizes()[(label * order + competitor) * slots + i];
        gains.shrinkAlong(
          slot,
          block * slots + i,
          competitors.difference(label, competitor, i, d),
          1 / (1 + meanGain * size),
        );
      }
      competitors.view(slot, block);
      return noise.push(slot, block * slots, competitors.imageBetween(label, competitor, delta), aim, random);
    },
    score: (slot, scores) => competitors.score(slot, 1, scores),
  };
}

/** What the two aims multiply the noise's power by, where no competitors are known. */
const LOUDNESS = [12, 3];

/**
 * For a signal of no known modem, such as an amplified one: the noise of a channel use is made L times as strong.
 * So f = L^−Nr·e^((1 − 1/L)·‖n‖²/N0), and U = 1.
 */
export function loudForcing(link: RadioLink): Forcing {
  const [noise, blocks] = [new Noise(link), link.signal.layout.length];
  return {
    blocks,
    bound: (_, bounds) => void bounds.fill(1),
    force: (slot, use, aim) => {
      noise.scale(slot, use, Math.sqrt(LOUDNESS[aim]));
      return 0;
    },
    score: (slot, scores) => {
      for (let use = 0; use < blocks; use++) {
        const energy = noise.energy(slot, use);
        for (let aim = 0; aim < 2; aim++)
          scores[2 * use + aim] = Math.exp(
            energy * (1 - 1 / LOUDNESS[aim]) - link.receivers * Math.log(LOUDNESS[aim]),
          );
      }
    },
  };
}
