import type { Kernels } from "../../math/compiled/kernels.js";
import type { MixtureWeights } from "../../math/rare/mixture.js";
import type { RatioSums } from "../../math/statistics/ratio.js";
import { addValues } from "../../math/statistics/sample.js";
import { weightedSumOf } from "../../math/statistics/weighted.js";
import type { PortBatch } from "../engine/block-operator.js";
import { Pipeline } from "../engine/pipeline.js";
import { defineService, Monitor } from "../engine/services.js";
import { occasionalIn, type Spent } from "../graph/airtime.js";
import { ledgerOf } from "../graph/ledger.js";
import type { Plan } from "../graph/plan.js";
import { type Counts, emptyTally, FAILING_FRAMES_KEPT, type Tally } from "./tally.js";

/** Builds a plan once, and returns the function that tallies any range of its frames. With a `law`, they come from the importance sampler. */
export function tallier(
  plan: Plan,
  {
    seed,
    batchSize,
    profile,
    law,
  }: { seed: number; batchSize?: number; profile?: boolean; law?: MixtureWeights },
  kernels?: Kernels,
): (first: number, count: number) => Tally {
  const occasional = occasionalIn(plan, ledgerOf(plan));
  const watched = [...plan.counters, ...occasional].map(({ port }) => port);
  const times = new Map<string, number>();
  const onTime = (id: string, seconds: number): void => void times.set(id, (times.get(id) ?? 0) + seconds);
  const bindings = profile ? [defineService(Monitor, { onTime })] : [];
  const pipeline = new Pipeline(plan, { seed, watched, batchSize, kernels, bindings, law });
  const weights = new Float64Array(pipeline.capacity).fill(1);
  let [tally, weight] = [emptyTally(plan.counters, occasional), 0];
  /** For each counter of a weighted run: the terms of its BER, FER and SER. */
  let terms: number[][][] = [];
  // A frame's weight is known only once every link has drawn, so the ports are taken together.
  pipeline.ports(watched).subscribe(({ frames: { first, count }, ports }) => {
    for (let slot = 0; law && slot < count; slot++) {
      weights[slot] = pipeline.weightOf(first + slot);
      weight += weights[slot];
    }
    for (const [i, counts] of tally.counts.entries()) {
      const hasSymbols = ports[i].shape.kind === "errors";
      if ("numerator" in counts) addTerms(ports[i], counts, law && weights);
      else if ("hits" in counts) addWeighted(ports[i], terms[i], hasSymbols, weights);
      else addErrors(ports[i], counts, hasSymbols);
    }
    if (!("numerator" in tally.counts[0])) noteFailures(ports[0], tally);
    for (const [i, spent] of tally.spent.entries()) addEnergy(ports[tally.counts.length + i], spent, weights);
  });
  return (first, frames) => {
    const started = performance.now();
    times.clear();
    [tally, weight, terms] = [
      emptyTally(plan.counters, occasional, law && { law }),
      0,
      plan.counters.map(() => [[], [], []]),
    ];
    pipeline.run(first, frames);
    const counts = tally.counts.map((own, i) => {
      if (!("hits" in own)) return own;
      const [ber, fer, ser] = terms[i].map(weightedSumOf);
      return { hits: terms[i][1].length, ber, fer, ser };
    });
    const seconds = (performance.now() - started) / 1000;
    return {
      ...tally,
      frames,
      counts,
      weight: law && weight,
      profile: profile ? { seconds, blocks: Object.fromEntries(times) } : undefined,
    };
  };
}

function noteFailures({ first, count, buffer }: PortBatch, { failingFrames, failingBits }: Tally): void {
  const [errors, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count && failingFrames.length < FAILING_FRAMES_KEPT; slot++) {
    if (errors[slot * pitch] === 0) continue;
    (failingFrames as number[]).push(first + slot);
    (failingBits as number[]).push(errors[slot * pitch]);
  }
}

function addWeighted(
  { count, buffer }: PortBatch,
  [bits, frames, symbols]: number[][],
  hasSymbols: boolean,
  weights: Float64Array,
): void {
  const [errors, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count; slot++) {
    if (errors[slot * pitch] === 0) continue;
    bits.push(weights[slot] * errors[slot * pitch]);
    frames.push(weights[slot]);
    if (hasSymbols) symbols.push(weights[slot] * errors[slot * pitch + 1]);
  }
}

function addErrors({ count, buffer }: PortBatch, sums: Counts, hasSymbols: boolean): void {
  const [errors, { pitch }] = [buffer.elements(), buffer.layout];
  for (let slot = 0; slot < count; slot++) {
    const bits = errors[slot * pitch];
    if (bits === 0) continue;
    const symbols = hasSymbols ? errors[slot * pitch + 1] : 0;
    sums.frameErrors++;
    sums.bitErrors += bits;
    sums.squaredBitErrors += bits * bits;
    sums.symbolErrors += symbols;
    sums.squaredSymbolErrors += symbols * symbols;
  }
}

function addTerms({ count, buffer }: PortBatch, sums: RatioSums, weights?: Float64Array): void {
  const [given, { pitch }] = [buffer.elements() as Float64Array, buffer.layout];
  const terms = weights ? given.map((term, i) => term * weights[Math.floor(i / pitch)]) : given;
  addValues(sums.numerator, terms, 0, pitch, count * pitch);
  addValues(sums.denominator, terms, 1, pitch, count * pitch);
  for (let at = 0; at < count * pitch; at += pitch) sums.products += terms[at] * terms[at + 1];
}

function addEnergy({ count, buffer }: PortBatch, spent: Spent, weights: Float64Array): void {
  const [energies, { pitch }] = [buffer.elements(), buffer.layout];
  let { energy, frames } = spent;
  for (let at = 0; at < count * pitch; at += pitch) {
    if (energies[at] === 0) continue;
    energy += weights[at / pitch] * energies[at];
    frames += weights[at / pitch];
  }
  Object.assign(spent, { energy, frames });
}
