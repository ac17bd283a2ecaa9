import graphlib from "graphlib";
import { frameBytes } from "../../math/memory/layout.js";
import { range } from "../../math/sequences.js";
import type { GraphTotals } from "../block/definition.js";
import { inferShapes } from "../block/infer-shapes.js";
import { findPort } from "../block/port.js";
import type { Shape } from "../block/shapes.js";
import { fail, type Problems } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { suggest } from "../text/phrases.js";
import type { Idealness } from "./ideal.js";
import { idealBlocks, withoutNoise } from "./ideal.js";
import { followUpstream, type Instance, type Netlist, splitPortId, type Wire } from "./netlist.js";
import type { PlannedBlock } from "./planned-block.js";
import { checkRounds } from "./rounds.js";

/** What feeds one input: the block output at the far end, and the wire nearest to the user's own file. */
interface Feed {
  readonly source: string;
  readonly wire: Wire;
}

type Feeds = ReadonlyMap<string, Feed | undefined>;

/** Orders the blocks and infers every port's shape. A block with a problem is left out, as are those that it feeds. */
export function check(
  netlist: Netlist,
  problems: Problems,
  totals: GraphTotals = {},
): Map<string, PlannedBlock> {
  const blocks = [...netlist.instances.values()].filter(({ role }) => role === "block");
  const wired = wiredInputs(netlist);
  const feeds = new Map(
    blocks.map((block) => [block.id, feedsOf(block, wired.get(block.id) ?? [], netlist, problems)]),
  );

  const planned = new Map<string, PlannedBlock>();
  const ideal = idealBlocks(netlist, problems);
  const read = new Set(
    [...feeds.values()].flatMap((inputs) => [...inputs.values()].map((feed) => feed?.source)),
  );
  let bytes = 0;
  for (const id of ordered(feeds, problems)) {
    const instance = netlist.instances.get(id) as Instance;
    const block = problems.attempt(() =>
      planBlock(instance, feeds.get(id) as Feeds, planned, problems, totals, ideal.get(id)),
    );
    if (!block) continue;
    for (const [name, { layout }] of block.outputs) bytes += read.has(`${id}.${name}`) ? frameBytes(layout) : 0;
    if (bytes > LIMITS.frameBytes) {
      problems.add(
        instance.entry.place,
        `a frame takes more than ${LIMITS.frameBytes / 2 ** 20} MiB by here; use shorter frames`,
        id,
      );
      break;
    }
    planned.set(id, block);
  }
  if (problems.all.length === 0) checkRounds(netlist, planned, problems);
  return planned;
}

function wiredInputs({ wires }: Netlist): Map<string, string[]> {
  const byBlock = new Map<string, string[]>();
  for (const [block, port] of [...wires.keys()].map(splitPortId))
    if (!byBlock.get(block)?.push(port)) byBlock.set(block, [port]);
  return byBlock;
}

/** An input whose feed is undefined is open, or fed by something already reported. */
function feedsOf(
  { id, inputs, outputs, entry }: Instance,
  wired: readonly string[],
  netlist: Netlist,
  problems: Problems,
): Feeds {
  const isFed = (name: string): boolean => wired.includes(name) && !endsUnfed(netlist, `${id}.${name}`);
  const stray = wired.find(
    (name) => !findPort(inputs, name) && !endsUnfed(netlist, `${id}.${name}`) && !Object.hasOwn(outputs, name),
  );
  if (stray)
    problems.add(
      entry.place,
      `it has no input "${stray}", which its part passes on to it; unwire that, or use a type that has one`,
      id,
    );

  const names = Object.entries(inputs).flatMap(([key, { multiplicity }]) => {
    if (multiplicity === "one") return [key];
    if (multiplicity === "optional") return isFed(key) ? [key] : [];
    // A list may end in inputs that are absent on purpose.
    const numbers = wired
      .filter((name) => name !== key && !isAbsent(netlist, `${id}.${name}`))
      .map((name) => findPort(inputs, name))
      .map((found) => (found?.key === key ? (found.index ?? 0) + 1 : 0));
    const count = Math.max(multiplicity === "any" ? 0 : 1, ...numbers);
    if (multiplicity === "any" && isFed(key)) {
      if (count > 0)
        problems.add(
          entry.place,
          `it has wires to both "${key}" and "${key}${count}"; keep the one for all, or the numbered ones`,
          id,
        );
      return [key];
    }
    return range(0, count).map((index) => `${key}${index + 1}`);
  });
  return new Map(names.map((name) => [name, problems.attempt(() => feedOf(netlist, `${id}.${name}`))]));
}

/** True where the wire comes from an omitted block, or from a carried input that has no earlier round. */
function isAbsent(netlist: Netlist, portId: string): boolean {
  const [block, port] = splitPortId(followUpstream(netlist, portId).end);
  const { role, copyOf = "" } = netlist.instances.get(block) ?? {};
  const carried = netlist.repetitions.get(copyOf)?.carry.values() ?? [];
  return role === "omitted" || [...carried].some(({ value }) => value === port);
}

