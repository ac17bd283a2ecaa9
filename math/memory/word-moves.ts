import { range } from "../sequences.js";
import type { BatchWork, FrameBuffer } from "./workspace.js";

/** The same bits in symbols of another size, padded with zeros or cut to the output's length. */
export function regroup(input: FrameBuffer, output: FrameBuffer): BatchWork {
  const { workspace } = input;
  const bits = Math.max(...[input, output].map(({ layout }) => layout.m * layout.pitch));
  const packed = workspace.packedBits(bits);
  return ({ count }) => workspace.kernels.regroup(input.pointer, output.pointer, packed, count);
}

const VECTOR = 8;

/** output[to[i]] = input[from[i]], counting from 0. Other output positions keep what they hold. */
export function gather(
  input: FrameBuffer,
  from: readonly number[],
  output: FrameBuffer,
  to: readonly number[] = range(0, from.length),
): BatchWork {
  const { workspace } = input;
  // The kernel moves 16 bits at a time.
  const isWide = input.layout.element !== Uint16Array;
  const [sources, targets] = [from, to].map((indices) =>
    isWide ? indices.flatMap((i) => [2 * i, 2 * i + 1]) : indices,
  );
  const [vectors, singles]: number[][] = [[], []];
  for (let start = 0, end = 1; start < sources.length; start = end++) {
    while (sources[end] === sources[end - 1] + 1 && targets[end] === targets[end - 1] + 1) end++;
    // A run's last vector may overlap the one before.
    if (end - start < VECTOR) singles.push(...range(start, end));
    else for (let i = start; i < end; i += VECTOR) vectors.push(Math.min(i, end - VECTOR));
  }
  const moves = vectors.concat(singles);
  const [reads, writes] = [sources, targets].map((indices) => workspace.integers(moves.map((i) => indices[i])));
  return ({ count }) =>
    workspace.kernels.gather(input.pointer, reads, output.pointer, writes, vectors.length, moves.length, count);
}

/** For frames of any kind. */
export function copy(input: FrameBuffer, output: FrameBuffer): BatchWork {
  return ({ count }) => input.workspace.kernels.copyFrames(input.pointer, output.pointer, count);
}

/** Writes one word into every frame of a buffer, once and for all. */
export function fill(buffer: FrameBuffer, word: ArrayLike<number>): void {
  for (let slot = 0; slot < buffer.capacity; slot++) buffer.rows(slot)[0].set(word);
}
