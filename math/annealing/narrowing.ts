// Which sources to narrow next, and by how much.
//
// A graph may fail in several ways, and a way that the chains lose is seldom found again. So the sources that are
// narrowed are those to blame for the failures now. That makes the commonest way rarer, and lets the others catch up.
//
// A source to blame has its knee raised before its shape. Where fades cancel, a rising shape would at some point move
// all the weight at once from weak fades to ordinary ones, and no chain could follow. A knee pushes them there in steps.
import type { Source } from "../random/sources.js";
import { range, sum } from "../sequences.js";
import type { Chains, Powers } from "./chains.js";
import { distributionOf, logConstant, logDensity, type Width } from "./width.js";

/** A step keeps this share of effective frames, (Σw)²/(n·Σw²), and this share of the failures' probability. */
const [LEAST_EFFECTIVE, LEAST_MEAN_WEIGHT] = [0.8, 0.2];
/** A knee starts here. A power is truly so weak once in 1e15 frames. */
const LOWEST_KNEE = -36;
/** Blame up to this may be chance. */
const CHANCE_BLAME = 0.05;
/** Every source moves as if it had this much more blame. */
const BASIC_BLAME = 0.1;
/**
 * As shares of the largest blame. Below the first a knee waits, so that a rare kind of failure can catch up. From the
 * second on it has the full pace, so that sources that fail together keep in step.
 */
const [MINOR_BLAME, MAJOR_BLAME] = [0.3, 0.6];
const QUANTILES = 16;
/** A source is strong where z is above this. */
const STRONG = 0.5;
const BISECTIONS = 8;
const EDGE_MARGIN = 4;
/** Sources do not fail together once their progress differs by this, and also their knees or their ln(shape) by these. */
const [GROUP_GAP, KNEE_GAP, SHAPE_GAP] = [0.17, 4, 0.7];
/** Fades that cancel can only move together, so once there is a sheet it takes this much to part them. */
const SHEET_KNEE_GAP = 12;

/** How fast ln(shape) rises, and how fast the knee does on a scale on which it slows down near 0. */
interface Pace {
  readonly shape: number;
  readonly knee: number;
  /** The z below which failed frames are most in excess. */
  readonly edge: number;
}

/** The widths of the next stage, given failed frames of this one. */
export function nextWidths(
  chains: Chains,
  widths: readonly Width[],
  frames: readonly Powers[],
  isThin: boolean,
): Width[] {
  const { sources } = chains.tape.layout;
  const paces = pacesOf(sources, widths, frames);
  const after = (step: number): Width[] =>
    widths.map(({ shape, knee }, i) => {
      const from = Math.max(knee, LOWEST_KNEE);
      return {
        shape: Math.min(sources[i].shape, shape * Math.exp(step * paces[i].shape)),
        knee: paces[i].knee > 0 ? Math.min(0, from + step * paces[i].knee * (2 - from)) : knee,
      };
    });
  const isSmall = (next: readonly Width[]): boolean => {
    const weights = weightsFor(chains, widths, next, frames);
    const mean = sum(weights) / frames.length;
    const meanSquare = sum(weights.map((weight) => weight ** 2)) / frames.length;
    return mean > LEAST_MEAN_WEIGHT && mean ** 2 > LEAST_EFFECTIVE * meanSquare;
  };
  const limits = isThin ? sources.map((source, i) => longestThinStep(source, widths[i], paces[i])) : [];
  let [small, large] = [0, Math.min(1, ...limits)];
  if (isSmall(after(large))) return after(large);
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (small + large) / 2;
    if (isSmall(after(middle))) small = middle;
    else large = middle;
  }
  return after(large);
}

/**
 * In a thin sheet a knee rises by at most 1/√A in a stage, the spread of z below it, so that the chains can follow.
 * Far below the powers at which the source fails there is no sheet yet, and it may go half the way to them.
 */
function longestThinStep({ shape }: Source, { knee }: Width, pace: Pace): number {
  const from = Math.max(knee, LOWEST_KNEE);
  const rise = Math.max(1 / Math.sqrt(Math.min(4, shape)), (pace.edge - EDGE_MARGIN - from) / 2);
  return pace.knee > 0 ? rise / (pace.knee * (2 - from)) : Infinity;
}

