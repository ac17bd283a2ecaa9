import { lazy } from "../math/lazy.js";
import { newKernels } from "../math/memory/workspace.js";
import { indexAt } from "../math/rare/mixture.js";
import { combinations, range, sum } from "../math/sequences.js";
import type { Kind, Reception, Samples } from "../runtime/block/shapes.js";
import type { DecoderFault } from "../runtime/engine/blame.js";
import type { FrameDraw } from "../runtime/engine/drawn-frames.js";
import { DEFAULT_SEED } from "../runtime/engine/frame.js";
import { DOUBTS, type Sampling } from "../runtime/engine/sampling.js";
import { isMean } from "../runtime/engine/score.js";
import type { TracedFrame } from "../runtime/engine/tracer.js";
import { Tracer } from "../runtime/engine/tracer.js";
import type { Graph } from "../runtime/graph/graph.js";
import { writtenId } from "../runtime/graph/netlist.js";
import type { Counter, Plan } from "../runtime/graph/plan.js";
import type { PlannedBlock } from "../runtime/graph/planned-block.js";
import { isPluginFilter, linksBehind, linksIn, unheardNote } from "../runtime/graph/stages.js";
import { fail } from "../runtime/input-error.js";
import { listed } from "../runtime/text/phrases.js";
import { drawnFrames, findFrames } from "./find-frames.js";

export interface WhyOptions extends FrameDraw {
  /** How many lost frames to look at; by default 200. */
  readonly errors?: number;
  /** How many frames to search for them; by default 1e7. */
  readonly maxFrames?: number;
  readonly signal?: AbortSignal;
  /** Is told how many frames have been searched, and how many of them were lost. */
  onProgress?(searched: number, lost: number): void;
}

/** Some of the lost frames. */
export interface Share {
  /** Of them all; under --rare, by their weights. */
  readonly share: number;
  /** One of them, for a trace. */
  readonly frame?: number;
}

export interface Cause extends Share {
  /** A link, or two joined by " + ". */
  readonly block: string;
  /** The lost frames that are saved when it is noiseless. A pair gets only those that no single link saves. */
  readonly saved: number;
}

export interface Why {
  readonly counter: string;
  readonly failedFrames: number;
  readonly searchedFrames: number;
  readonly isWeighted: boolean;
  /** Under --rare: how the frames were found. */
  readonly method?: Sampling["method"];
  /** What the answer leaves out. */
  readonly warnings: readonly string[];
  /** Most first. A frame may be saved by several. */
  readonly causes: readonly Cause[];
  /** The frames that neither a link nor a pair saves. */
  readonly unexplained: Share & { readonly frames: number };
  /** Each link's median |h|², in dB. */
  readonly fades: readonly {
    readonly block: string;
    readonly lost: number;
    readonly all: number;
    readonly frame: number;
  }[];
  readonly decoders: readonly (Share & {
    readonly block: string;
    readonly fault: DecoderFault;
    readonly frames: number;
  })[];
}

interface Lost {
  readonly index: number;
  readonly weight: number;
  readonly traced: TracedFrame;
}

const FRAMES_FOR_FADES = 1000;

/** Replays lost frames with one link at a time made noiseless, then with pairs, and says which link is to blame. */
export async function why(graph: Graph, options: WhyOptions = {}): Promise<Why> {
  const { errors = 200, maxFrames = 1e7, seed = DEFAULT_SEED, rare, signal } = options;
  const { plan } = graph;
  const counter = failingCounter(plan, options.counter);
  const draw = { seed, rare, counter: counter.name };
  const drawn = await drawnFrames(graph, { ...draw, signal });
  const tracer = lazy(() => new Tracer(graph, draw));
  const lost: Lost[] = [];
  const onProgress = (searched: number): void => options.onProgress?.(searched, lost.length);
  for await (const index of findFrames(graph, {
    ...draw,
    failed: true,
    count: maxFrames,
    signal,
    onProgress,
  })) {
    const traced = tracer().trace(index);
    if (
      lost.push({
        index,
        weight: traced.weight ?? 1,
        traced: {
          ...traced,
          ports: traced.ports.filter(({ frame }) => ["received", "fade"].includes(frame.shape.kind)),
        },
      }) >= errors
    )
      break;
  }
  const total = sum(lost.map(({ weight }) => weight));
  const shareOf = (some: readonly Lost[]): Share => ({
    share: sum(some.map(({ weight }) => weight)) / total || 0,
    frame: some.toSorted((a, b) => b.weight - a.weight)[0]?.index,
  });

  const { heard, unheard } = linksBehind(plan, counter.port);
  const filters = plan
    .blocksFeeding([counter.port])
    .flatMap((block) => (isPluginFilter(plan, block) ? writtenId(plan.netlist, block.id) : []));
  const names = [...new Set([...heard.map(({ name }) => name), ...filters])];
  const kernels = newKernels();
  const savedBy = (blocks: readonly string[], frames: readonly Lost[]): Lost[] => {
    if (!drawn || frames.length === 0) return [];
    const quiet = graph.with({
      set: Object.fromEntries(
        blocks.map((block) => [`${block}.${filters.includes(block) ? "bypass" : "ideal"}`, true]),
      ),
    }).plan;
    const { port } = quiet.counterNamed(counter.name);
    kernels.freeAll();
    const replay = drawn.replayIn(quiet, { watched: [port], kernels });
    return frames.filter(({ index }) => replay(index).batches.get(port)?.buffer.elements()[0] === 0);
  };
  const others = (some: readonly (readonly Lost[])[]): Lost[] =>
    lost.filter((frame) => !some.some((saved) => saved.includes(frame)));
  const singly = names.map((name) => ({ block: name, saved: savedBy([name], lost) }));
  const left = others(singly.map(({ saved }) => saved));
  const jointly = [...combinations(names, 2)]
    .map((pair) => ({ block: pair.join(" + "), saved: savedBy(pair, left) }))
    .filter(({ saved }) => saved.length > 0);
  const unexplained = others([...singly, ...jointly].map(({ saved }) => saved));

  const faults = new Map<string, Set<Lost>>();
  for (const frame of lost) {
    for (const { block, fault } of frame.traced.faults) {
      const key = JSON.stringify([writtenId(plan.netlist, block), fault]);
      faults.set(key, (faults.get(key) ?? new Set()).add(frame));
    }
  }
  return {
    counter: counter.name,
    failedFrames: lost.length,
    searchedFrames: lost.length < errors ? maxFrames : lost[lost.length - 1].index + 1,
    isWeighted: drawn?.isWeighted ?? false,
    method: drawn?.sampling?.method,
    warnings: [
      ...doubtsOf(drawn?.sampling),
      ...unheardNote(counter.name, unheard),
      ...(names.length + unheard.length === 0
        ? [`no channel lies behind ${counter.name}, so there is no link to make noiseless; see its fades`]
        : []),
    ],
    causes: [...singly, ...jointly]
      .map(({ block, saved }) => ({ block, saved: saved.length, ...shareOf(saved) }))
      .sort((a, b) => b.share - a.share),
    unexplained: { frames: unexplained.length, ...shareOf(unexplained) },
    fades: lost.length > 0 ? fadesOf(graph, lost, seed) : [],
    decoders: [...faults]
      .map(([key, frames]) => {
        const [block, fault] = JSON.parse(key) as [string, DecoderFault];
        return { block, fault, frames: frames.size, ...shareOf([...frames]) };
      })
      .sort((a, b) => b.share - a.share),
  };
}

