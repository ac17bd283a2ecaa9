import { range, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";

export type RealMatrix = readonly (readonly number[])[];

const TOLERANCE = 1e-9;

/** A number ρ stands for the exponential model, ρ^|i − j|. Throws for a matrix that is no correlation matrix. */
export function correlationMatrix(setting: string, given: number | RealMatrix, size: number): RealMatrix {
  const indices = range(0, size);
  if (typeof given === "number") return indices.map((i) => indices.map((j) => given ** Math.abs(i - j)));
  const refuse = (why: string, row?: number): never => {
    throw new SettingError(
      row === undefined ? setting : `${setting}/${row}`,
      `this is no correlation matrix, since ${why}`,
    );
  };
  if (given.length !== size || given.some((row) => row.length !== size))
    refuse(`it is not ${size}×${size}; give a row and a column for each antenna`);
  for (const i of indices) {
    if (given[i][i] !== 1)
      refuse(
        `entry ${i + 1},${i + 1} is ${given[i][i]}; put ones on the diagonal, and a gain in "meanGain"`,
        i,
      );
    const j = indices.find((other) => Math.abs(given[i][other] - given[other][i]) > TOLERANCE);
    if (j !== undefined) refuse(`entries ${i + 1},${j + 1} and ${j + 1},${i + 1} differ; make it symmetric`, i);
  }
  if (!cholesky(given))
    refuse("it has a negative eigenvalue; weaken the correlations, or give one number ρ for ρ^|i − j|");
  return given;
}

/** The lower triangular L with L·Lᵀ = R, if R is positive semidefinite. */
function cholesky(matrix: RealMatrix): number[][] | undefined {
  const lower = matrix.map((row) => row.map(() => 0));
  for (const i of matrix.keys()) {
    for (const j of range(0, i + 1)) {
      const rest = matrix[i][j] - sum(range(0, j).map((k) => lower[i][k] * lower[j][k]));
      if (i === j ? rest < -TOLERANCE : lower[j][j] === 0 && Math.abs(rest) > Math.sqrt(TOLERANCE))
        return undefined;
      if (i === j) lower[i][j] = rest > TOLERANCE ? Math.sqrt(rest) : 0;
      else if (lower[j][j] > 0) lower[i][j] = rest / lower[j][j];
    }
  }
  return lower;
}

/** Lr ⊗ Lt, which gives H's entries, row by row, the correlation E[h_ab·h_cd*] = Rr_ac·Rt_bd. */
export function kroneckerRoot(receive: RealMatrix, transmit: RealMatrix): number[][] {
  const [outer, inner] = [receive, transmit].map((matrix) => cholesky(matrix) as number[][]);
  return outer.flatMap((row) => inner.map((innerRow) => row.flatMap((a) => innerRow.map((b) => a * b))));
}

/** The x with L·x = b, for a lower triangular L. It is 0 wherever L's diagonal is. */
export function solveLower(lower: RealMatrix, b: readonly number[]): number[] {
  const x: number[] = [];
  for (const [i, row] of lower.entries())
    x.push(row[i] > 0 ? (b[i] - sum(x.map((known, j) => row[j] * known))) / row[i] : 0);
  return x;
}
