// Finds a graph's sources of randomness by watching what its streams draw. No block needs to know of annealing.
import { Chains } from "../../math/annealing/chains.js";
import { widestOf } from "../../math/annealing/scout.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import {
  gaussianSource,
  inOrder,
  MOST_SEPARATE,
  RowLayout,
  type StreamSources,
  undeclaredSources,
} from "../../math/random/sources.js";
import { type StreamUse, Tape } from "../../math/random/tape.js";
import { range } from "../../math/sequences.js";
import type { Steps } from "../../math/steps.js";
import type { Counter, Plan } from "../graph/plan.js";
import { isMean, valueIn } from "./score.js";
import { TapedGraph } from "./taped-graph.js";

export interface Survey {
  readonly layout: RowLayout;
  /** True if the counter depends on the frame's index, apart from the random numbers. */
  readonly readsIndex: boolean;
  /** False for a mean with values outside 0 to 1. */
  readonly isBounded: boolean;
  /** True if some block draws too many numbers of its own to widen each. A failure may then hide among them. */
  readonly hasTooManyNumbers: boolean;
}

const [FRAMES, BATCHES] = [64, 4];
/** A block may draw more numbers in unusual frames, which only show once its first numbers are widened. */
const MOST_PASSES = 4;
/** Any far frame that is no round number. */
const OTHER_FRAME = 1_000_003;

/** It empties the kernels. */
export function* survey(plan: Plan, counter: Counter, seed: number, kernels: Kernels): Steps<Survey> {
  const blocks = plan.blocksFeeding([counter.port]);
  const { catalog } = plan.netlist.scope;
  const hasPlugins =
    catalog.servicePlugins.length > 0 || blocks.some(({ definition }) => catalog.originOf(definition.type));
  let readsIndex = blocks.some(({ definition }) => definition.recordedFrames);
  let isBounded = true;
  let layout = new RowLayout();
  const uses = new Map<string, StreamUse>();

  for (let pass = 0, hasGrown = true; hasGrown && pass < MOST_PASSES; pass++) {
    kernels.freeAll();
    const tape = new Tape(kernels, layout, FRAMES);
    const graph = new TapedGraph(plan, { seed, watched: [counter.port], tape, runsAllRounds: true });
    const valuesFrom = (first: number): number[] => {
      const values: number[] = [];
      graph.run(FRAMES, (_, [batch], at) => values.push(valueIn(batch, at)), first);
      return values;
    };
    const look = (): void => {
      const [values, later] = [valuesFrom(0), valuesFrom(OTHER_FRAME)];
      readsIndex ||= values.some((value, i) => value !== later[i]);
      isBounded &&= counter.shape.kind === "errors" || values.every((value) => value >= 0 && value <= 1);
    };
    const chains = new Chains(tape, look, seed);
    chains.start(pass, FRAMES, widestOf(layout.sources));
    for (const _ of range(0, BATCHES)) yield void chains.draw();

    hasGrown = addUses(uses, tape.uses());
    layout = layoutOf(uses, hasPlugins, isMean(counter.shape));
  }
  kernels.freeAll();
  const hasTooManyNumbers = [...uses.values()].some(
    ({ declared, gaussians, uniforms }) => !declared && Math.max(gaussians, uniforms) > MOST_SEPARATE,
  );
  return { layout, readsIndex, isBounded, hasTooManyNumbers };
}

/** Returns true if anything was new. */
function addUses(known: Map<string, StreamUse>, seen: ReadonlyMap<string, StreamUse>): boolean {
  let hasGrown = false;
  for (const [name, use] of seen) {
    const earlier = known.get(name) ?? { gaussians: -1, uniforms: -1 };
    hasGrown ||= use.gaussians > earlier.gaussians || use.uniforms > earlier.uniforms;
    known.set(name, {
      declared: use.declared,
      gaussians: Math.max(use.gaussians, earlier.gaussians),
      uniforms: Math.max(use.uniforms, earlier.uniforms),
    });
  }
  return hasGrown;
}

/**
 * A plugin may treat a fade and the noise in any way, so with plugins every source is widened.
 * A mean gets one more source, the last, for the number that its value is held against.
 */
function layoutOf(uses: ReadonlyMap<string, StreamUse>, widensAll: boolean, isOfMean: boolean): RowLayout {
  const streams = [...uses].map(([name, { declared, gaussians, uniforms }]): [string, StreamSources] => {
    const own = declared ?? undeclaredSources(gaussians, uniforms);
    return [
      name,
      widensAll ? { ...own, sources: own.sources.map((each) => ({ ...each, staysTrue: false })) } : own,
    ];
  });
  return new RowLayout(
    new Map([...streams, ...(isOfMean ? [["", inOrder([gaussianSource(2)])] as const] : [])]),
    [...uses].flatMap(([name, { declared, uniforms }]) => (declared && uniforms === 0 ? [] : name)),
  );
}
