import type { RadioLink } from "../channel/impairments.js";
import { range } from "../sequences.js";
import { Gains } from "./gains.js";
import type { Forcing } from "./noise-bias.js";
import { Noise } from "./noise-bias.js";
import type { Rivals } from "./rivals.js";

/** For an H that is drawn already, and changes only every `held` blocks: U = Σ e^(−‖δ‖²) over the rivals. */
export function knownFadeForcing(rivals: Rivals, held: number): Forcing {
  const { link, blocks, slots, sent } = rivals;
  const [noise, delta, known] = [
    new Noise(link),
    new Float64Array(2 * slots * link.receivers),
    new Float64Array(rivals.order),
  ];
  return {
    blocks,
    bound: (slot, bounds) => {
      rivals.findSent(slot);
      for (let block = 0; block < blocks; block++) {
        if (block % held === 0) {
          rivals.view(slot, block);
          known.fill(-1);
        }
        if (known[sent[block]] < 0) known[sent[block]] = rivals.sums(sent[block])[0];
        bounds[block] = known[sent[block]];
      }
    },
    force: (slot, block, manner, random) => {
      if (held < blocks) rivals.view(slot, block);
      rivals.imageBetween(sent[block], rivals.draw(sent[block], random), delta);
      return noise.push(slot, block * slots, delta, manner, random);
    },
    score: (slot, scores) => rivals.score(slot, held, scores),
  };
}

/** For fast Rayleigh fading: U is the mean of that over H, and forcing first shrinks H along the rival's difference. */
export function rayleighForcing(rivals: Rivals, meanGain: number): Forcing {
  const { link, blocks, slots, sent, order } = rivals;
  const senders = link.signal.layout.rows / 2;
  const [noise, gains] = [new Noise(link), new Gains(link.received, link.receivers * senders, senders, 1)];
  const [delta, d] = [new Float64Array(2 * slots * link.receivers), new Float64Array(2 * senders)];
  const known = range(0, order).map((label) => rivals.rayleighBounds(label, meanGain));
  return {
    blocks,
    bound: (slot, bounds) => {
      rivals.findSent(slot);
      for (let block = 0; block < blocks; block++) bounds[block] = known[sent[block]];
    },
    force: (slot, block, manner, random) => {
      const [label, rival] = [sent[block], rivals.drawInRayleigh(sent[block], meanGain, random)];
      for (let i = 0; i < slots; i++) {
        const size = rivals.sizes()[(label * order + rival) * slots + i];
        gains.shrinkAlong(
          slot,
          block * slots + i,
          rivals.difference(label, rival, i, d),
          1 / (1 + meanGain * size),
        );
      }
      rivals.view(slot, block);
      return noise.push(slot, block * slots, rivals.imageBetween(label, rival, delta), manner, random);
    },
    score: (slot, scores) => rivals.score(slot, 1, scores),
  };
}

/** What the two manners multiply the noise's power by, where no rivals are known. */
const LOUDNESS = [12, 3];

/** For a signal of no known modem, such as an amplified one: the noise of a channel use is just made louder. */
export function loudForcing(link: RadioLink): Forcing {
  const [noise, blocks] = [new Noise(link), link.signal.layout.length];
  return {
    blocks,
    bound: (_, bounds) => void bounds.fill(1),
    force: (slot, use, manner) => {
      noise.scale(slot, use, Math.sqrt(LOUDNESS[manner]));
      return 0;
    },
    score: (slot, scores) => {
      for (let use = 0; use < blocks; use++) {
        const energy = noise.energy(slot, use);
        for (let manner = 0; manner < 2; manner++)
          scores[2 * use + manner] = Math.exp(
            energy * (1 - 1 / LOUDNESS[manner]) - link.receivers * Math.log(LOUDNESS[manner]),
          );
      }
    },
  };
}
