import type { BatchWork } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";
import { range } from "../sequences.js";
import type { Mixtures, MixtureWeights } from "./mixture.js";
import { mixturesOf, weightsOfLink } from "./mixture.js";
import type { Proposal } from "./proposal.js";

/** Two such ratios still have a finite product. A frame beyond it has no weight to speak of. */
const LARGEST_RATIO = 1e150;

/** q/p under each component of the fade, and under each component of the noise. */
export type Ratios = readonly [ofFades: Float64Array, ofNoises: Float64Array];

/** What a pilot keeps of one link in a frame. */
export interface Draw {
  readonly ratios: Ratios;
  readonly nearErrors?: Float32Array;
}

export interface LinkContext {
  readonly capacity: number;
  /** Absent while every frame is to be plain. */
  readonly weights?: MixtureWeights;
  /** True in a pilot. */
  readonly isLearning: boolean;
  /** Which of its mixtures a link draws from in a frame, unless it is plain there. */
  roleIn(frame: number, id: string): keyof Mixtures | undefined;
}

/** One link under importance sampling. In each frame it chooses a component, and keeps the ratios of what was drawn. */
export class SampledLink {
  /** How many components its fade has, and its noise. */
  readonly sizes: readonly number[];
  /** These go by the frame's number modulo the capacity, since a round takes only parts of a batch. */
  readonly #frames: Float64Array;
  readonly #ratios: Ratios[];
  readonly #logRatios: Float64Array;
  readonly #excesses: Float64Array;
  readonly #nearErrors: (Float32Array | undefined)[] = [];
  readonly #chosen: Int32Array;
  #mixture?: { weights: MixtureWeights; mixtures: Mixtures; emphasis?: readonly number[] };

  constructor(
    readonly id: string,
    readonly context: LinkContext,
    readonly proposals: readonly [fade: Proposal, noise: Proposal],
    readonly randoms: readonly Random[],
  ) {
    const { capacity } = context;
    this.sizes = proposals.map(({ components }) => components);
    this.#frames = new Float64Array(capacity).fill(-1);
    this.#logRatios = new Float64Array(capacity);
    this.#excesses = new Float64Array(capacity);
    this.#chosen = new Int32Array(2 * capacity);
    this.#ratios = range(0, capacity).map(() => [
      new Float64Array(this.sizes[0]).fill(1),
      new Float64Array(this.sizes[1]).fill(1),
    ]);
  }

  /** Follows the plain draw of H. */
  readonly sampleFade: BatchWork = ({ first, count }) => {
    const mixtures = this.#current();
    for (let slot = 0; mixtures && slot < count; slot++) {
      this.randoms[0].seek(first + slot);
      const role = this.context.roleIn(first + slot, this.id);
      this.#chosen.fill(0, 2 * slot, 2 * slot + 2);
      if (role) mixtures[role]?.choose(this.randoms[0], this.#chosen, 2 * slot);
      this.#sample(0, first + slot, slot);
    }
  };

  /** Follows that, and the plain draw of the noise. */
  readonly sampleNoise: BatchWork = ({ first, count }) => {
    const mixtures = this.#current();
    for (let slot = 0; mixtures && slot < count; slot++) {
      const at = (first + slot) % this.#frames.length;
      this.randoms[1].seek(first + slot);
      this.#sample(1, first + slot, slot);
      this.#frames[at] = first + slot;
      if (this.context.isLearning) this.#nearErrors[at] = this.proposals[1].nearErrors?.();
      this.#logRatios[at] = Math.log(mixtures.joint.likelihoodRatio(...this.#ratios[at]));
      this.#excesses[at] = (mixtures.lone?.likelihoodRatio(...this.#ratios[at]) ?? 1) - 1;
    }
  };

  /** A copy, of a frame in the last batch; undefined if the frame did not use this link. */
  drawOf(frame: number): Draw | undefined {
    const at = frame % this.#frames.length;
    const [fades, noises] = this.#ratios[at];
    return this.#frames[at] === frame
      ? { ratios: [fades.slice(), noises.slice()], nearErrors: this.#nearErrors[at] }
      : undefined;
  }

  /** ln(q/p) under the joint mixture. */
  logRatioOf(frame: number): number {
    const at = frame % this.#frames.length;
    return this.#frames[at] === frame ? this.#logRatios[at] : 0;
  }

  /** q/p − 1 under the lone one. */
  excessOf(frame: number): number {
    const at = frame % this.#frames.length;
    return this.#frames[at] === frame ? this.#excesses[at] : 0;
  }

  #sample(stage: 0 | 1, frame: number, slot: number): void {
    const ratios = this.#ratios[frame % this.#frames.length][stage];
    const proposal = this.proposals[stage];
    proposal.sample(slot, this.#chosen[2 * slot + stage], this.randoms[stage], this.#mixture?.emphasis);
    proposal.likelihoodRatios(slot, ratios);
    for (let i = 1; i < ratios.length; i++) if (!(ratios[i] < LARGEST_RATIO)) ratios[i] = LARGEST_RATIO;
  }

  #current(): Mixtures | undefined {
    const { weights } = this.context;
    if (weights && weights !== this.#mixture?.weights)
      this.#mixture = {
        weights,
        mixtures: mixturesOf(weights, this.id, this.sizes),
        emphasis: weightsOfLink(weights, this.id)?.emphasis,
      };
    return weights && this.#mixture?.mixtures;
  }
}
