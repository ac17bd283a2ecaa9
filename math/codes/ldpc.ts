import { loadRows, packRows, rowBytes } from "../field/bit-rows.js";
import { copy, gather } from "../memory/word-moves.js";
import type { FrameBuffer } from "../memory/workspace.js";
import { type BatchWork, inSequence, Workspace } from "../memory/workspace.js";
import { complement, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type LlrDecoding, SoftInputCode } from "./soft-input-code.js";

/** A sparse parity-check matrix: the bits in each check, counting from 0. */
export interface ParityChecks {
  readonly n: number;
  readonly checks: readonly (readonly number[])[];
}

export interface BeliefPropagation {
  readonly iterations?: number;
  /** Chooses normalised min-sum, with this factor, over sum-product. */
  readonly minSumScale?: number;
}

/** Encoding needs H reduced, which is dense. */
const MATRIX_BIT_LIMIT = 2 ** 28;

export function requireChecksFit(checks: number, n: number): void {
  if (checks * n > MATRIX_BIT_LIMIT)
    throw new SettingError(
      "n",
      `a ${checks}×${n} matrix is above the limit of 2^28 entries; use a shorter code`,
    );
}

/** The null space of H, of any rank. The message takes the columns without a pivot, normally the last. */
export class Ldpc extends SoftInputCode {
  readonly n: number;
  readonly k: number;
  /** Nothing is guaranteed. */
  readonly distance = 1;
  override readonly softOutputs = ["extrinsic", "messageExtrinsic", "iterations"] as const;
  override readonly systematicForm: () => { readonly messagePositions: readonly number[] };
  readonly #reduced: Uint8Array;
  readonly #pivots: readonly number[];

  constructor(
    readonly matrix: ParityChecks,
    readonly decoding: BeliefPropagation = {},
  ) {
    super();
    const { n, checks } = matrix;
    requireChecksFit(checks.length, n);
    const [workspace, stride] = [new Workspace(), rowBytes(n)];
    const { rows, bytes } = loadRows(workspace, packRows(checks, stride), stride);
    workspace.kernels.reduceBitRows(rows, workspace.integers(range(0, n)), n);
    const independent = range(0, checks.length).filter((row) => workspace.kernels.pivotOf(rows, row) >= 0);
    this.#pivots = independent.map((row) => workspace.kernels.pivotOf(rows, row));
    this.#reduced = new Uint8Array(independent.length * stride);
    for (const [i, row] of independent.entries())
      this.#reduced.set(bytes.subarray(row * stride, (row + 1) * stride), i * stride);

    const form = { messagePositions: complement(this.#pivots, n) };
    this.systematicForm = () => form;
    this.n = n;
    this.k = form.messagePositions.length;
    if (this.k === 0 || this.k === n)
      throw new SettingError(
        "alist",
        `H has rank ${n - this.k}, which leaves no code; use a matrix of rank 1 to ${n - 1}`,
      );
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    const { workspace } = messages;
    const stride = rowBytes(this.n);
    const [{ rows }, pivots, packed] = [
      loadRows(workspace, this.#reduced, stride),
      workspace.integers(this.#pivots),
      workspace.packedBits(8 * stride),
    ];
    return inSequence(
      gather(messages, range(0, this.k), codewords, this.systematicForm().messagePositions),
      ({ count }) => workspace.kernels.encodeLdpc(rows, pivots, codewords.pointer, packed, count),
    );
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return gather(words, this.systematicForm().messagePositions, messages);
  }

  protected override corrector(decoding: LlrDecoding): BatchWork {
    const { llrs, prior, messages, failed, messageExtrinsic, isUnscaled = false } = decoding;
    const { workspace } = llrs;
    const { kernels } = workspace;
    const [words, positions] = [workspace.words(1, this.n), this.systematicForm().messagePositions];
    const floats = (): FrameBuffer => workspace.frames(llrs.layout);
    const addTo =
      (sum: FrameBuffer, term: FrameBuffer): BatchWork =>
      ({ count }) =>
        kernels.addLlrs(term.pointer, 1, true, sum.pointer, count);
    const [ofPrior, given] = prior ? [floats(), floats()] : [undefined, llrs];
    const ofChecks = decoding.extrinsic ?? (messageExtrinsic && floats());

    const decoder = this.#beliefPropagation(workspace);
    const [rounds, extrinsic] = [decoding.iterations, ofChecks].map((buffer) => buffer?.pointer ?? 0);
    const work: BatchWork[] = [
      ...(prior && ofPrior
        ? [gather(prior, range(0, this.k), ofPrior, positions), copy(llrs, given), addTo(given, ofPrior)]
        : []),
      ({ count }) =>
        kernels.decodeLdpc(
          decoder,
          given.pointer,
          isUnscaled,
          words.pointer,
          failed.pointer,
          rounds,
          extrinsic,
          count,
        ),
      this.messageReader(words, messages),
    ];
    // To a message bit the channel's LLR is extrinsic, and to a coded bit the prior.
    if (messageExtrinsic && ofChecks) {
      const total = floats();
      work.push(copy(llrs, total), addTo(total, ofChecks), gather(total, positions, messageExtrinsic));
    }
    if (decoding.extrinsic && ofPrior) work.push(addTo(decoding.extrinsic, ofPrior));
    return inSequence(...work);
  }

  #beliefPropagation(workspace: Workspace): number {
    const { iterations = 50, minSumScale = 0 } = this.decoding;
    // Four checks of like degree make a group, and bit n pads the shorter ones.
    const sorted = this.matrix.checks.toSorted((a, b) => b.length - a.length);
    const groups = range(0, Math.ceil(sorted.length / 4)).map((group) =>
      sorted[4 * group].flatMap((_, edge) =>
        range(0, 4).map((lane) => sorted[4 * group + lane]?.[edge] ?? this.n),
      ),
    );
    let end = 0;
    const ends = workspace.integers(groups.map(({ length }) => (end += length)));
    return workspace.kernels.newBeliefPropagation(
      this.n,
      groups.length,
      ends,
      workspace.integers(groups.flat()),
      iterations,
      minSumScale,
    );
  }

  override toString(): string {
    return `LDPC(${this.n},${this.k})`;
  }
}
