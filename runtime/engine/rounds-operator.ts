import type { Container } from "inversify";
import { map, type OperatorFunction, type Subject } from "rxjs";
import { lazy } from "../../math/lazy.js";
import { type Batch, type FrameBuffer, Workspace } from "../../math/memory/workspace.js";
import type { Read } from "../graph/demand.js";
import type { Plan } from "../graph/plan.js";
import type { Rounds } from "../graph/rounds.js";
import type { BlockBatch, PortBatch } from "./block-operator.js";
import { PortShapes } from "./services.js";

/** The blocks of one round. */
interface Inside {
  port(portId: string): Subject<PortBatch>;
  tick(batch: Batch): void;
}

/** Runs a round on the consecutive frames that lie from `slot` on in the batch. */
type Round = (slot: number, frames: Batch) => void;

/**
 * Rounds that a flag can end, as one operator. A round gets only the frames that are still going, a run of consecutive
 * ones at a time, so its blocks see batches like any other. It is built when the first frame reaches it.
 */
export function roundsStage(
  rounds: Rounds,
  reads: readonly Read[],
  plan: Plan,
  services: Container,
  insideOf: (round: string) => Inside,
): { inputs: string[]; outputs: string[]; operator: OperatorFunction<BlockBatch, BlockBatch> } {
  const located = reads.map(({ port, reader }) => ({
    port,
    from: rounds.indexOf(port),
    to: rounds.indexOf(reader),
  }));
  const portsRead = (where: (from: number, to: number) => boolean): string[] => [
    ...new Set(located.filter(({ from, to }) => where(from, to)).map(({ port }) => port)),
  ];
  const inputs = portsRead((from, to) => from < 0 && to >= 0);
  const outputs = portsRead((from, to) => from >= 0 && to < 0);
  const last = Math.max(...located.map(({ from }) => from));

  const workspace = services.get(Workspace);
  const { kernels, capacity } = workspace;
  const shapeOf = (port: string): PortBatch["shape"] =>
    services.get(PortShapes).of(port, plan.shapeOf(port)) as PortBatch["shape"];
  /** Ports that enter or leave a round, with each frame in its own slot of the batch. */
  const buffers = new Map<string, FrameBuffer>();
  const bufferOf = (port: string): FrameBuffer =>
    buffers.get(port) ??
    (buffers.set(port, workspace.frames(plan.shapeOf(port).layout)).get(port) as FrameBuffer);
  const hasEnded = new Uint8Array(capacity);

  const build = (index: number): Round => {
    const inside = insideOf(rounds.ids[index]);
    let slot = 0;
    const leaving = [
      ...portsRead((from, to) => from === index && to !== index).map((port) => [port, port]),
      ...outputs
        .filter((port) => rounds.indexOf(port) > index)
        .map((port) => [rounds.counterpart(port, index), port]),
    ];
    for (const [source, target] of leaving) {
      if (!source || !target) continue;
      const { pointer } = bufferOf(target);
      inside
        .port(source)
        .subscribe(({ buffer, count }) => kernels.moveFrames(buffer.pointer, 0, pointer, slot, count));
    }
    if (index < last)
      inside.port(rounds.flags[index]).subscribe(({ buffer, count }) => {
        const flags = buffer.elements();
        for (let i = 0; i < count; i++) hasEnded[slot + i] = flags[i * buffer.layout.pitch];
      });
    const entering = portsRead((from, to) => to === index && from !== index).map((port) => ({
      stream: inside.port(port),
      source: bufferOf(port).pointer,
      shape: shapeOf(port),
      buffer: workspace.frames(plan.shapeOf(port).layout),
    }));
    return (start, frames) => {
      const { first, count } = frames;
      slot = start;
      for (const { stream, source, shape, buffer } of entering) {
        kernels.moveFrames(source, slot, buffer.pointer, 0, count);
        stream.next({ first, count, shape, buffer } as PortBatch);
      }
      inside.tick(frames);
    };
  };
  const built = rounds.ids.slice(0, last + 1).map((_, index) => lazy(() => build(index)));
  const given = outputs.map((port) => ({ shape: shapeOf(port), buffer: bufferOf(port) }));
  // These have no value of an earlier round to keep, so they are zero in the frames that end before them.
  const unkept = outputs
    .filter((port) =>
      rounds.ids.slice(0, rounds.indexOf(port)).some((_, index) => !rounds.counterpart(port, index)),
    )
    .map((port) => bufferOf(port).pointer);

  const operator = map(({ frames, ports }: BlockBatch): BlockBatch => {
    const { first, count } = frames;
    for (const [i, port] of inputs.entries()) buffers.set(port, ports[i].buffer);
    for (const pointer of unkept) kernels.clearFrames(pointer, count);
    hasEnded.fill(0);
    for (const round of built) {
      let start = hasEnded.indexOf(0);
      if (start < 0 || start >= count) break;
      while (start >= 0 && start < count) {
        const next = hasEnded.indexOf(1, start);
        const end = next < 0 ? count : Math.min(next, count);
        round()(start, { first: first + start, count: end - start });
        start = hasEnded.indexOf(0, end);
      }
    }
    return { frames, ports: given.map(({ shape, buffer }) => ({ first, count, shape, buffer }) as PortBatch) };
  });
  return { inputs, outputs, operator };
}
