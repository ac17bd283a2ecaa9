import { type BatchWork, type FrameBuffer, inSequence } from "../../math/memory/workspace.js";
// What choose and pick share: any kind of port, and one shape for whichever input is taken.
import type { Kind, Shape } from "../../runtime/block/shapes.js";
import { FadeShape, NumberShape, ReceivedShape, shape } from "../toolkit.js";

export const ANY_KIND = [
  "bits",
  "symbols",
  "signal",
  "received",
  "metrics",
  "llrs",
  "flag",
  "number",
  "fade",
  "errors",
] as const satisfies readonly Kind[];

/** The shape of a frame that may come from any of these. Receptions are scaled to the least N0 among them. */
export function chosenShape<S extends Shape>(shapes: readonly S[]): S {
  const [first] = shapes;
  const isOfKind = shapes.every(({ kind }) => kind === first.kind);
  if (first instanceof NumberShape) return shape.number() as Shape as S;
  if (first instanceof FadeShape && !shapes.every((each) => JSON.stringify(each) === JSON.stringify(first)))
    return new FadeShape(first.receivers, first.senders, first.uses) as Shape as S;
  if (!(first instanceof ReceivedShape) || !isOfKind) return first;
  const all = shapes as readonly Shape[] as readonly ReceivedShape[];
  const n0 = Math.min(...all.map((each) => each.n0));
  return new ReceivedShape(first.signal, first.antennas, n0, first.snrPer).held(
    all.every((each) => each.isQuasiStatic),
  ) as Shape as S;
}

/** Copies each frame from the input that `indexAt` names for its slot, counting from 0. */
export function chooser(
  inputs: readonly FrameBuffer[],
  shapes: readonly Shape[],
  output: FrameBuffer,
  indexAt: (slot: number, first: number) => number,
): BatchWork {
  const { workspace } = output;
  const { kernels } = workspace;
  const least = Math.min(...shapes.map((each) => (each instanceof ReceivedShape ? each.n0 : 0)));
  const steps: BatchWork[] = [];
  const pointers = inputs.map((input, i) => {
    const own = shapes[i];
    if (!(own instanceof ReceivedShape) || own.n0 === least) return input.pointer;
    const { pointer } = workspace.frames(own.layout);
    steps.push(({ count }) =>
      kernels.scaleRows(
        input.pointer,
        0,
        pointer,
        0,
        own.layout.rows / 2,
        Math.sqrt(Math.max(least, 1e-12) / own.n0),
        false,
        count,
      ),
    );
    return pointer;
  });
  return inSequence(...steps, ({ first, count }) => {
    for (let slot = 0; slot < count; slot++)
      kernels.copyFrame(pointers[indexAt(slot, first)], slot, output.pointer, slot);
  });
}
