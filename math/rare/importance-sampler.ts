import { fadingWriter } from "../channel/fading.js";
import { noiseWriter } from "../channel/fading-channel.js";
import type { BuiltFade, DiscreteLink, FadeRequest, RadioLink } from "../channel/impairments.js";
import { Impairments } from "../channel/impairments.js";
import type { BatchWork, Workspace } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import type { Modem } from "../modem/modem.js";
import { Random } from "../random/random-stream.js";
import type { Bias } from "./bias.js";
import { countLadder, NO_BIAS } from "./bias.js";
import type { LinkContext } from "./biased-link.js";
import { BiasedLink } from "./biased-link.js";
import { biasOf, fadeBias } from "./fade-bias.js";
import { builtTilts } from "./fade-tilts.js";
import { knownFadeForcing, loudForcing, rayleighForcing } from "./forcing.js";
import type { Law, Mixtures } from "./mixture.js";
import { LONE_SHARE, PLAIN_SHARE, weightOf } from "./mixture.js";
import { canForceMultiplex, multiplexForcing } from "./multiplex-forcing.js";
import type { Forcing } from "./noise-bias.js";
import { noiseBias } from "./noise-bias.js";
import { Rivals } from "./rivals.js";

/** Draws fades, noise, flips and erasures from a law under which errors are common, and knows each frame's weight. */
export class ImportanceSampler extends Impairments implements LinkContext {
  readonly links: BiasedLink[] = [];
  readonly capacity: number;
  readonly isLearning: boolean;
  readonly #shared: Random;
  #law?: Law;
  /** The links in the law. */
  #known: string[] = [];

  /** `open` gives the address of a block's random stream. Without a `law` every frame is plain. */
  constructor(
    readonly workspace: Workspace,
    readonly open: (id: string, name: string) => number,
    /** True if some fade may harm by being strong. */
    readonly alsoStrong: boolean,
    law?: Law,
  ) {
    super();
    this.law = law;
    this.isLearning = law === undefined;
    this.capacity = workspace.capacity;
    this.#shared = new Random(workspace, open("", "plain frames"));
  }

  get law(): Law | undefined {
    return this.#law;
  }

