// How a frame's random numbers are grouped into sources, and where annealing keeps them in a row of memory.
import { range, sum } from "../sequences.js";

/** Numbers that can be weak or strong together, such as one fade or one link's noise. Their power is their mean square. */
export interface Source {
  readonly size: number;
  /** How many of them belong to one channel use. */
  readonly partSize: number;
  /** The power is Gamma with this shape. For independent Gaussians it is size/2. */
  readonly shape: number;
  /** True for a link's noise, which never does harm by being weak. */
  readonly isNoise?: boolean;
  /** True for the noise of a link whose fade can be deep. A weak fade does what strong noise would, so this is not widened. */
  readonly staysTrue?: boolean;
  /** For a fade with a line of sight: the numbers are N(means, 1), and the stream gives them less their means. */
  readonly means?: readonly number[];
}

/** What one stream draws. Places count through its sources' numbers, end to end. */
export interface StreamSources {
  readonly sources: readonly Source[];
  /** The place of each Gaussian, in the order of drawing. */
  readonly gaussians: readonly number[];
  /** A uniform number is made from two Gaussians. This is the place of the first. */
  readonly uniforms?: readonly number[];
}

export const NO_SOURCES: StreamSources = { sources: [], gaussians: [] };

export const gaussianSource = (size: number, partSize: number = size): Source => ({
  size,
  partSize,
  shape: size / 2,
});

/** Up to this many numbers of one kind are each a source. Of more, the first few are, and the rest are one together. */
export const MOST_SEPARATE = 64;
const FIRST_SEPARATE = 16;

/** For a stream of which nothing is known but how many numbers it draws. */
export function undeclaredSources(gaussians: number, uniforms: number): StreamSources {
  const grouped = (count: number, size: number): Source[] => {
    const separate = count > MOST_SEPARATE ? FIRST_SEPARATE : count;
    const rest = separate < count ? [gaussianSource(size * (count - separate), size)] : [];
    return [...range(0, separate).map(() => gaussianSource(size)), ...rest];
  };
  return {
    sources: [...grouped(gaussians, 1), ...grouped(uniforms, 2)],
    gaussians: range(0, gaussians),
    uniforms: range(0, uniforms).map((i) => gaussians + 2 * i),
  };
}

/** Sources whose Gaussians are drawn one after the other. */
export function inOrder(sources: readonly Source[]): StreamSources {
  return { sources, gaussians: range(0, sum(sources.map(({ size }) => size))) };
}

/** Where a stream's numbers lie in a row, in bytes. */
export interface StreamPlaces {
  readonly seedAt: number;
  readonly gaussians: readonly number[];
  readonly means: readonly number[];
  readonly uniforms: readonly number[];
}

/** A row's first two doubles are for the chain that holds it. */
const HEADER_BYTES = 16;
const POWER_BYTES = 24;

const inVectors = (bytes: number): number => 16 * Math.ceil(bytes / 16);

/**
 * A row holds three doubles for each source, then the sources' numbers, then seeds. The numbers that are in no source,
 * such as the message, come from the usual generator: a seed stands in for the frame's index.
 */
export class RowLayout {
  readonly sources: readonly (Source & { readonly powerAt: number; readonly numbersAt: number })[];
  readonly seedsAt: number;
  /** The streams with a seed of their own come first. One more seed serves all the others. */
  readonly ownSeeds: number;
  readonly bytes: number;
  readonly #streams = new Map<string, StreamPlaces>();

  /** Both arguments go by the streams' names. */
  constructor(streams: ReadonlyMap<string, StreamSources> = new Map(), seeded: readonly string[] = []) {
    const all = [...streams.values()].flatMap(({ sources }) => sources);
    let next = HEADER_BYTES + POWER_BYTES * all.length;
    this.seedsAt = next + 4 * sum(all.map(({ size }) => size));
    this.ownSeeds = seeded.length;
    this.bytes = inVectors(this.sharedSeedAt + 4);

    const placed = [];
    for (const name of new Set([...streams.keys(), ...seeded])) {
      const { sources = [], gaussians = [], uniforms = [] } = streams.get(name) ?? {};
      const start = next;
      const means = sources.flatMap((source) => source.means ?? range(0, source.size).fill(0));
      for (const source of sources) {
        placed.push({ ...source, powerAt: HEADER_BYTES + POWER_BYTES * placed.length, numbersAt: next });
        next += 4 * source.size;
      }
      this.#streams.set(name, {
        seedAt: seeded.includes(name) ? this.seedsAt + 4 * seeded.indexOf(name) : this.sharedSeedAt,
        gaussians: gaussians.map((place) => start + 4 * place),
        means: gaussians.map((place) => means[place]),
        uniforms: uniforms.map((place) => start + 4 * place),
      });
    }
    this.sources = placed;
  }

  get sharedSeedAt(): number {
    return this.seedsAt + 4 * this.ownSeeds;
  }

  placesOf(stream: string): StreamPlaces {
    return this.#streams.get(stream) ?? { seedAt: this.sharedSeedAt, gaussians: [], means: [], uniforms: [] };
  }
}
