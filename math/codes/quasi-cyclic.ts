import { range } from "../sequences.js";

/** A Z×Z identity, shifted to the right, in one column of a base matrix. */
export interface Circulant {
  readonly column: number;
  readonly shift: number;
}

/** The checks of a quasi-cyclic H, given the circulants in each row of its base matrix. */
export function lift(rows: readonly (readonly Circulant[])[], z: number): number[][] {
  return rows.flatMap((row) =>
    range(0, z).map((i) => row.map(({ column, shift }) => column * z + ((i + shift) % z))),
  );
}
