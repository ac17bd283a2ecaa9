import type { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import type { FrameBuffer } from "../memory/workspace.js";
import { type BatchWork, inSequence, type Workspace } from "../memory/workspace.js";
import { SettingError } from "../setting-error.js";
import { Code, type DecoderBuffers } from "./code.js";

/** The checks Σ_j c_j·multipliers[j]·locators[j]^i = 0, for i = 0..count − 1. */
export interface AlternantChecks {
  readonly locators: readonly number[];
  readonly multipliers: readonly number[];
  readonly count: number;
}

const MATRIX_ENTRY_LIMIT = 2 ** 24;

/** Refuses a code whose matrices would not fit in memory. */
export function requireMatrixFits(rows: number, n: number): void {
  if (rows * n <= MATRIX_ENTRY_LIMIT) return;
  throw new SettingError(
    "n",
    `this code needs a ${rows}×${n} matrix, above the limit of ${MATRIX_ENTRY_LIMIT} entries; use a shorter code`,
  );
}

/**
 * What RS, GRS and Goppa codes share: one strict bounded-distance decoder. It returns the one codeword with
 * 2·errors + erasures < distance, or raises `failed` and reads the message from the word as received.
 */
export abstract class AlternantCode extends Code {
  /** The field of the locators. */
  abstract readonly field: GaloisField;

  protected abstract checks(): AlternantChecks;

  override decoder({ received, erasures, messages, failed }: DecoderBuffers): BatchWork {
    const { workspace } = received;
    const decoder = this.#loadDecoder(workspace);
    const corrected = workspace.words(this.m, this.n);
    const correct: BatchWork = ({ count }) =>
      workspace.kernels.decodeAlternant(
        decoder,
        received.pointer,
        erasures?.pointer ?? 0,
        corrected.pointer,
        failed.pointer,
        count,
      );
    return inSequence(correct, this.messageReader(corrected, messages));
  }

  /** Generalized minimum distance decoding, from label metrics. */
  gmdDecoder(metrics: FrameBuffer, messages: FrameBuffer, failed: FrameBuffer): BatchWork {
    const { workspace } = metrics;
    const gmd = workspace.kernels.newGmdDecoder(this.#loadDecoder(workspace), metrics.layout.rows);
    const corrected = workspace.words(this.m, this.n);
    const correct: BatchWork = ({ count }) =>
      workspace.kernels.decodeGmd(gmd, metrics.pointer, corrected.pointer, failed.pointer, count);
    return inSequence(correct, this.messageReader(corrected, messages));
  }

  readonly #matrices = lazy(() => {
    const { field, n } = this;
    const { locators, multipliers, count } = this.checks();
    const powers = new Matrix(field, count + 1, n, (i, j) => field.power(locators[j], i));
    const syndromes = new Matrix(field, n, count, (j, i) => field.multiply(multipliers[j], powers.at(i, j)));
    return { locators, multipliers, powers, syndromes };
  });

  #loadDecoder(workspace: Workspace): number {
    const { locators, multipliers, powers, syndromes } = this.#matrices();
    return workspace.shared(this, () =>
      workspace.kernels.newAlternantDecoder(
        this.field.load(workspace),
        this.n,
        syndromes.columns,
        workspace.symbols(locators),
        workspace.symbols(multipliers),
        syndromes.load(workspace, this.m),
        powers.load(workspace),
      ),
    );
  }
}
