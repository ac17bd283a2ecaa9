import type { Container } from "inversify";
import { map, type OperatorFunction } from "rxjs";
import { Impairments } from "../../math/channel/impairments.js";
import { type Batch, type BatchWork, type FrameBuffer, Workspace } from "../../math/memory/workspace.js";
import type { BlockDefinition, KernelContext } from "../block/definition.js";
import { groupByPort, type Ports } from "../block/port.js";
import type { Values } from "../block/settings.js";
import type { Kind, Shape, ShapeOfKind } from "../block/shapes.js";
import { blame } from "./block-error.js";
import { frameByFrame } from "./frame-by-frame.js";
import { Monitor, PortShapes, RandomStreams } from "./services.js";

/** What a wire carries: some consecutive frames of one port. The buffer holds them until the wire's next batch. */
export interface PortBatch<K extends Kind = Kind> extends Batch {
  readonly shape: ShapeOfKind[K];
  readonly buffer: FrameBuffer;
}

/** The same frames at each of a block's inputs, or at each of its outputs. A source has only the frames' numbers. */
export interface BlockBatch {
  readonly frames: Batch;
  readonly ports: readonly PortBatch[];
}

export interface BlockSetup {
  readonly id: string;
  readonly definition: BlockDefinition;
  readonly settings: Values;
  /** The inputs' names on wires, in the order of their batches. */
  readonly inputs: readonly string[];
  /** The outputs' shapes, in the order of their batches. */
  readonly outputs: ReadonlyMap<string, Shape>;
  isRead(output: string): boolean;
  isReadInPhaseOnly?(output: string): boolean;
  /** Stands in for the run's, in this block alone. */
  readonly impairments?: Impairments;
  /** Work that fills the outputs in place of the block's own. */
  replacement?(outputs: readonly FrameBuffer[]): BatchWork;
}

/**
 * A block as an operator from its inputs' batches to its outputs'. Graphs and blocks piped by hand both run on this.
 * The block is built when the first batch shows where its inputs lie.
 */
export function blockOperator(
  block: BlockSetup,
  services: Container,
): OperatorFunction<BlockBatch, BlockBatch> {
  let built: ReturnType<typeof build> | undefined;
  return map(({ frames, ports }) => {
    built ??= build(block, ports, services);
    built.work(frames);
    const { first, count } = frames;
    return {
      frames,
      ports: built.outputs.map(({ shape, buffer }) => ({ first, count, shape, buffer }) as PortBatch),
    };
  });
}

interface Terminal {
  readonly shape: Shape;
  readonly buffer: FrameBuffer;
}

function build(
  block: BlockSetup,
  inputs: readonly Terminal[],
  services: Container,
): { work: BatchWork; outputs: Terminal[] } {
  const { id, definition, settings, isRead } = block;
  const [workspace, monitor] = [services.get(Workspace), services.get(Monitor)];
  try {
    const outputs = [...block.outputs].map(([name, planned]) => {
      const shape = services.get(PortShapes).of(`${id}.${name}`, planned);
      return { shape, buffer: workspace.frames(shape.layout, workspace.capacity, !isRead(name)) };
    });
    const [names, terminals] = [
      [...block.inputs, ...block.outputs.keys()],
      [...inputs, ...outputs],
    ];
    const byPort = <T>(pick: (terminal: Terminal) => T): object =>
      groupByPort(
        { ...definition.inputs, ...definition.outputs },
        names.map((name, i) => [name, pick(terminals[i])]),
      );
    const context = {
      id,
      workspace,
      isRead,
      isReadInPhaseOnly: block.isReadInPhaseOnly ?? (() => false),
      shapes: byPort(({ shape }) => shape),
      buffers: byPort(({ buffer }) => buffer),
      inject: (service) => services.get(service),
      stream: (name) => {
        monitor.onRandom?.(id);
        return services.get(RandomStreams).open(id, name);
      },
      get impairments() {
        monitor.onIdealRead?.(id);
        return block.impairments ?? services.get(Impairments);
      },
      get ideal() {
        return context.impairments.isNoiseless;
      },
    } as KernelContext<Ports>;
    const work = block.replacement
      ? block.replacement(outputs.map(({ buffer }) => buffer))
      : definition.kernel
        ? definition.kernel(settings, context)
        : frameByFrame(definition, settings, context);
    return { outputs, work: monitor.onTime ? timed(work, (seconds) => monitor.onTime?.(id, seconds)) : work };
  } catch (error) {
    throw blame(id, definition.type, "while it was being built", error);
  }
}

function timed(work: BatchWork, report: (seconds: number) => void): BatchWork {
  return (batch) => {
    const started = performance.now();
    work(batch);
    report((performance.now() - started) / 1000);
  };
}
