import { generate, type Observable } from "rxjs";
import type { DataOfKind, Kind, ShapeOfKind } from "../block/shapes.js";
import { fail } from "../input-error.js";
import type { PortBatch } from "./block-operator.js";

/** Which frame this is. With a block's name, it fixes every random number that the block draws. */
export interface Tick {
  readonly seed: number;
  readonly index: number;
}

/** One frame of one port. It is a copy: keep it or change it freely. */
export type Frame<K extends Kind = Kind> = Tick & {
  readonly shape: ShapeOfKind[K];
  readonly data: DataOfKind<K>;
  /** Never set: it makes piping one kind into another a compile error. */
  readonly mayBe?: { readonly [Each in K]: true };
};

export interface FrameRange {
  readonly seed?: number;
  readonly first?: number;
  /** Endless if left out. */
  readonly count?: number;
}

export const DEFAULT_SEED = 1;

/** The range with its defaults filled in and checked. */
export function readRange({
  seed = DEFAULT_SEED,
  first = 0,
  count = Infinity,
}: FrameRange): Required<FrameRange> {
  for (const [name, value] of Object.entries({ seed, first, count: count === Infinity ? 0 : count })) {
    if (!Number.isSafeInteger(value) || value < 0)
      fail(undefined, `${name} cannot be ${value}; use a whole number from 0 up`);
  }
  return { seed, first, count };
}

/** The ticks that drive source blocks piped by hand. */
export function ticks(range: FrameRange = {}): Observable<Tick> {
  const { seed, first, count } = readRange(range);
  return generate({
    initialState: first,
    condition: (index) => index < first + count,
    iterate: (index) => index + 1,
    resultSelector: (index: number) => ({ seed, index }),
  });
}

/** One frame of a batch, as users get it. */
export function copyOut({ first, shape, buffer }: PortBatch, slot: number, seed: number): Frame {
  return {
    seed,
    index: first + slot,
    shape,
    data: shape.view(buffer.rows(slot).map((row) => row.slice())),
  } as Frame;
}
