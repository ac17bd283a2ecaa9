import type { FrameBuffer } from "../../math/memory/frame-buffer.js";
import type { BatchWork, Workspace } from "../../math/memory/workspace.js";
import { newStream, Random } from "../../math/random/random-stream.js";
import type { BlockDefinition, KernelContext } from "../block/definition.js";
import { findPort, groupByPort, type Ports } from "../block/port.js";
import type { Values } from "../block/settings.js";
import type { Shape } from "../block/shapes.js";
import { InputError } from "../input-error.js";
import { messageOf } from "../text/phrases.js";

/** A block's own code failed. */
export class BlockError extends Error {
  override readonly name = "BlockError";
}

/** A port of a built block. */
export interface Terminal {
  readonly shape: Shape;
  readonly buffer: FrameBuffer;
  readonly isRead: boolean;
}

export interface StageSetup {
  readonly id: string;
  readonly definition: BlockDefinition;
  readonly settings: Values;
  /** Inputs and outputs, by the names on wires. */
  readonly terminals: ReadonlyMap<string, Terminal>;
  readonly workspace: Workspace;
  readonly seed: number;
  readonly ideal: boolean;
  /** Called when the block asks for random numbers. */
  readonly onRandom?: () => void;
}

/** Builds one block's work on a batch. */
export function createStage(setup: StageSetup): BatchWork {
  const { id, definition, settings, terminals, workspace, seed, ideal } = setup;
  const context = {
    workspace,
    ideal,
    shapes: arrange(setup, ({ shape }) => shape),
    buffers: arrange(setup, ({ buffer }) => buffer),
    isRead: (output: string) => terminals.get(output)?.isRead ?? false,
    stream: (name: string) => {
      setup.onRandom?.();
      return newStream(workspace, seed, id, name);
    },
  } as KernelContext<Ports>;
  try {
    return definition.kernel ? definition.kernel(settings, context) : frameByFrame(setup, context);
  } catch (error) {
    throw blame(setup, "while it was being built", error);
  }
}

function arrange<T>(
  { definition, terminals }: StageSetup,
  pick: (terminal: Terminal, name: string) => T,
): object {
  const picked = [...terminals].map(([name, terminal]): [string, T] => [name, pick(terminal, name)]);
  return groupByPort({ ...definition.inputs, ...definition.outputs }, picked);
}

/** The addresses of a port's batch and of its one-frame copy. */
interface Copied {
  readonly batch: number;
  readonly copy: number;
  check(): void;
}

/** Runs plain code on a copy of each frame, so that it can harm neither its inputs nor the kernels after it. */
function frameByFrame(setup: StageSetup, { shapes, ideal, isRead, stream }: KernelContext<Ports>): BatchWork {
  const { definition, settings, workspace } = setup;
  const { kernels } = workspace;
  const inputs: Copied[] = [];
  const outputs: Copied[] = [];
  const views = arrange(setup, ({ shape, buffer }, name) => {
    const copy = workspace.frames(shape.layout, 1);
    const rows = copy.rows(0);
    const check = (): void => {
      const fault = shape.faultIn(rows);
      if (fault) throw new BlockError(`on its output "${name}", ${fault}`);
    };
    (findPort(definition.inputs, name) ? inputs : outputs).push({
      batch: buffer.pointer,
      copy: copy.pointer,
      check,
    });
    return shape.view(rows);
  });
  const frame = Object.freeze(Object.defineProperty(views, "index", { get: () => index }));

  let index = 0;
  let random: Random | undefined;
  const work = definition.create?.(settings, {
    shapes,
    ideal,
    isRead,
    get random() {
      if (!random) {
        random = new Random(workspace, stream("random"));
        random.seek(index);
      }
      return random;
    },
  }) as (frame: object) => unknown;

  return ({ first, count }) => {
    try {
      for (let slot = 0; slot < count; slot++) {
        index = first + slot;
        random?.seek(index);
        for (const { batch, copy } of inputs) kernels.copyFrame(batch, slot, copy, 0);
        for (const { copy } of outputs) kernels.clearFrame(copy, 0);
        const result = work(frame);
        if (result instanceof Promise) {
          result.catch(() => {});
          throw new BlockError("its work returned a promise; it must finish each frame before it returns");
        }
        for (const { batch, copy, check } of outputs) {
          check();
          kernels.copyFrame(copy, 0, batch, slot);
        }
      }
    } catch (error) {
      throw blame(setup, `on frame ${index}`, error);
    }
  };
}

function blame({ id, definition }: StageSetup, when: string, cause: unknown): Error {
  if (cause instanceof InputError) return cause;
  const stack = cause instanceof Error && !(cause instanceof BlockError) ? (cause.stack ?? "") : "";
  const [, origin] = /^\s+at .*?([^/\\]+:\d+):\d+\)?$/m.exec(stack) ?? [];
  const message = `block "${id}" (${definition.type}) failed ${when}: ${messageOf(cause)}`;
  return new BlockError(origin ? `${message} (${origin})` : message, { cause });
}
