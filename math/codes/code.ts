import type { GaloisField } from "../field/galois-field.js";
import { Matrix } from "../field/matrix.js";
import { lazy } from "../lazy.js";
import type { FrameBuffer } from "../memory/workspace.js";
import { type BatchWork, Workspace } from "../memory/workspace.js";

export interface DecoderBuffers {
  readonly received: FrameBuffer;
  /** Non-zero where a symbol is erased. */
  readonly erasures?: FrameBuffer;
  /** The chance that a received bit is wrong, where that is known. */
  readonly crossoverProbability?: number;
  readonly messages: FrameBuffer;
  readonly failed: FrameBuffer;
  /** For an iterative decoder, where wanted: the rounds that it took. */
  readonly iterations?: FrameBuffer;
}

export interface Decoded {
  readonly message: Uint16Array;
  readonly failed: boolean;
}

const ONE_FRAME = { first: 0, count: 1 };

/** A linear block code of length n and dimension k whose symbols have m bits. */
export abstract class Code {
  abstract readonly n: number;
  abstract readonly k: number;
  /** The minimum distance that the construction guarantees. */
  abstract readonly distance: number;

  /** The field of the code's symbols. */
  abstract readonly alphabet: GaloisField;
  /** Its kernels are fastest on batches of at least this many frames. */
  readonly framesAtOnce: number = 1;
  /** Where a codeword holds the message, if it does. */
  readonly systematicForm?: () => { readonly messagePositions: readonly number[] };

  abstract encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork;
  abstract decoder(buffers: DecoderBuffers): BatchWork;

  /** Reads the message from a word without decoding it. */
  abstract messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork;

  /** Row i is the codeword of the i-th unit message. */
  readonly generator: () => Matrix = lazy(() => {
    const generator = new Matrix(this.alphabet, this.k, this.n);
    for (let i = 0; i < this.k; i++)
      generator.row(i).set(this.encode(new Uint16Array(this.k).fill(1, i, i + 1)));
    return generator;
  });

  get m(): number {
    return this.alphabet.m;
  }

  /** The number of errors that the hard decoder corrects. */
  get t(): number {
    return Math.floor((this.distance - 1) / 2);
  }

  get rate(): number {
    return this.k / this.n;
  }

  encode(message: ArrayLike<number>): Uint16Array {
    const { messages, word, encode } = this.#oneWord();
    this.#write(messages, message);
    encode(ONE_FRAME);
    return Uint16Array.from(word.rows(0)[0]);
  }

  /** `erasedPositions` count from 0. */
  decode(received: ArrayLike<number>, erasedPositions: readonly number[] = []): Decoded {
    const { messages, word, erasures, failed, decode } = this.#oneWord();
    this.#write(word, received);
    const mask = erasures.elements().fill(0);
    for (const position of erasedPositions) {
      if (!(position in mask) || position >= this.n)
        throw new RangeError(`${this} has no position ${position}`);
      mask[position] = 1;
    }
    decode(ONE_FRAME);
    return { message: Uint16Array.from(messages.rows(0)[0]), failed: failed.elements()[0] === 1 };
  }

  readonly #oneWord = lazy(() => {
    const workspace = new Workspace();
    const [messages, word] = [workspace.words(this.m, this.k), workspace.words(this.m, this.n)];
    const [erasures, failed] = [workspace.words(1, this.n), workspace.words(1, 1)];
    const encode = this.encoder(messages, word);
    const decode = this.decoder({ received: word, erasures, messages, failed });
    return { messages, word, erasures, failed, encode, decode };
  });

  #write(buffer: FrameBuffer, symbols: ArrayLike<number>): void {
    const { length } = buffer.layout;
    const fits = (symbol: number): boolean => symbol === (symbol & (2 ** this.m - 1));
    if (symbols.length !== length || !Array.from(symbols).every(fits)) {
      throw new RangeError(`${this} needs ${length} symbols from 0 to ${2 ** this.m - 1}`);
    }
    buffer.elements().set(symbols);
  }
}