function doubtsOf({ warning, doubt }: Partial<Sampling> = {}): string[] {
  if (warning) return [warning];
  return doubt
    ? [`some kinds of lost frames may be missing, since the point is not confirmed: ${DOUBTS[doubt]}`]
    : [];
}

/** By default the first counter that can find a frame wrong. */
function failingCounter(plan: Plan, name?: string): Counter {
  const failing = plan.counters.filter(({ shape }) => !isMean(shape));
  const counter = name === undefined ? failing[0] : plan.counterNamed(name);
  if (counter && failing.includes(counter)) return counter;
  const mend =
    failing.length > 0
      ? `name ${listed(failing.map((each) => each.name))}`
      : "add an error-counter or a rate-counter";
  return fail(
    { file: `--counter ${name ?? ""}`.trim() },
    `${name ?? "every counter"} is a mean, so no frame fails; ${mend}`,
  );
}

/** Of a link with copies or rounds, the weakest that was sent in each frame. */
function fadesOf(graph: Graph, lost: readonly Lost[], seed: number): Why["fades"] {
  const { plan } = graph;
  const portsOf = (blocks: readonly PlannedBlock[], wanted: Kind): string[] =>
    blocks.flatMap(({ id, outputs }) =>
      [...outputs].flatMap(([port, { kind }]) => (kind === wanted ? `${id}.${port}` : [])),
    );
  // A graph may have fades and no channel.
  const drawn = plan.channels.length > 0 ? [] : plan.blocksInUse().filter(({ sources }) => sources.size === 0);
  const radio = [
    ...linksIn(plan).map(({ name, channels }) => ({ name, ports: portsOf(channels, "received") })),
    ...drawn.map((block) => ({ name: block.id, ports: portsOf([block], "fade") })),
  ].filter(({ ports }) => ports.length > 0);
  if (radio.length === 0) return [];
  const plain = new Tracer(graph, { seed, rare: false, probes: radio.flatMap(({ ports }) => ports) });
  const all = range(0, FRAMES_FOR_FADES).map((index) => ({ index, weight: 1, traced: plain.trace(index) }));
  return radio.flatMap(({ name, ports }) => {
    const [inLost, inAll] = [lost, all].map((frames) =>
      medianOf(frames, ({ traced }) => weakestGain(traced, ports)),
    );
    return inLost && inAll
      ? {
          block: name,
          lost: 10 * Math.log10(inLost.value),
          all: 10 * Math.log10(inAll.value),
          frame: inLost.index,
        }
      : [];
  });
}

function weakestGain({ ports }: TracedFrame, chosen: readonly string[]): number {
  const gains = ports.flatMap(({ port, frame, isSkipped }) => {
    if (isSkipped || !chosen.includes(port)) return [];
    const paths = (
      frame.shape.kind === "fade" ? (frame.data as Samples[][]) : (frame.data as Reception).h
    ).flat();
    return (
      sum(
        paths.map(
          ({ re, im }) => re.reduce((total, _, use) => total + re[use] ** 2 + im[use] ** 2, 0) / re.length,
        ),
      ) / paths.length || []
    );
  });
  return Math.min(...gains);
}

function medianOf(
  frames: readonly Lost[],
  read: (frame: Lost) => number,
): (Lost & { value: number }) | undefined {
  const sorted = frames
    .map((frame) => ({ ...frame, value: read(frame) }))
    .filter(({ value }) => value < Infinity)
    .sort((a, b) => a.value - b.value);
  const weights = sorted.map(({ weight }) => weight);
  return sorted[indexAt(weights, sum(weights) / 2)];
}