/** The fastest is 1. */
function pacesOf(sources: readonly Source[], widths: readonly Width[], frames: readonly Powers[]): Pace[] {
  const isDone = (i: number): boolean => widths[i].shape >= sources[i].shape;
  const blames = sources.map(({ shape }, i) =>
    isDone(i)
      ? { whole: 0, strong: 0, edge: 0 }
      : blameOf(
          Float64Array.from(frames, ({ logPowers }) => logPowers[i]),
          distributionOf(widths[i], shape),
        ),
  );
  const most = blames.reduce((largest, { whole }) => Math.max(largest, whole), 0);
  const paceFor = (blame: number): number => ((blame + BASIC_BLAME) / (most + BASIC_BLAME)) ** 2;
  const kneePaceFor = (blame: number): number =>
    Math.min(1, Math.max(0, (blame / (most + BASIC_BLAME) - MINOR_BLAME) / (MAJOR_BLAME - MINOR_BLAME)));
  return blames.map(({ whole, strong, edge }, i) =>
    sources[i].isNoise || widths[i].knee === 0
      ? { shape: paceFor(whole), knee: 0, edge }
      : { shape: paceFor(strong), knee: kneePaceFor(whole), edge },
  );
}

/**
 * The Kolmogorov-Smirnov distance between z in the failed frames and in all frames. It is about the share of the
 * failures in which the source plays a part. `strong` counts only an excess of strong powers.
 */
function blameOf(
  logPowers: Float64Array,
  chanceBelow: (z: number) => number,
): { whole: number; strong: number; edge: number } {
  logPowers.sort();
  let [whole, strong, weak, edge] = [CHANCE_BLAME, CHANCE_BLAME, CHANCE_BLAME, 0];
  for (const k of range(1, QUANTILES)) {
    const z = logPowers[Math.floor((k * logPowers.length) / QUANTILES)];
    const excessAbove = chanceBelow(z) - k / QUANTILES;
    whole = Math.max(whole, Math.abs(excessAbove));
    if (-excessAbove > weak) [weak, edge] = [-excessAbove, z];
    if (z > STRONG) strong = Math.max(strong, excessAbove);
  }
  return { whole: whole - CHANCE_BLAME, strong: strong - CHANCE_BLAME, edge };
}

/** For each frame, the density at `next` over that at `widths`. */
function weightsFor(
  chains: Chains,
  widths: readonly Width[],
  next: readonly Width[],
  frames: readonly Powers[],
): Float64Array {
  const logWeights = new Float64Array(frames.length);
  for (const [i, { shape }] of chains.tape.layout.sources.entries()) {
    if (widths[i].shape >= shape) continue;
    const constant = logConstant(next[i], shape) - logConstant(widths[i], shape);
    const sight = chains.sightAt(i, next[i]) - chains.sightAt(i, widths[i]);
    for (let frame = 0; frame < frames.length; frame++) {
      const { logPowers, powers, linesOfSight } = frames[frame];
      const change =
        logDensity(next[i], shape, logPowers[i], powers[i]) -
        logDensity(widths[i], shape, logPowers[i], powers[i]);
      logWeights[frame] += constant + change + sight * linesOfSight[i];
    }
  }
  return logWeights.map(Math.exp);
}

/** Sources that fail together get the same blame, so their widths stay alike. A group splits where they drift apart. */
export function regrouped(groups: readonly number[], widths: readonly Width[], hasSheet: boolean): number[] {
  const knees = widths.map(({ knee }) => Math.max(knee, LOWEST_KNEE));
  const progress = widths.map(({ shape }, i) => Math.log(shape) / 4 - Math.log(5 - knees[i]));
  const order = range(0, groups.length).sort((a, b) => groups[a] - groups[b] || progress[a] - progress[b]);
  const areApart = (a: number, b: number): boolean =>
    progress[b] - progress[a] > GROUP_GAP &&
    (hasSheet
      ? Math.abs(knees[a] - knees[b]) > SHEET_KNEE_GAP
      : Math.abs(knees[a] - knees[b]) > KNEE_GAP ||
        Math.abs(Math.log(widths[a].shape / widths[b].shape)) > SHAPE_GAP);
  const split: number[][] = [];
  for (const [at, source] of order.entries()) {
    const before = order[at - 1];
    if (at === 0 || groups[source] !== groups[before] || areApart(before, source)) split.push([]);
    split[split.length - 1].push(source);
  }
  const next = [...groups];
  for (const group of split) for (const source of group) next[source] = Math.min(...group);
  return next;
}
