import { lazy } from "../lazy.js";
import { copy, gather } from "../memory/word-moves.js";
import { type BatchWork, type FrameBuffer, inSequence, type Workspace } from "../memory/workspace.js";
import { range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { ITERATIVE_FRAMES, type LlrDecoding, SoftInputCode } from "./soft-input-code.js";
import { type ParityChecks, sparseEncoder } from "./sparse-encoder.js";
import type { XorCircuit } from "./xor-circuit.js";

export interface BeliefPropagation {
  readonly iterations?: number;
  /** Chooses normalised min-sum, with this factor, over sum-product. */
  readonly minSumScale?: number;
  /** By default flooding. The layers are the checks, in order. */
  readonly schedule?: "flooding" | "layered";
}

export type MessageColumns = "first" | "last";

/** The null space of H, of any rank. The message takes the first or the last columns, as far as H allows. */
export class Ldpc extends SoftInputCode {
  readonly n: number;
  readonly k: number;
  /** Nothing is guaranteed. */
  readonly distance = 1;
  override readonly framesAtOnce = ITERATIVE_FRAMES;
  override readonly softOutputs = ["extrinsic", "messageExtrinsic", "iterations"] as const;
  override readonly systematicForm: () => { readonly messagePositions: readonly number[] };
  readonly #circuit: XorCircuit;

  constructor(
    readonly matrix: ParityChecks,
    readonly decoding: BeliefPropagation = {},
    messageColumns: MessageColumns = "last",
  ) {
    super();
    const { n } = matrix;
    const columns = range(0, n);
    const { messagePositions, circuit } = sparseEncoder(
      matrix,
      messageColumns === "last" ? columns : columns.reverse(),
    );
    this.systematicForm = () => ({ messagePositions });
    this.#circuit = circuit;
    this.n = n;
    this.k = messagePositions.length;
    if (this.k === 0 || this.k === n)
      throw new SettingError(
        "alist",
        `H has rank ${n - this.k}, which leaves no code; use a matrix of rank 1 to ${n - 1}`,
      );
  }

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    return this.#circuit.applier(messages, codewords);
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

  readonly #edges = lazy(() => {
    const checks = this.matrix.checks.filter(({ length }) => length > 0);
    let end = 0;
    return {
      ends: Int32Array.from(checks, ({ length }) => (end += length)),
      bits: Int32Array.from(checks.flat()),
      layerEnds: layerEndsOf(checks, this.decoding.schedule === "layered"),
    };
  });

  #beliefPropagation(workspace: Workspace): number {
    const [{ iterations = 50, minSumScale = 0, schedule }, { ends, bits, layerEnds }] = [
      this.decoding,
      this.#edges(),
    ];
    return workspace.shared(this, () =>
      workspace.kernels.newBeliefPropagation(
        this.n,
        ends.length,
        workspace.integers(ends),
        workspace.integers(bits),
        workspace.integers(layerEnds),
        iterations,
        minSumScale,
        schedule === "layered",
      ),
    );
  }

  override toString(): string {
    return `LDPC(${this.n},${this.k})`;
  }
}

/** As in kernels/ldpc.ts. */
const LAYER_EDGES = 256;

/** Cuts the checks into runs that can be worked together: in a layered schedule, those that share no bit. */
function layerEndsOf(checks: ParityChecks["checks"], isLayered: boolean): number[] {
  const ends: number[] = [];
  let [seen, edges] = [new Set<number>(), 0];
  for (const [check, bits] of checks.entries()) {
    if (edges > 0 && (edges + bits.length > LAYER_EDGES || (isLayered && bits.some((bit) => seen.has(bit))))) {
      ends.push(check);
      [seen, edges] = [new Set(), 0];
    }
    for (const bit of bits) seen.add(bit);
    edges += bits.length;
  }
  return [...ends, checks.length];
}
