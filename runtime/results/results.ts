import { burstStandardError } from "../../math/statistics/intervals.js";
import { ratioOf } from "../../math/statistics/ratio.js";
import { weightedSumOf } from "../../math/statistics/weighted.js";
import type { SnrConvention } from "../block/shapes.js";
import type { Sampling } from "../engine/sampling.js";
import { type Airtime, measuredSpending, type Occasional, type Spending } from "../graph/airtime.js";
import type { Assignments } from "../graph/selection.js";
import type { StopReason } from "../sweep/stop-rule.js";
import type { CounterShape, CounterSums, Counts, Metric, Tally } from "../sweep/tally.js";
import { plainFramesIn } from "../sweep/weighted-rate.js";
import type { AnyCounterResult } from "./counter-result.js";
import { counterResult, isStatistic, statisticResult, weightedResult } from "./counter-result.js";
import type { Experiment } from "./experiment.js";

export const RESULTS_VERSION = 3;

/** From a first frame to just past the last. */
export type FrameSpan = readonly [start: number, end: number];

export interface PointResult {
  /** An index into `curves`. */
  readonly curve: number;
  readonly variants: readonly string[];
  readonly values: Assignments;
  readonly frames: number;
  readonly stop: StopReason | "unfinished";
  /** Kept only under a time limit. */
  readonly seconds?: number;
  readonly counters: Readonly<Record<string, AnyCounterResult>>;
  readonly snrPer: readonly SnrConvention[];
  /** Each channel's noise density and SNR. Release 0.1.0 wrote neither these nor the ledger. */
  readonly n0?: Readonly<Record<string, number>>;
  readonly snrs?: Readonly<Record<string, number>>;
  /** The blocks that were made ideal, as no real one can be. */
  readonly genie?: readonly string[];
  readonly ledger?: Spending;
  /** Where senders fall silent or rounds end early: what the ledger was measured from. */
  readonly airtime?: Airtime;
  /** Of everything that the counts depend on, but for the seed and the release. */
  readonly hash: string;
  readonly ranges: readonly FrameSpan[];
  readonly failingFrames: readonly number[];
  /** The wrong bits in each of those. Release 0.1.0 did not write them. */
  readonly failingBits?: readonly number[];
  /** Under --rare: how its frames were drawn. */
  readonly rare?: Sampling;
  /** At a weighted point: the sum of all its frames' weights, which should be near their number. At an annealed one: its plain frames. */
  readonly weight?: number;
}

/** Share `index` of `count`, from 1, of each point's `frames` frames. */
export interface Shard {
  readonly index: number;
  readonly count: number;
  readonly frames: number;
}

export interface Results extends Experiment {
  /** Version 1 had only counters of errors. Version 2 had no annealing, and so no checks. */
  readonly version: 1 | 2 | typeof RESULTS_VERSION;
  readonly release: string;
  readonly seed: number;
  readonly title: string;
  readonly hash?: string;
  readonly shard?: Shard;
  /** In a merge with shards missing: the split that it is part of. */
  readonly mergeOf?: Omit<Shard, "index">;
  /** What may mislead, each with its place and mend. */
  readonly warnings?: readonly string[];
  readonly points: readonly PointResult[];
}

/** What a point counts. */
interface Counting {
  readonly counters: readonly { readonly name: string; readonly shape: CounterShape }[];
  readonly ledger?: Spending;
  readonly occasional: readonly Occasional[];
}

export function shardSpan({ index, count, frames }: Shard): FrameSpan {
  const boundary = (shards: number): number => Number((BigInt(frames) * BigInt(shards)) / BigInt(count));
  return [boundary(index - 1), boundary(index)];
}

export function countedResult(
  { counters, ledger, occasional }: Counting,
  tally: Tally,
  sampling?: Sampling,
): Pick<
  PointResult,
  "frames" | "counters" | "failingFrames" | "failingBits" | "ledger" | "airtime" | "weight"
