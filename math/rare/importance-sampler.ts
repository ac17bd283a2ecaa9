import { fadingWriter } from "../channel/fading.js";
import { noiseWriter } from "../channel/fading-channel.js";
import type { BuiltFade, DiscreteLink, FadeRequest, RadioLink } from "../channel/impairments.js";
import { fadeRequestOf, Impairments } from "../channel/impairments.js";
import type { BatchWork, Workspace } from "../memory/workspace.js";
import { inSequence, NO_WORK } from "../memory/workspace.js";
import type { Modem } from "../modem/modem.js";
import { Random } from "../random/random-stream.js";
import { Competitors } from "./competitors.js";
import type { DrawRecord } from "./draw-record.js";
import { fadeProposal, tiltProposal } from "./fade-proposal.js";
import { builtTilts } from "./fade-tilts.js";
import { knownFadeForcing, loudForcing, rayleighForcing } from "./forcing.js";
import type { Mixtures, MixtureWeights } from "./mixture.js";
import { LONE_SHARE, PLAIN_SHARE, weightOf } from "./mixture.js";
import { canForceMultiplex, multiplexForcing } from "./multiplex-forcing.js";
import type { Forcing } from "./noise-proposal.js";
import { noiseProposal } from "./noise-proposal.js";
import type { Proposal } from "./proposal.js";
import { meanCounts, TRUE_DISTRIBUTION } from "./proposal.js";
import type { LinkContext } from "./sampled-link.js";
import { SampledLink } from "./sampled-link.js";

export interface SamplerOptions {
  /** Gives the address of a block's random stream. */
  open(id: string, name: string): number;
  /** True if some fade may harm by being strong. */
  readonly alsoStrong: boolean;
  /** Without them every frame is plain, until a pilot sets some. */
  readonly weights?: MixtureWeights;
  /** Is given what the frames drew, one frame at a time. */
  readonly record?: DrawRecord;
}

/**
 * Draws fades, noise, flips and erasures from a proposal under which errors are common, and knows each frame's weight.
 * Frames that come from a tape are left as they are, and only weighed.
 */
export class ImportanceSampler extends Impairments implements LinkContext {
  readonly links: SampledLink[] = [];
  readonly capacity: number;
  readonly isLearning: boolean;
  readonly #shared: Random;
  #weights?: MixtureWeights;
  /** The links that have weights. */
  #known: string[] = [];

  constructor(
    readonly workspace: Workspace,
    readonly options: SamplerOptions,
  ) {
    super();
    this.weights = options.weights;
    this.isLearning = options.weights === undefined;
    this.capacity = workspace.capacity;
    this.#shared = new Random(workspace, options.open("", "plain frames"));
  }

  get weights(): MixtureWeights | undefined {
    return this.#weights;
  }

  set weights(weights: MixtureWeights | undefined) {
    [this.#weights, this.#known] = [weights, Object.keys(weights ?? {}).sort()];
  }

  roleIn(frame: number, id: string): keyof Mixtures | undefined {
    if (this.workspace.tape) return undefined;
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
    const { alsoStrong, record } = this.options;
    return inSequence(
      fadingWriter(request, request.stream("fading"), (drawn) =>
        this.#fadeAlone(request.id, fadeProposal(request, drawn, alsoStrong)),
      ),
      record?.keepGains(request) ?? NO_WORK,
    );
  }

  override builtFade(fade: BuiltFade): BatchWork {
    const { alsoStrong, record } = this.options;
    return this.#fadeAlone(
      fade.id,
      tiltProposal([builtTilts(record?.keepScaling(fade) ?? fade, { alsoStrong })]),
    );
  }

