// Encoding from a sparse H (Richardson and Urbanke, "Efficient encoding of low-density parity-check codes"). Most parity
// bits follow one by one from checks in which all else is known. The few checks left over give the rest, the gap.
import { loadRows, packRows, rowBytes } from "../field/bit-rows.js";
import { Workspace } from "../memory/workspace.js";
import { complement, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type Signal, XorCircuit, ZERO } from "./xor-circuit.js";

/** A sparse parity-check matrix: the bits in each check, counting from 0. */
export interface ParityChecks {
  readonly n: number;
  readonly checks: readonly (readonly number[])[];
}

/** Up to this many entries, all of H can be reduced as a dense matrix. */
export const DENSE_ENTRIES = 2 ** 28;
const MOST_GAP_ENTRIES = 2 ** 30;

interface Solution {
  /** Each of these checks gives its bit, in this order. */
  readonly steps: readonly { readonly check: number; readonly bit: number }[];
  readonly leftOver: readonly number[];
  /** Each gap bit is a sum of the leftover checks' values with the gap at zero; `sum` says which. */
  readonly gap: readonly { readonly bit: number; readonly sum: Int32Array }[];
}

/** The parity takes the first independent columns in the order `preferred`; in a very large H, nearly the first. */
export function sparseEncoder(
  matrix: ParityChecks,
  preferred: readonly number[],
): { messagePositions: number[]; circuit: XorCircuit } {
  const { n, checks } = matrix;
  const parityOf = ({ steps, gap }: Solution): number[] => [...steps, ...gap].map(({ bit }) => bit);
  let solution = solve(matrix, preferred, checks.length);
  const earliest = new Set(preferred.slice(0, parityOf(solution).length));
  if (checks.length * n <= DENSE_ENTRIES && !parityOf(solution).every((bit) => earliest.has(bit))) {
    const pivots = densePivots(matrix, preferred);
    solution = solve(matrix, pivots, pivots.length);
  }
  const { steps, leftOver, gap } = solution;
  const messagePositions = complement(parityOf(solution), n);
  const circuit = new XorCircuit(messagePositions.length, (gates, message) => {
    const word = new Array<Signal>(n).fill(ZERO);
    for (const [i, position] of messagePositions.entries()) word[position] = message[i];
    const checkSum = (check: number): Signal => gates.sum(checks[check].map((bit) => word[bit]));
    const substitute = (): void => {
      for (const { check, bit } of steps) {
        word[bit] = ZERO;
        word[bit] = checkSum(check);
      }
    };
    substitute();
    const values = gates.product(leftOver.map(checkSum), gap.length, (i, j) => (gap[j].sum[i >> 5] >>> i) & 1);
    for (const [j, { bit }] of gap.entries()) word[bit] = values[j];
    substitute();
    return word;
  });
  return { messagePositions, circuit };
}

function densePivots({ n, checks }: ParityChecks, preferred: readonly number[]): number[] {
  const [workspace, stride] = [new Workspace(), rowBytes(n)];
  const { rows } = loadRows(workspace, packRows(checks, stride), stride);
  workspace.kernels.reduceBitRows(rows, workspace.integers(preferred), n);
  return checks.map((_, row) => workspace.kernels.pivotOf(rows, row)).filter((column) => column >= 0);
}

function solve(matrix: ParityChecks, preferred: readonly number[], unknowns: number): Solution {
  const steps = triangulate(matrix, preferred.slice(0, unknowns));
  const leftOver = complement(
    steps.map(({ check }) => check),
    matrix.checks.length,
  );
  const given = new Set(steps.map(({ bit }) => bit));
  const candidates = preferred.filter((bit) => !given.has(bit));
  return { steps, leftOver, gap: gapOf(matrix, steps, leftOver, candidates) };
}

/** Peels checks that have one unknown bit. Where none has, one with the fewest takes another bit for known. */
function triangulate({ n, checks }: ParityChecks, unknowns: readonly number[]): Solution["steps"] {
  const [isUnknown, checksOn] = [new Uint8Array(n), range(0, n).map((): number[] => [])];
  for (const bit of unknowns) isUnknown[bit] = 1;
  const open = checks.map((bits, check) => {
    const own = bits.filter((bit) => isUnknown[bit]);
    for (const bit of own) checksOn[bit].push(check);
    return own.length;
  });
  const byOpen = range(0, open.reduce((a, b) => Math.max(a, b), 0) + 1).map((): number[] => []);
  for (const [check, count] of open.entries()) byOpen[count].push(check);
  const steps: { check: number; bit: number }[] = [];
  for (let count = 1; count < byOpen.length; ) {
    const check = byOpen[count].pop();
    if (check === undefined) count++;
    if (check === undefined || open[check] !== count) continue;
    const bit = checks[check]
      .filter((each) => isUnknown[each])
      .reduce((best, each) => (checksOn[each].length > checksOn[best].length ? each : best));
    if (count === 1) steps.push({ check, bit });
    isUnknown[bit] = 0;
    for (const other of checksOn[bit]) byOpen[--open[other]].push(other);
    count = 1;
  }
  return steps;
}

/** Gauss-Jordan elimination on the leftover checks, once the steps' bits are substituted in them. */
function gapOf(
  { n, checks }: ParityChecks,
  steps: Solution["steps"],
  leftOver: readonly number[],
  candidates: readonly number[],
): Solution["gap"] {
  if (leftOver.length * n > MOST_GAP_ENTRIES)
    throw new SettingError(
      "matrix",
      `${leftOver.length} of its checks cannot be solved one by one, which is too many to encode; use a shorter or sparser code`,
    );
  const words = Math.ceil(leftOver.length / 32);
  const table = new Int32Array(n * words);
  const columnOf = (bit: number): Int32Array => table.subarray(bit * words, (bit + 1) * words);
  const rest = leftOver.map((check, i) => {
    const unit = new Int32Array(words).fill(1 << i, i >> 5, (i >> 5) + 1);
    for (const bit of checks[check]) columnOf(bit)[i >> 5] ^= 1 << i;
    return unit;
  });
  for (const { check, bit } of steps.toReversed())
    for (const other of checks[check]) if (other !== bit) addTo(columnOf(other), columnOf(bit));

  const gap: { bit: number; sum: Int32Array }[] = [];
  for (const bit of candidates) {
    const column = columnOf(bit);
    const found = rest.findIndex((sum) => dot(sum, column));
    if (found < 0) continue;
    const [pivot] = rest.splice(found, 1);
    for (const sum of [...rest.slice(found), ...gap.map((each) => each.sum)])
      if (dot(sum, column)) addTo(sum, pivot);
    gap.push({ bit, sum: pivot });
  }
  return gap;
}

function addTo(target: Int32Array, term: Int32Array): void {
  for (let i = 0; i < term.length; i++) target[i] ^= term[i];
}

/** The inner product over GF(2). */
function dot(a: Int32Array, b: Int32Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total ^= a[i] & b[i];
  for (let shift = 16; shift > 0; shift >>= 1) total ^= total >>> shift;
  return total & 1;
}
