// The sources that annealing sees in a fade and in a link's noise. The order of drawing is that of kernels/fading.ts and channel.ts.
import type { Source, StreamSources } from "../random/sources.js";
import { gaussianSource, inOrder, MOST_SEPARATE, undeclaredSources } from "../random/sources.js";
import { range, sum } from "../sequences.js";

/** The gains that one stream draws in a frame. */
export interface Gains {
  /** H's entries, row by row. */
  readonly paths: number;
  readonly senders: number;
  /** True if the senders are the antennas of one transmitter, and so are weak or strong together. */
  readonly isOneTransmitter?: boolean;
  /** True if the fades are the weights of waves, which all add up to each gain. */
  readonly areWaves?: boolean;
  /** How many times H is drawn. */
  readonly fades: number;
  /** Where every channel use has a fade of its own: the length of a padded row. */
  readonly pitch?: number;
  readonly nakagamiM?: number;
  /** For each path, √(2K): the line of sight in standard deviations of the scattered real part. */
  readonly lineOfSight?: readonly number[];
}

/** Up to this many fades and senders are each a source. More are one source together. */
const MOST_SOURCES = 16;
/** A line of sight is cancelled with a chance of about e^−K. Beyond this K, that need not be sought. */
const STRONGEST_LINE_OF_SIGHT = 40;

export function fadeSources(gains: Gains): StreamSources {
  const { paths, senders, fades, pitch, nakagamiM, lineOfSight = [] } = gains;
  const receivers = paths / senders;
  // The numbers lie fade by fade, then sender by sender, then receiver by receiver. Padding repeats the last gain.
  const placeOf = (path: number, fade: number, part: number): number =>
    2 * (Math.min(fade, fades - 1) * paths + (path % senders) * receivers + Math.floor(path / senders)) + part;
  const gaussians = pitch
    ? range(0, 2 * paths).flatMap((row) => range(0, pitch).map((fade) => placeOf(row >> 1, fade, row % 2)))
    : [0, 1].flatMap((part) =>
        range(0, 4 * Math.ceil((paths * fades) / 4)).map((i) =>
          placeOf(Math.min(paths - 1, Math.floor(i / fades)), i % fades, part),
        ),
      );

  if (nakagamiM)
    return {
      gaussians,
      sources: range(0, paths * fades).map(() => ({ ...gaussianSource(2), shape: nakagamiM })),
    };

  const means = range(0, fades * senders).flatMap((column) =>
    range(0, receivers).flatMap((receiver) => [lineOfSight[receiver * senders + (column % senders)] ?? 0, 0]),
  );
  const count = sourceCount(gains);
  const size = means.length / count;
  const partSize = 2 * ([paths, receivers].find((part) => 2 * part < size) ?? 1);
  const sources = range(0, count).map((i): Source => {
    const own = means.slice(i * size, (i + 1) * size);
    const riceFactor = sum(own.map((mean) => mean ** 2 / 2));
    const source = gaussianSource(size, partSize);
    return riceFactor > 0 && riceFactor < STRONGEST_LINE_OF_SIGHT ? { ...source, means: own } : source;
  });
  return { gaussians, sources };
}

/** Each sender in each fade is a source, since a link may fail by one sender being weak beside another. */
function sourceCount({ senders, fades, isOneTransmitter, areWaves }: Gains): number {
  const count = isOneTransmitter ? fades : fades * senders;
  return areWaves || count > MOST_SOURCES ? 1 : count;
}

/** A reflecting surface's fades, each of which is built from `size` Gaussians. */
export function surfaceSources(size: number, fades: number): StreamSources {
  const count = fades > MOST_SOURCES ? 1 : fades;
  return inOrder(range(0, count).map(() => gaussianSource((size * fades) / count, count < fades ? size : 4)));
}

/** The gaps between flips or erasures. A frame with k hits has k short gaps, and those come first. */
export function gapSources(length: number): StreamSources {
  return undeclaredSources(0, Math.min(length, MOST_SEPARATE));
}

/** All of a link's noise is one source. It is drawn as padded real rows, and lies use by use. */
export function noiseSources(rows: number, uses: number, pitch: number, canFadeDeeply: boolean): StreamSources {
  return {
    sources: [{ ...gaussianSource(rows * uses, rows), isNoise: true, staysTrue: canFadeDeeply }],
    gaussians: range(0, rows).flatMap((row) =>
      range(0, pitch).map((use) => Math.min(use, uses - 1) * rows + row),
    ),
  };
}
