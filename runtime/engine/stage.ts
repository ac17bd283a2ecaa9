import type { FrameBuffer } from "../../math/memory/frame-buffer.js";
import { type BatchWork, isOutOfMemory, type Workspace } from "../../math/memory/workspace.js";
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

export const OUT_OF_MEMORY =
  "the graph needs more than the 2 GiB of working memory that a thread has; use shorter frames, smaller labels or fewer soft decoders";

/** A port of a built block. */
export interface Terminal {
  readonly shape: Shape;
  readonly buffer: FrameBuffer;
  readonly isRead: boolean;
}

/** Is told what blocks do. */
export interface Monitor {
  onRandom?(blockId: string): void;
  /** The block has asked whether this is the noiseless reference run. */
  onIdealRead?(blockId: string): void;
  /** The block has assigned to a member of its frame, such as "out.n0", which changes nothing. */
  onAssignment?(blockId: string, member: string): void;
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
  readonly monitor?: Monitor;
}

/** Builds one block's work on a batch. */
export function createStage(setup: StageSetup): BatchWork {
  const { id, definition, settings, terminals, workspace, seed, ideal, monitor } = setup;
  const context = {
    workspace,
    get ideal() {
      monitor?.onIdealRead?.(id);
      return ideal;
    },
    shapes: arrange(setup, ({ shape }) => shape),
    buffers: arrange(setup, ({ buffer }) => buffer),
    isRead: (output: string) => terminals.get(output)?.isRead ?? false,
    stream: (name: string) => {
      monitor?.onRandom?.(id);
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
function frameByFrame(setup: StageSetup, context: KernelContext<Ports>): BatchWork {
  const { id, definition, settings, workspace, monitor } = setup;
  const { shapes, isRead, stream } = context;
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
    if (findPort(definition.inputs, name)) inputs.push({ batch: buffer.pointer, copy: copy.pointer, check });
    else outputs.push({ batch: buffer.pointer, copy: copy.pointer, check: isRead(name) ? check : () => {} });
    return shape.view(rows);
  });
  const { onAssignment } = monitor ?? {};
  const members = onAssignment ? watched(views, (member) => onAssignment(id, member)) : views;
  const frame = Object.freeze(Object.defineProperty(members, "index", { get: () => index }));

  let index = 0;
  let random: Random | undefined;
  const work = definition.create?.(settings, {
    shapes,
    get ideal() {
      return context.ideal;
    },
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

/** A copy of a frame's arrangement of arrays, which reports assignments to anything but the arrays' elements. */
function watched(views: object, report: (member: string) => void, path = ""): object {
  if (ArrayBuffer.isView(views)) return views;
  const copy = Array.isArray(views) ? [] : {};
  for (const [key, member] of Object.entries(views)) {
    const name = Array.isArray(views) ? `${path}[${key}]` : `${path}.${key}`;
    const value = typeof member === "object" ? watched(member, report, name) : member;
    Object.defineProperty(copy, key, { enumerable: true, get: () => value, set: () => report(name.slice(1)) });
  }
  return copy;
}

function blame({ id, definition }: StageSetup, when: string, cause: unknown): Error {
  if (cause instanceof InputError) return cause;
  if (isOutOfMemory(cause)) return new InputError([{ subject: id, message: OUT_OF_MEMORY }]);
  const stack = cause instanceof Error && !(cause instanceof BlockError) ? (cause.stack ?? "") : "";
  const [, origin] = /^\s+at .*?([^/\\]+:\d+):\d+\)?$/m.exec(stack) ?? [];
  const message = `block "${id}" (${definition.type}) failed ${when}: ${messageOf(cause)}`;
  return new BlockError(origin ? `${message} (${origin})` : message, { cause });
}
