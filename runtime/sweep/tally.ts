import type { Kernels } from "../../math/compiled/kernels.js";
import type { BurstCounts } from "../../math/statistics/intervals.js";
import type { ErrorsShape } from "../block/shapes.js";
import type { PortBatch } from "../engine/block-operator.js";
import { Pipeline } from "../engine/pipeline.js";
import { defineService, Monitor } from "../engine/services.js";
import type { Plan } from "../graph/plan.js";

/** The sums of one counter. Sums of squares give the variance between frames. */
export interface Counts {
  frameErrors: number;
  bitErrors: number;
  squaredBitErrors: number;
  symbolErrors: number;
  squaredSymbolErrors: number;
}

/** What some frames gave. Tallies add. */
export interface Tally {
  readonly frames: number;
  /** In the order of the plan's counters, so `total` is first. */
  readonly counts: readonly Counts[];
  /** The first frames that `total` found wrong, in order. */
  readonly failingFrames: readonly number[];
  readonly profile?: Profile;
}

/** Seconds of the workers' time: in all, and within each block. */
export interface Profile {
  readonly seconds: number;
  readonly blocks: Readonly<Record<string, number>>;
}

export function addProfiles(a: Profile | undefined, b: Profile | undefined): Profile | undefined {
  if (!a || !b) return a ?? b;
  const blocks = new Map(Object.entries(a.blocks));
  for (const [id, seconds] of Object.entries(b.blocks)) blocks.set(id, (blocks.get(id) ?? 0) + seconds);
  return { seconds: a.seconds + b.seconds, blocks: Object.fromEntries(blocks) };
}

export type Metric = "ber" | "fer" | "ser";

/** The counts behind one rate. */
export function burstCountsOf(
  counts: Counts,
  frames: number,
  shape: Pick<ErrorsShape, "bits" | "symbols">,
  metric: Metric,
): BurstCounts {
  const [unitsPerFrame, errors, squaredErrors] = {
    ber: [shape.bits, counts.bitErrors, counts.squaredBitErrors],
    fer: [1, counts.frameErrors, counts.frameErrors],
    ser: [shape.symbols, counts.symbolErrors, counts.squaredSymbolErrors],
  }[metric];
  return { frames, unitsPerFrame, bursts: counts.frameErrors, errors, squaredErrors };
}

export const FAILING_FRAMES_KEPT = 1000;

export function emptyTally(counters: number): Tally {
  const zero = (): Counts => ({
    frameErrors: 0,
    bitErrors: 0,
    squaredBitErrors: 0,
    symbolErrors: 0,
    squaredSymbolErrors: 0,
  });
  return { frames: 0, counts: Array.from({ length: counters }, zero), failingFrames: [] };
}

export function addTallies(a: Tally, b: Tally): Tally {
  const addCounts = (counts: Counts, i: number): Counts => {
    const sums = { ...counts };
    for (const key of Object.keys(sums) as (keyof Counts)[]) sums[key] += b.counts[i][key];
    return sums;
  };
  return {
    frames: a.frames + b.frames,
    counts: a.counts.map(addCounts),
    failingFrames:
      b.failingFrames.length === 0
        ? a.failingFrames
        : [...a.failingFrames, ...b.failingFrames].sort((x, y) => x - y).slice(0, FAILING_FRAMES_KEPT),
    profile: addProfiles(a.profile, b.profile),
  };
}

/** Builds a plan once, and returns the function that tallies any range of its frames. */
export function tallier(
  plan: Plan,
  { seed, batchSize, profile }: { seed: number; batchSize?: number; profile?: boolean },
  kernels?: Kernels,
): (first: number, count: number) => Tally {
  const watched = plan.counters.map(({ port }) => port);
  const spent = new Map<string, number>();
  const onTime = (id: string, seconds: number): void => void spent.set(id, (spent.get(id) ?? 0) + seconds);
  const bindings = profile ? [defineService(Monitor, { onTime })] : [];
  const pipeline = new Pipeline(plan, { seed, watched, batchSize, kernels, bindings });
  let [counts, failingFrames]: [readonly Counts[], number[]] = [[], []];
  for (const [counter, port] of watched.entries()) {
    pipeline
      .port(port)
      .subscribe((batch) => addErrors(batch, counts[counter], counter === 0 ? failingFrames : undefined));
  }

  return (first, frames) => {
    const started = performance.now();
    spent.clear();
    [counts, failingFrames] = [emptyTally(watched.length).counts, []];
    pipeline.run(first, frames);
    const seconds = (performance.now() - started) / 1000;
    return {
      frames,
      counts,
      failingFrames,
      profile: profile ? { seconds, blocks: Object.fromEntries(spent) } : undefined,
    };
  };
}

function addErrors({ first, count, buffer }: PortBatch, sums: Counts, failingFrames?: number[]): void {
  const [errors, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count; slot++) {
    const bits = errors[slot * pitch];
    if (bits === 0) continue;
    const symbols = errors[slot * pitch + 1];
    sums.frameErrors++;
    sums.bitErrors += bits;
    sums.squaredBitErrors += bits * bits;
    sums.symbolErrors += symbols;
    sums.squaredSymbolErrors += symbols * symbols;
    if (failingFrames && failingFrames.length < FAILING_FRAMES_KEPT) failingFrames.push(first + slot);
  }
}