> {
  const { frames, counts, spent, failingFrames, failingBits, weight } = tally;
  const plainFrames = plainFramesIn(tally, sampling);
  const results = counters.map(({ name, shape }, i) => {
    const own = counts[i];
    if ("hits" in own) return [name, weightedResult({ counters, tally, sampling }, i)];
    return [
      name,
      "name" in shape
        ? statisticResult(shape.name, own, plainFrames)
        : counterResult(shape, own as Counts, plainFrames),
    ];
  });
  const transmissions = occasional.map((each, i) => ({ ...each, spent: spent[i] }));
  const airtime = ledger && transmissions.length > 0 ? { nominal: ledger, transmissions } : undefined;
  return {
    frames,
    counters: Object.fromEntries(results),
    failingFrames,
    failingBits: failingBits.length === failingFrames.length ? failingBits : undefined,
    ledger: airtime ? measuredSpending(airtime, weight ?? frames) : ledger,
    weight,
    airtime,
  };
}

/** The frames that a counter's sums are over. */
function framesBehind(point: PointResult, counter: string): number {
  return point.counters[counter].weighted ? point.frames : plainFramesIn(point, point.rare);
}

export function countedIn(point: PointResult): Counting {
  const { counters, ledger, airtime } = point;
  return {
    counters: Object.entries(counters).map(([name, { bits, symbols = 0, form, label, unit }]) => ({
      name,
      shape: form
        ? { name: { form, label, unit } }
        : { bits: bits / framesBehind(point, name) || 0, symbols: symbols / framesBehind(point, name) || 0 },
    })),
    ledger: airtime?.nominal ?? ledger,
    occasional: airtime?.transmissions ?? [],
  };
}

/** The sums behind a result, in the order of the given counters. */
export function tallyOf(
  { frames, counters, airtime, failingFrames, failingBits = [], weight }: PointResult,
  names: readonly string[],
): Tally {
  const counts = names.map((name): CounterSums => {
    const { weighted } = counters[name];
    if (weighted) {
      const [ber, fer, ser] = [weighted.ber, weighted.fer, weighted.ser].map(
        (each) => each ?? weightedSumOf([]),
      );
      return { hits: weighted.hits, ber, fer, ser };
    }
    const {
      sums,
      events = 0,
      frameErrors = events,
      bitErrors = events,
      squaredBitErrors = events,
      symbolErrors = 0,
      squaredSymbolErrors = 0,
    } = counters[name];
    return sums ?? { frameErrors, bitErrors, squaredBitErrors, symbolErrors, squaredSymbolErrors };
  });
  return {
    frames,
    counts,
    spent: airtime?.transmissions.map(({ spent }) => spent) ?? [],
    failingFrames,
    failingBits,
    weight,
  };
}

/** The counter that a point is shown by, unless another is asked for. */
export function mainCounterOf({ curves }: Pick<Results, "curves">, { curve, counters }: PointResult): string {
  const names = Object.keys(counters);
  return (
    curves[curve]?.counter ??
    (names.includes("total") ? "total" : (names.find((name) => isStatistic(counters[name])) ?? names[0]))
  );
}

/** From the variance between frames. */
export function standardErrorOf(point: PointResult, metric: Metric = "ber", counter = "total"): number {
  const [{ counters }, frames] = [point, framesBehind(point, counter)];
  const { sums, events, weighted } = counters[counter];
  const own = weighted?.[events === undefined ? metric : "fer"];
  if (own)
    return (
      ((events === undefined ? counters[counter][metric] : counters[counter].mean) ?? 0) /
      Math.sqrt(own.effectiveErrors || 1)
    );
  if (sums) return ratioOf(sums).standardError;
  if (events !== undefined)
    return burstStandardError({ frames, unitsPerFrame: 1, errors: events, squaredErrors: events });
  const {
    bits,
    bitErrors,
    squaredBitErrors,
    frameErrors,
    symbols = 0,
    symbolErrors = 0,
    squaredSymbolErrors = 0,
  } = counters[counter];
  const [units, errors, squaredErrors] = {
    ber: [bits, bitErrors, squaredBitErrors],
    fer: [frames, frameErrors, frameErrors],
    ser: [symbols, symbolErrors, squaredSymbolErrors],
  }[metric];
  return burstStandardError({ frames, unitsPerFrame: units / frames, errors, squaredErrors });
}
