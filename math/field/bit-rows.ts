import type { Workspace } from "../memory/workspace.js";

/** The bytes of a packed row, as kernels/bit-rows.ts needs them. */
export const rowBytes = (bits: number): number => 32 * Math.ceil(bits / 256);

/** Packs rows, each given by where its ones are. */
export function packRows(ones: readonly (readonly number[])[], stride: number): Uint8Array {
  const bytes = new Uint8Array(ones.length * stride);
  for (const [i, row] of ones.entries())
    for (const bit of row) bytes[i * stride + (bit >> 3)] |= 1 << (bit & 7);
  return bytes;
}

/** Copies packed rows into a workspace; `bytes` is a view of the copy. */
export function loadRows(
  workspace: Workspace,
  packed: Uint8Array,
  stride: number,
): { rows: number; bytes: Uint8Array } {
  const address = workspace.kernels.allocate(packed.length);
  const bytes = new Uint8Array(workspace.memory, address, packed.length);
  bytes.set(packed);
  return { rows: workspace.kernels.newBitRows(address, packed.length / stride, stride), bytes };
}
