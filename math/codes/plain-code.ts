import { lazy } from "../lazy.js";
import { gather } from "../memory/word-moves.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { seededRandom } from "../random/random-stream.js";
import { range } from "../sequences.js";
import { Code, type DecoderBuffers } from "./code.js";

/** A linear code whose encoder and decoder are plain TypeScript, one word at a time. */
export abstract class PlainCode extends Code {
  /** Fills `word`, which starts as zeros. */
  abstract encodeWord(message: Uint16Array, word: Uint16Array): void;

  /** Fills `message`, and returns false if no codeword was found. `erasures` is not zero where a symbol is erased. */
  abstract decodeWord(word: Uint16Array, message: Uint16Array, erasures?: Uint16Array): boolean;

  override encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    this.#requireLinear();
    return this.#wordByWord(messages, codewords, (message, word) => this.encodeWord(message, word));
  }

  override decoder({ received, erasures, messages, failed }: DecoderBuffers): BatchWork {
    const [flags, masks] = [wordsOf(failed), erasures && wordsOf(erasures)];
    return this.#wordByWord(received, messages, (word, message, slot) => {
      flags[slot][0] = this.decodeWord(word, message, masks?.[slot].slice()) === false ? 1 : 0;
    });
  }

  override messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    if (!this.systematicForm)
      throw new Error(`${this} does not say where its words hold the message; give it a systematicForm`);
    return gather(words, this.systematicForm().messagePositions, messages);
  }

  override toString(): string {
    return `a (${this.n},${this.k}) code`;
  }

  /** Soft decoders and searches go by the generator matrix. A few sums of messages show most codes that have none. */
  readonly #requireLinear = lazy(() => {
    const random = seededRandom(1, "linearity");
    const encoded = (message: Uint16Array): Uint16Array => {
      const word = new Uint16Array(this.n);
      this.encodeWord(message.slice(), word);
      return word;
    };
    for (let trial = 0; trial < 16; trial++) {
      const [a, b] = [0, 1].map(() => new Uint16Array(this.k).map(() => random.integer(2 ** this.m)));
      const [first, second, ofSum] = [a, b, a.map((symbol, i) => symbol ^ b[i])].map(encoded);
      if (ofSum.some((symbol, j) => symbol !== (first[j] ^ second[j])))
        throw new RangeError(
          `${this} is not linear, since the word of a sum is not the sum of the words; write a nonlinear code as two blocks`,
        );
    }
  });

  /** The work gets a copy of its input, which other blocks read too. */
  #wordByWord(
    input: FrameBuffer,
    output: FrameBuffer,
    work: (from: Uint16Array, to: Uint16Array, slot: number) => void,
  ): BatchWork {
    const [inputs, outputs, copy] = [wordsOf(input), wordsOf(output), new Uint16Array(input.layout.length)];
    return ({ count }) => {
      for (let slot = 0; slot < count; slot++) {
        copy.set(inputs[slot]);
        work(copy, outputs[slot].fill(0), slot);
        if (outputs[slot].some((symbol) => symbol >> this.m))
          throw new RangeError(`${this} gave a symbol of more than ${this.m} bits`);
      }
    };
  }
}

function wordsOf(buffer: FrameBuffer): Uint16Array[] {
  return range(0, buffer.capacity).map((slot) => buffer.rows(slot)[0] as Uint16Array);
}