  set law(law: Law | undefined) {
    [this.#law, this.#known] = [law, Object.keys(law ?? {}).sort()];
  }

  roleIn(frame: number, id: string): keyof Mixtures | undefined {
    this.#shared.seek(frame);
    const place = (this.#shared.uniform() - PLAIN_SHARE) / LONE_SHARE;
    if (place >= 1) return "joint";
    return this.#known[Math.floor(place * this.#known.length)] === id ? "lone" : undefined;
  }

  /** p/q of a frame in the last batch. */
  weightOf(frame: number): number {
    let [logJoint, loneExcess] = [0, 0];
    for (const link of this.links) {
      logJoint += link.logRatioOf(frame);
      loneExcess += link.excessOf(frame);
    }
    return weightOf(logJoint, loneExcess, this.#known.length);
  }

  override fade(request: FadeRequest): BatchWork {
    const { id, output, paths, fading, stream } = request;
    return fadingWriter(output, paths, fading, stream("fading"), (drawn) =>
      this.#fadeAlone(id, fadeBias(request, drawn, this.alsoStrong)),
    );
  }

  override builtFade(fade: BuiltFade): BatchWork {
    return this.#fadeAlone(fade.id, biasOf([builtTilts(fade, { alsoStrong: this.alsoStrong })]));
  }

  override transmit(radio: RadioLink): BatchWork {
    const { id, signal, received, receivers, n0, fading, applyPowers, stream } = radio;
    if (n0 === 0) return super.transmit(radio);
    const { kernels } = this.workspace;
    const senders = signal.layout.rows / 2;
    const modem = [radio.modem?.()].find(
      (each) => each?.antennas === senders && signal.layout.length % each.slots === 0,
    );
    const rivals = modem && Rivals.canList(modem) ? new Rivals(radio, modem) : undefined;
    const jointly = isFastRayleigh(radio) && jointForcing(radio, modem, rivals);
    const noise = noiseBias(
      jointly || (rivals ? knownFadeForcing(rivals, heldBlocks(radio, rivals)) : loudForcing(radio)),
      this.workspace,
    );
    let link: BiasedLink | undefined;
    const bias = (fade: Bias): BatchWork => {
      link = this.#add(id, [fade, noise]);
      return link.biasFade;
    };
    const request = fading && { id, stream, fading, senders, output: received, paths: receivers * senders };
    // Correlated antennas are mixed after the bias, which moves every direction.
    const aimed = fading?.correlation ? undefined : rivals;
    return inSequence(
      request
        ? fadingWriter(received, request.paths, fading, stream("fading"), (drawn) =>
            bias(jointly ? NO_BIAS : fadeBias(request, drawn, this.alsoStrong, aimed)),
          )
        : bias(NO_BIAS),
      applyPowers ?? (() => {}),
      noiseWriter(received, receivers, n0, stream("noise")),
      (link as BiasedLink).biasNoise,
      ({ count }) => kernels.addFadedSignal(signal.pointer, received.pointer, receivers, false, count),
    );
  }

  /** A way is another chance p′ of a hit, so q/p = (p′/p)^hits·((1 − p′)/(1 − p))^(length − hits). */
  override hits(discrete: DiscreteLink): (frame: number, visit: (position: number) => void) => void {
    const { id, probability: p, length } = discrete;
    const chances = [p, ...countLadder(9 * length).map((count) => p + ((1 - p) * count) / (length + count))];
    const draws = chances.map((probability) => super.hits({ ...discrete, probability }));
    if (p === 0 || p === 1) return draws[0];
    const positions: number[] = [];
    const apply: Bias["apply"] = (_, way, __, ratios) => {
      draws[way](0, (position) => positions.push(position));
      for (const [i, chance] of chances.entries())
        ratios[i] = Math.exp(
          positions.length * Math.log(chance / p) +
            (length - positions.length) * Math.log((1 - chance) / (1 - p)),
        );
    };
    const draw = this.#fadeAlone(id, { ways: chances.length, apply });
    return (frame, visit) => {
      if (!this.law) return draws[0](frame, visit);
      draw({ first: frame, count: 1 });
      for (const position of positions.splice(0)) visit(position);
    };
  }

  #fadeAlone(id: string, bias: Bias): BatchWork {
    if (bias === NO_BIAS) return () => {};
    const { biasFade, biasNoise } = this.#add(id, [bias, NO_BIAS]);
    return inSequence(biasFade, biasNoise);
  }

  #add(block: string, biases: [Bias, Bias]): BiasedLink {
    const earlier = this.links.filter(({ id }) => blockOfLink(id) === block).length;
    const id = earlier > 0 ? `${block}#${earlier + 1}` : block;
    const randoms = ["fade bias", "noise bias"].map((name) => new Random(this.workspace, this.open(id, name)));
    const link = new BiasedLink(id, this, biases, randoms);
    // Rounds are built as frames reach them, and a sum of doubles depends on its order.
    this.links.push(link);
    this.links.sort((a, b) => (a.id < b.id ? -1 : 1));
    return link;
  }
}

/** A block's second link is "name#2". */
export const blockOfLink = (id: string): string => id.replace(/#\d+$/, "");

function isFastRayleigh({ fading, applyPowers }: RadioLink): boolean {
  const { coherence, riceFactor, nakagamiM, doppler, delayLine, correlation } = fading ?? {};
  return (
    coherence === 1 &&
    riceFactor === 0 &&
    !(nakagamiM || delayLine || correlation || applyPowers) &&
    doppler === undefined
  );
}

/** Forcing that redraws H with the noise. */
function jointForcing(radio: RadioLink, modem?: Modem, rivals?: Rivals): Forcing | undefined {
  const meanGain = radio.fading?.meanGain ?? 1;
  if (rivals) return rayleighForcing(rivals, meanGain);
  return canForceMultiplex(modem) ? multiplexForcing(radio, modem, meanGain) : undefined;
}

/** For how many blocks H is known to stay the same. */
function heldBlocks({ isQuasiStatic, fading }: RadioLink, { blocks, slots }: Rivals): number {
  if (isQuasiStatic) return blocks;
  return fading && fading.coherence % slots === 0 ? Math.min(blocks, fading.coherence / slots) : 1;
}