/** True also where it comes from any input of a part that nothing feeds. */
function endsUnfed(netlist: Netlist, portId: string): boolean {
  const [block, port] = splitPortId(followUpstream(netlist, portId).end);
  const { role, inputs = {} } = netlist.instances.get(block) ?? {};
  return role === "omitted" || findPort(inputs, port) !== undefined;
}

function feedOf(netlist: Netlist, portId: string): Feed | undefined {
  const { end, path } = followUpstream(netlist, portId);
  const [block, port] = splitPortId(end);
  const owner = netlist.instances.get(block);
  if (!owner || owner.role === "broken") return undefined;
  const [wire] = path.toSorted((a, b) => a.depth - b.depth);
  if (netlist.wires.has(end))
    fail(wire.place, `the wires into ${end} form a cycle with no block in it; remove one of them`);

  if (findPort(owner.outputs, port)) {
    if (owner.role === "block") return { source: end, wire };
    const why =
      owner.role !== "part"
        ? `${block} is ${owner.role}; unwire it, or keep the block`
        : `nothing in the part feeds it; add a wire there, "... -> ${port}"`;
    fail(wire.place, `${end} gives nothing, since ${why}`);
  }
  if (wire && !findPort(owner.inputs, port))
    fail(
      wire.place,
      `${block} has no output "${port}", which its part passes on; unwire that, or use a type that has one`,
    );
  const orphan = netlist.orphans.get(end);
  if (orphan)
    fail(
      orphan.place,
      `removing "${orphan.block}" leaves ${end} unfed; wire something else to it, or bypass the block instead`,
    );
  return fail(
    owner.entry.place,
    `${end} is not fed; add a wire "... -> ${end.slice(owner.scope.prefix.length)}"`,
  );
}

let lastOrder: { readonly wiring: string; readonly ids: readonly string[] } | undefined;

/** Sources first. Blocks in a cycle are reported and left out. */
function ordered(feeds: ReadonlyMap<string, Feeds>, problems: Problems): readonly string[] {
  // The points of a sweep are nearly always wired alike.
  const wiring = JSON.stringify(
    [...feeds].map(([id, inputs]) => [id, ...[...inputs.values()].map((feed) => feed?.source)]),
  );
  if (lastOrder?.wiring === wiring) return lastOrder.ids;
  // graphlib keeps nodes as the keys of plain objects, so they get a prefix that no built-in key has.
  const graph = new graphlib.Graph();
  const [node, idOf] = [(id: string) => `#${id}`, (name: string) => name.slice(1)];
  for (const id of feeds.keys()) graph.setNode(node(id));
  for (const [id, inputs] of feeds) {
    for (const feed of inputs.values())
      if (feed) graph.setEdge(node(splitPortId(feed.source)[0]), node(id), feed.wire);
  }
  const cycles = graphlib.alg.findCycles(graph);
  for (const cycle of cycles) {
    const loop = cycle.toReversed();
    const wires: Wire[] = loop.flatMap((from) => graph.edge(from, loop[0]) ?? []);
    const names = [...loop, loop[0]].map(idOf).join(" -> ");
    problems.add(
      wires[0].place,
      `the wires form a cycle (${names}); a frame passes each block once, so remove one wire`,
    );
    for (const name of cycle) graph.removeNode(name);
  }
  const ids = graphlib.alg.topsort(graph).map(idOf);
  if (cycles.length === 0) lastOrder = { wiring, ids };
  return ids;
}

function planBlock(
  { id, definition, settings: given, scope, entry }: Instance,
  feeds: Feeds,
  planned: ReadonlyMap<string, PlannedBlock>,
  problems: Problems,
  totals: GraphTotals,
  ideal?: Idealness,
): PlannedBlock | undefined {
  const inputs = new Map<string, Shape>();
  const sources = new Map<string, string>();
  for (const [name, feed] of feeds) {
    const [block, port] = splitPortId(feed?.source ?? "");
    const outputs = planned.get(block)?.outputs;
    if (!feed || !outputs) return undefined;
    inputs.set(
      name,
      outputs.get(port) ??
        fail(feed.wire.place, `${block} has no output "${port}"; ${suggest("", outputs.keys())}`),
    );
    sources.set(name, feed.source);
  }
  if (!definition || !given) return undefined;
  const settings = ideal === "noiseless" ? { ...given, ...definition.idealSettings } : given;

  const { outputs, mismatches } = scope.blaming(entry, id, () =>
    inferShapes(definition, settings, inputs, totals),
  );
  for (const { input, takes, gets, mend } of mismatches) {
    const { from, to, place } = (feeds.get(input) as Feed).wire;
    problems.add(place, `${to} takes ${takes}, but ${from} gives ${gets}; ${mend}`);
  }
  if (!outputs || mismatches.length > 0) return undefined;
  const isChannel = ideal === "noiseless" && !definition.idealSettings;
  return { id, definition, settings, sources, outputs: isChannel ? withoutNoise(outputs) : outputs, ideal };
}
