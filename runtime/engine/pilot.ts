import { Impairments } from "../../math/channel/impairments.js";
import type { Kernels } from "../../math/compiled/kernels.js";
import { frameBytes } from "../../math/memory/layout.js";
import { Workspace } from "../../math/memory/workspace.js";
import type { Draw } from "../../math/rare/biased-link.js";
import type { ImportanceSampler } from "../../math/rare/importance-sampler.js";
import { blockOfLink } from "../../math/rare/importance-sampler.js";
import type { Failure } from "../../math/rare/learner.js";
import { Learner } from "../../math/rare/learner.js";
import { type Law, SEVERAL_LINKS } from "../../math/rare/mixture.js";
import { sum } from "../../math/sequences.js";
import type { Graph } from "../graph/graph.js";
import type { Counter, Plan } from "../graph/plan.js";
import { listed } from "../text/phrases.js";
import { DEFAULT_SEED } from "./frame.js";
import { Pipeline, pluginBindings } from "./pipeline.js";
import type { Sampling } from "./sampling.js";
import { samplerModule } from "./sampling.js";
import { defineService, Monitor, servicesFor } from "./services.js";

/** Pilot frames are numbered from here, far beyond those that are counted. */
const FIRST_FRAME = 2 ** 48;
/** A point with this many failures among its first plain frames needs no help. */
const [PLAIN_FRAMES, PLAIN_FAILURES] = [1024, 6];
const [FIRST_ROUND, GROWTH] = [400, 1.3];
/** The pilot has learnt enough at so many effective failures, and so many more for each link. */
const [ENOUGH, ENOUGH_FOR_LINK] = [60, 15];
/** With several links it runs at least so long, to meet the failures that its first law passes over. */
const EXPLORING_FRAMES = 12_000;
/** After this many frames it settles for half as many. */
const PATIENCE = 20_000;
/** It gives up after frames whose ports hold this many bytes in all, within these limits. */
const [MOST_BYTES, FEWEST_FRAMES, MOST_FRAMES] = [1e9, 16_000, 100_000];
/** A pilot that has not learnt enough by these shares of that limit looks for the blocks that matter, and starts again. */
const RESTARTS = [0.05, 0.15, 0.4];
const MOST_FAILURES_IN_ROUND = 1000;
/** About how many plain frames a weighted one costs. */
const COST = 8;

const learnt = new WeakMap<Plan, Map<string, Sampling>>();

/** Runs pilot frames, and decides how to draw a point's frames so that a counter's failures are common. */
export function pilot(
  plan: Plan,
  seed: number,
  counter: string = plan.counters[0].name,
  kernels?: Kernels,
): Sampling {
  const known = learnt.get(plan) ?? new Map<string, Sampling>();
  const key = `${seed} ${counter}`;
  learnt.set(plan, known.set(key, known.get(key) ?? runPilot(plan, seed, plan.counterNamed(counter), kernels)));
  return known.get(key) as Sampling;
}

