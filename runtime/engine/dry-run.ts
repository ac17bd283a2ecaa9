import { isOutOfMemory } from "../../math/memory/workspace.js";
import { groupByPort } from "../block/port.js";
import { ReceivedShape } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
import { InputError, type Problem, Problems } from "../input-error.js";
import { BlockError, OUT_OF_MEMORY } from "./block-error.js";
import type { PortBatch } from "./block-operator.js";
import { DEFAULT_SEED } from "./frame.js";
import { Pipeline } from "./pipeline.js";
import { addsNoNoise, energyWarnings, firstUnsteady } from "./plugin-checks.js";
import { type Bindings, defineService, Monitor, NOISELESS } from "./services.js";
import {
  failureWithoutNoise,
  ledgerWarnings,
  powerWarnings,
  roundWarnings,
  spoiltReference,
  upstreamIn,
  type ValuesAt,
} from "./wiring-checks.js";

export interface DryRun {
  readonly warnings: readonly Problem[];
  /** Where a recording is all that varies, frames beyond this many would only repeat it. */
  readonly distinctFrames: number;
}

/** A frame of a single bit that is wrong half of the time escapes this many with a chance of 2^−32. */
const MOST_FRAMES = 32;

/**
 * Builds a plan and runs a few frames without noise. That finds what shapes cannot: a graph too large for memory,
 * and wiring that fits but cannot mean what it says.
 */
export function dryRun(plan: Plan): DryRun {
  const warnings = new Problems();
  const warn = (id: string, message: string): void => warnings.add(plan.placeOf(id), message, id);
  const [random, heedsIdeal] = [new Set<string>(), new Set<string>()];
  const monitor = defineService(Monitor, {
    onRandom: (id) => random.add(id),
    onIdealRead: (id) => heedsIdeal.add(id),
    onAssignment: (id, member) => warn(id, assignmentWarning(member)),
  });
  const blocks = plan.blocksInUse();
  const isPlugin = ({ definition }: PlannedBlock): boolean =>
    plan.netlist.scope.catalog.originOf(definition.type) !== undefined;
  const noiseless = firstFrames(plan, [monitor, ...NOISELESS], MOST_FRAMES);
  if (blocks.some(isPlugin)) {
    const [both, second] = [0, 1].map((first) => firstFrames(plan, [monitor], 2 - first, first));
    const unsteady = both && second && firstUnsteady(plan, both, second);
    if (unsteady)
      warn(
        unsteady,
        'it gives other values when a frame is run again, so results cannot be reproduced; keep no state between frames, and draw numbers only from "random"',
      );
  }

  const impairing = blocks.filter((block) => block.sources.size > 0 && random.has(block.id));
  const recordings = blocks.filter(({ definition }) => definition.recordedFrames);
  // A recording cannot leave its noise out, and a plugin may not know how to.
  const isNoiseless =
    recordings.length === 0 &&
    impairing.every(
      (block) => !isPlugin(block) || heedsIdeal.has(block.id) || (noiseless && addsNoNoise(block, noiseless)),
    );
  const valuesAt = isNoiseless ? noiseless : undefined;

  const upstream = upstreamIn(plan, valuesAt);
  for (const { id, definition, settings, sources } of blocks) {
    if (!definition.warnings) continue;
    const inputs = groupByPort(
      definition.inputs,
      [...sources].map(([input, port]) => [input, upstream(port)]),
    );
    const readersOf = (output: string): string[] =>
      blocks.flatMap((other) =>
        [...other.sources.values()].includes(`${id}.${output}`) ? [other.definition.type] : [],
      );
    for (const message of definition.warnings(settings, inputs as never, readersOf)) warn(id, message);
  }
  for (const block of valuesAt ? blocks.filter(isPlugin) : []) {
    for (const message of energyWarnings(block, valuesAt as ValuesAt)) warn(block.id, message);
  }
  for (const { id, ideal } of blocks.filter(isPlugin)) {
    if (
      ideal === "noiseless" &&
      random.has(id) &&
      !heedsIdeal.has(id) &&
      !(noiseless && addsNoNoise(plan.blockOf(`${id}.`), noiseless))
    )
      warn(
        id,
        'it is to be ideal, but adds its noise all the same; have its code read "ideal", or give its type "idealSettings"',
      );
  }
  for (const fault of [...ledgerWarnings(plan), ...roundWarnings(plan), ...powerWarnings(plan)]) warn(...fault);
  const spoilt = spoiltReference(plan, impairing);
  if (spoilt) warn(...spoilt);
  const failure = warnings.all.length === 0 && valuesAt && failureWithoutNoise(plan, valuesAt);
  if (failure) warn(...failure);

  const lengthOf = ({ definition, settings }: PlannedBlock): number =>
    definition.recordedFrames?.(settings) ?? Infinity;
  for (const block of impairing.length > 0 ? recordings.filter(holdsNoise) : []) {
    warn(
      block.id,
      `its ${lengthOf(block)} recorded frames repeat with their noise, so the intervals of a longer run are too narrow; give --max-frames ${lengthOf(block)}`,
    );
  }
  return {
    warnings: warnings.all,
    distinctFrames: Math.min(...(impairing.length > 0 ? [] : recordings.map(lengthOf))),
  };
}

function holdsNoise({ outputs }: PlannedBlock): boolean {
  return [...outputs.values()].some(
    (shape) => shape instanceof ReceivedShape || ["metrics", "llrs"].includes(shape.kind),
  );
}

function assignmentWarning(member: string): string {
  const mend = member.endsWith(".n0")
    ? 'N0 is part of the port\'s shape, so return new ReceivedShape(signal, antennas, n0) from "shapes"'
    : "write into the arrays that the frame holds, by index or with set()";
  return `assigning to frame.${member} has no effect; ${mend}`;
}

/** Undefined if a block fails, which the real run then reports with its frame. */
function firstFrames(plan: Plan, bindings: Bindings, frames: number, first = 0): ValuesAt | undefined {
  try {
    const watched = plan.portsInUse();
    const pipeline = new Pipeline(plan, { seed: DEFAULT_SEED, watched, bindings, runsAllRounds: true });
    const batches = pipeline.batchAt(watched, first, frames);
    return (port) => {
      const { buffer, count } = batches.get(port) as PortBatch;
      return buffer.elements().subarray(0, count * buffer.layout.rows * buffer.layout.pitch);
    };
  } catch (error) {
    if (error instanceof BlockError) return undefined;
    if (isOutOfMemory(error))
      throw new InputError([{ place: plan.placeOf(plan.blocks[0].id), message: OUT_OF_MEMORY }]);
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.problems.map((problem) => ({
        ...problem,
        place: problem.place ?? (problem.subject ? plan.placeOf(problem.subject) : undefined),
      })),
    );
  }
}
