import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import { Random } from "../../math/random/random-stream.js";
import type { BlockDefinition, KernelContext } from "../block/definition.js";
import { findPort, groupByPort, type Ports, ungroup } from "../block/port.js";
import type { Values } from "../block/settings.js";
import type { Shape } from "../block/shapes.js";
import { BlockError, blame } from "./block-error.js";
import { Monitor } from "./services.js";

/** The addresses of a port's batch and of its one-frame copy. */
interface Copied {
  readonly batch: number;
  readonly copy: number;
  check(): void;
}

/** Runs a block's `create` on a copy of each frame, so that it can harm neither its inputs nor the kernels after it. */
export function frameByFrame(
  definition: BlockDefinition,
  settings: Values,
  context: KernelContext<Ports>,
): BatchWork {
  const { id, workspace, shapes, buffers, isRead, stream, inject } = context;
  const { kernels } = workspace;
  const ports = { ...definition.inputs, ...definition.outputs };
  const bufferOf = ungroup<FrameBuffer>(ports, buffers);
  const [inputs, outputs]: Copied[][] = [[], []];
  const views = [...ungroup<Shape>(ports, shapes)].map(([name, shape]): [string, unknown] => {
    const copy = workspace.frames(shape.layout, 1);
    const rows = copy.rows(0);
    const isInput = findPort(definition.inputs, name) !== undefined;
    const check = (): void => {
      const fault = shape.faultIn(rows);
      if (fault) throw new BlockError(`on its output "${name}", ${fault}`);
    };
    const batch = (bufferOf.get(name) as FrameBuffer).pointer;
    (isInput ? inputs : outputs).push({ batch, copy: copy.pointer, check: isRead(name) ? check : () => {} });
    return [name, shape.view(rows)];
  });
  const { onAssignment } = inject(Monitor);
  const members = groupByPort(ports, views);
  const frame = Object.freeze(
    Object.defineProperty(
      onAssignment ? watched(members, (member) => onAssignment(id, member)) : members,
      "index",
      { get: () => index },
    ),
  );

  let index = 0;
  let random: Random | undefined;
  const work = definition.create?.(settings, {
    id,
    shapes,
    isRead,
    inject,
    get impairments() {
      return context.impairments;
    },
    get ideal() {
      return context.ideal;
    },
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
      throw blame(id, definition.type, `on frame ${index}`, error);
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
