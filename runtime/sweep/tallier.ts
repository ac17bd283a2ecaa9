import type { Kernels } from "../../math/compiled/kernels.js";
import type { RatioSums } from "../../math/statistics/ratio.js";
import { addValues } from "../../math/statistics/sample.js";
import type { PortBatch } from "../engine/block-operator.js";
import { Pipeline } from "../engine/pipeline.js";
import { defineService, Monitor } from "../engine/services.js";
import { occasionalIn, type Spent } from "../graph/airtime.js";
import { ledgerOf } from "../graph/ledger.js";
import type { Plan } from "../graph/plan.js";
import { type Counts, emptyTally, FAILING_FRAMES_KEPT, type Tally } from "./tally.js";

/** Builds a plan once, and returns the function that tallies any range of its frames. */
export function tallier(
  plan: Plan,
  { seed, batchSize, profile }: { seed: number; batchSize?: number; profile?: boolean },
  kernels?: Kernels,
): (first: number, count: number) => Tally {
  const occasional = occasionalIn(plan, ledgerOf(plan));
  const watched = [...plan.counters, ...occasional].map(({ port }) => port);
  const times = new Map<string, number>();
  const onTime = (id: string, seconds: number): void => void times.set(id, (times.get(id) ?? 0) + seconds);
  const bindings = profile ? [defineService(Monitor, { onTime })] : [];
  const pipeline = new Pipeline(plan, { seed, watched, batchSize, kernels, bindings });
  let tally: Tally;
  for (const [i, { port, shape }] of plan.counters.entries()) {
    pipeline.port(port).subscribe((batch) => {
      const counts = tally.counts[i];
      if ("numerator" in counts) addTerms(batch, counts);
      else
        addErrors(
          batch,
          counts,
          shape.kind === "errors",
          i === 0 ? (tally.failingFrames as number[]) : undefined,
        );
    });
  }
  for (const [i, { port }] of occasional.entries())
    pipeline.port(port).subscribe((batch) => addEnergy(batch, tally.spent[i]));

  return (first, frames) => {
    const started = performance.now();
    times.clear();
    tally = emptyTally(plan.counters, occasional);
    pipeline.run(first, frames);
    const seconds = (performance.now() - started) / 1000;
    return { ...tally, frames, profile: profile ? { seconds, blocks: Object.fromEntries(times) } : undefined };
  };
}

function addErrors(
  { first, count, buffer }: PortBatch,
  sums: Counts,
  hasSymbols: boolean,
  failingFrames?: number[],
): void {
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
    if (failingFrames && failingFrames.length < FAILING_FRAMES_KEPT) failingFrames.push(first + slot);
  }
}

function addTerms({ count, buffer }: PortBatch, sums: RatioSums): void {
  const [terms, { pitch }] = [buffer.elements(), buffer.layout];
  addValues(sums.numerator, terms, 0, pitch, count * pitch);
  addValues(sums.denominator, terms, 1, pitch, count * pitch);
  for (let at = 0; at < count * pitch; at += pitch) sums.products += terms[at] * terms[at + 1];
}

function addEnergy({ count, buffer }: PortBatch, spent: Spent): void {
  const [energies, { pitch }] = [buffer.elements(), buffer.layout];
  let { energy, frames } = spent;
  for (let at = 0; at < count * pitch; at += pitch) {
    if (energies[at] === 0) continue;
    energy += energies[at];
    frames++;
  }
  Object.assign(spent, { energy, frames });
}