  override transmit(radio: RadioLink): BatchWork {
    const { id, signal, received, receivers, n0, fading, applyPowers, stream } = radio;
    if (n0 === 0) return super.transmit(radio);
    const { alsoStrong, record } = this.options;
    const modem = [radio.modem?.()].find(
      (each) => each?.antennas === signal.layout.rows / 2 && signal.layout.length % each.slots === 0,
    );
    const competitors = modem && Competitors.canList(modem) ? new Competitors(radio, modem) : undefined;
    const jointly = isFastRayleigh(radio) && jointForcing(radio, modem, competitors);
    const noise = noiseProposal(
      jointly ||
        (competitors ? knownFadeForcing(competitors, heldBlocks(radio, competitors)) : loudForcing(radio)),
      this.workspace,
    );
    let link: SampledLink | undefined;
    const sampleFade = (fade: Proposal): BatchWork => {
      link = this.#add(id, [fade, noise]);
      return link.sampleFade;
    };
    // Correlated antennas are mixed after the tilt, which moves every direction.
    const aimed = fading?.correlation ? undefined : competitors;
    const request = fadeRequestOf(radio);
    const drawFade = request
      ? fadingWriter(request, stream("fading"), (drawn) =>
          sampleFade(jointly ? TRUE_DISTRIBUTION : fadeProposal(request, drawn, alsoStrong, aimed)),
        )
      : sampleFade(TRUE_DISTRIBUTION);
    const keepGains = (request && record?.keepGains(request)) ?? NO_WORK;
    return inSequence(
      drawFade,
      jointly ? NO_WORK : keepGains,
      applyPowers ?? NO_WORK,
      noiseWriter(radio, stream("noise")),
      (link as SampledLink).sampleNoise,
      jointly ? keepGains : NO_WORK,
      record?.keepNoise(radio) ?? NO_WORK,
      ({ count }) =>
        this.workspace.kernels.addFadedSignal(signal.pointer, received.pointer, receivers, false, count),
    );
  }

  /** A component is another chance p′ of a hit, so q/p = (p′/p)^hits·((1 − p′)/(1 − p))^(length − hits). */
  override hits(discrete: DiscreteLink): (frame: number, visit: (position: number) => void) => void {
    const { id, probability: p, length } = discrete;
    const chances = [p, ...meanCounts(9 * length).map((count) => p + ((1 - p) * count) / (length + count))];
    const draws = chances.map((probability) => super.hits({ ...discrete, probability }));
    if (p === 0 || p === 1) return draws[0];
    const positions: number[] = [];
    const draw = this.#fadeAlone(id, {
      components: chances.length,
      sample: (_, component) => draws[component](0, (position) => positions.push(position)),
      likelihoodRatios: (_, ratios) => {
        const [hits, misses] = [positions.length, length - positions.length];
        for (const [i, chance] of chances.entries())
          ratios[i] = Math.exp(hits * Math.log(chance / p) + misses * Math.log((1 - chance) / (1 - p)));
      },
    });
    const keep = this.options.record?.keepHits(discrete);
    return (frame, visit) => {
      if (!this.weights) return draws[0](frame, visit);
      draw({ first: frame, count: 1 });
      keep?.(positions);
      for (const position of positions.splice(0)) visit(position);
    };
  }

  #fadeAlone(id: string, proposal: Proposal): BatchWork {
    if (proposal === TRUE_DISTRIBUTION) return NO_WORK;
    const { sampleFade, sampleNoise } = this.#add(id, [proposal, TRUE_DISTRIBUTION]);
    return inSequence(sampleFade, sampleNoise);
  }

  #add(block: string, proposals: [Proposal, Proposal]): SampledLink {
    const earlier = this.links.filter(({ id }) => blockOfLink(id) === block).length;
    const id = earlier > 0 ? `${block}#${earlier + 1}` : block;
    const randoms = ["fade bias", "noise bias"].map(
      (name) => new Random(this.workspace, this.options.open(id, name)),
    );
    const link = new SampledLink(id, this, proposals, randoms);
    // Rounds are built as frames reach them, and a sum of doubles depends on its order.
    this.links.push(link);
    this.links.sort((a, b) => (a.id < b.id ? -1 : 1));
    return link;
  }
}

/** A block's second link is "name#2". */
const blockOfLink = (id: string): string => id.replace(/#\d+$/, "");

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
function jointForcing(radio: RadioLink, modem?: Modem, competitors?: Competitors): Forcing | undefined {
  const meanGain = radio.fading?.meanGain ?? 1;
  if (competitors) return rayleighForcing(competitors, meanGain);
  return canForceMultiplex(modem) ? multiplexForcing(radio, modem, meanGain) : undefined;
}

/** For how many blocks H is known to stay the same. */
function heldBlocks({ isQuasiStatic, fading }: RadioLink, { blocks, slots }: Competitors): number {
  if (isQuasiStatic) return blocks;
  return fading && fading.coherence % slots === 0 ? Math.min(blocks, fading.coherence / slots) : 1;
}
