import type { MixtureWeights } from "../../math/rare/mixture.js";

/** How a point's frames are drawn under --rare. Unless its check was cut short, it depends on the graph, the seed and the counter alone. */
export interface Sampling {
  /** The counter whose failures were sought. */
  readonly counter: string;
  /** Release 0.4.0 wrote none, and checked nothing. */
  readonly method?: "plain" | "importance-sampling" | "annealing";
  /** For the last two methods: true if annealing confirmed the sampler, or passed its own test. */
  readonly isConfirmed?: boolean;
  /** Otherwise, why not. */
  readonly doubt?: keyof typeof DOUBTS;
  /** The frames that were run to learn the sampler, and to check it. */
  readonly pilotFrames: number;
  readonly checkFrames?: number;
  /** For importance sampling: the weights of its proposal's components, and the frames that it needs at least. */
  readonly law?: MixtureWeights;
  readonly fewestFrames?: number;
  /** For annealing: an island's chains and their moves at each stage, the frames that it tries, and why there is no sampler. */
  readonly annealing?: {
    readonly chains: number;
    readonly moves: number;
    readonly islandFrames: number;
    readonly reason: keyof typeof ANNEALING_REASONS;
  };
  /** The counters that add up to `counter`. */
  readonly parts?: readonly string[];
  /** For a plain point: why. */
  readonly plain?: keyof typeof PLAIN_REASONS;
  /** Only from release 0.4.0: blocks whose random numbers were left as they are. */
  readonly unbiased?: readonly string[];
  readonly warning?: string;
}

export const PLAIN_REASONS = {
  cheaper: "that is cheaper there",
  mean: "its counter is a ratio, or a mean of values that are not all between 0 and 1. So rare frames with large values may be missing from it",
  nothing: "it draws no fade, noise or other random number that could be widened",
  unlearnt: "neither method could make its frames fail",
  unfinished: "the time ran out before a method was chosen",
  error: "a block failed under annealing",
  // Only release 0.4.0 wrote this one.
  plugin: "a plugin replaces the channels' impairments",
};

export const ANNEALING_REASONS = {
  absent: "the importance sampler has no proposal that helps there",
  missed: "the importance sampler misses failures there, or draws them too seldom",
};

export const DOUBTS = {
  unfinished: "its check was stopped before the end. Run it again with more time",
  unsettled: "annealing did not settle there, so the rate may be too low",
  strong:
    "annealing found signs of more failures, which take several strong fades or numbers at once. Count that kind of failure alone",
  numbers: "a block draws more than 64 random numbers of its own in a frame, and a failure may hide among them",
  unlearnt: "annealing could not make its frames fail, so the rate may be too low",
  error: "a block failed under annealing",
};

/** True where frames do not count once each. */
export const isWeighted = (sampling?: Partial<Sampling>): boolean =>
  Boolean(sampling?.law || sampling?.annealing);

/** True for a weighted point of release 0.4.0. */
export const isFromBeforeChecks = (sampling?: Sampling): boolean => Boolean(sampling?.law && !sampling.method);

/** True if the choice of a method was stopped before its end. */
export const isUnfinished = (sampling?: Sampling): boolean =>
  (sampling?.doubt ?? sampling?.plain) === "unfinished";

/** True for the counter whose failures were sought, and for its parts. */
export const isSought = (name: string, { counter, parts = [] }: Partial<Sampling>): boolean =>
  name === counter || parts.includes(name);

/** An island's frames have numbers like any others. The first stand for lost frames that it kept. */
export const KEPT_FRAMES = 16;

/** The first frame from `frame` on at which a point can be cut. Islands are whole. */
export function boundaryFrom(frame: number, sampling?: Sampling): number {
  const step = sampling?.annealing?.islandFrames ?? 1;
  return Math.ceil(frame / step) * step;
}