function runPilot(
  plan: Plan,
  seed: number,
  { name: counter, port, shape }: Counter,
  kernels?: Kernels,
): Sampling {
  if (shape.kind === "statistic" && shape.name.form !== "rate")
    return { counter, pilotFrames: 0, plain: "mean" };
  if (hasOwnImpairments(plan)) return { counter, pilotFrames: 0, plain: "plugin" };
  const random = new Set<string>();
  const bindings = [samplerModule(plan), defineService(Monitor, { onRandom: (id) => random.add(id) })];
  const pipeline = new Pipeline(plan, {
    seed,
    watched: plan.counters.map((each) => each.port),
    kernels,
    bindings,
  });
  const sampler = pipeline.services.get(Impairments) as ImportanceSampler;
  let [pilotFrames, failures]: [number, Failure[]] = [0, []];
  pipeline.port(port).subscribe(({ first, count, buffer }) => {
    const errors = buffer.elements();
    for (let slot = 0; slot < count; slot++) {
      // The root serves both the BER, which goes by the errors, and the FER, which does not.
      const value = Math.sqrt(errors[slot * buffer.layout.pitch]);
      if (value > 0) failures.push({ value, draws: drawsIn(sampler, first + slot) });
    }
  });
  /** Returns the frames run, which are fewer once there are `enough` failures. */
  const run = (frames: number, enough: number): number => {
    const [before, step] = [pilotFrames, 128];
    for (failures = []; pilotFrames < before + frames && failures.length < enough; pilotFrames += step)
      pipeline.run(FIRST_FRAME + pilotFrames, step);
    return pilotFrames - before;
  };

  run(PLAIN_FRAMES, PLAIN_FAILURES);
  if (failures.length >= PLAIN_FAILURES) return { counter, pilotFrames, plain: "cheaper" };
  const biased = new Set(sampler.links.map(({ id }) => blockOfLink(id)));
  if (biased.size === 0) return { counter, pilotFrames, plain: "nothing" };

  const bytes = sum(plan.portsInUse().map((id) => frameBytes(plan.shapeOf(id).layout)));
  const mostFrames = Math.min(MOST_FRAMES, Math.max(FEWEST_FRAMES, MOST_BYTES / bytes));
  let [learner, law, restarts]: [Learner, Law, number] = [new Learner(), {}, 0];
  for (let frames = FIRST_ROUND; pilotFrames < mostFrames; frames *= GROWTH) {
    if (pilotFrames > Math.max(4 * PLAIN_FRAMES, RESTARTS[restarts] * mostFrames)) {
      const emphasised = learner.emphasised(law);
      if (emphasised) [learner, law] = [new Learner(), emphasised];
      restarts++;
    }
    sampler.law = law;
    learner.add(law, run(frames, MOST_FAILURES_IN_ROUND), failures);
    law = learner.fit(law);
    const enough = (ENOUGH + ENOUGH_FOR_LINK * learner.links) / (1 + pilotFrames / PATIENCE);
    const hasExplored = learner.links < SEVERAL_LINKS || pilotFrames >= EXPLORING_FRAMES;
    if (frames > FIRST_ROUND && hasExplored && learner.effectiveFailures >= enough) break;
    if (learner.links === 0 && pilotFrames > FEWEST_FRAMES) break;
  }
  if (learner.links === 0) return { counter, pilotFrames, plain: "unlearnt" };
  if (learner.savingOf(law) < COST) return { counter, pilotFrames, plain: "cheaper" };
  for (const { id } of sampler.links) biased.add(blockOfLink(id));
  const unbiased = plan.blocksInUse().flatMap(({ id, sources, outputs, settings, ideal }) => {
    const impairs =
      sources.size > 0 || [...outputs.values()].some(({ kind }) => kind === "fade" || kind === "number");
    const isQuiet =
      ideal ||
      settings.probability === 0 ||
      plan.channels.some((channel) => channel.id === id && channel.reception.n0 === 0);
    return random.has(id) && impairs && !isQuiet && !biased.has(id) ? [id] : [];
  });
  const unknown = unbiased.filter((id) =>
    plan.netlist.scope.catalog.originOf(plan.blockOf(`${id}.`).definition.type),
  );
  const warning = `--rare does not bias the random numbers of ${listed(unknown, "and")}, so the rates leave out any rare failure that they cause; check the lowest point with a plain run, or have the plugin draw from "impairments"`;
  return {
    counter,
    pilotFrames,
    law,
    ...(unbiased.length > 0 && { unbiased }),
    ...(unknown.length > 0 && { warning }),
  };
}

function drawsIn({ links }: ImportanceSampler, frame: number): Map<string, Draw> {
  return new Map(
    links.flatMap((link) => [link.drawOf(frame) ?? []].flat().map((draw) => [link.id, draw] as const)),
  );
}

function hasOwnImpairments(plan: Plan): boolean {
  const plugins = pluginBindings(plan);
  return (
    plugins.length > 0 &&
    servicesFor(() => new Workspace(), 0, plugins).get(Impairments).constructor !== Impairments
  );
}

/** Which run's frames to replay. */
export interface FrameDraw {
  readonly seed?: number;
  /** Those of a run with this option; by default as the graph's "stop" says. */
  readonly rare?: boolean;
  /** The counter that the run went by. */
  readonly counter?: string;
}

/** The law that such a run draws its frames by, unless they are plain. */
export function lawOf(
  { plan, document }: Graph,
  { seed = DEFAULT_SEED, counter, rare = document.stop.get("rare")?.value === true }: FrameDraw,
): Law | undefined {
  return rare ? pilot(plan, seed, plan.counterNamed(counter).name).law : undefined;
}
