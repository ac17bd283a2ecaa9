import type { Code } from "../codes/code.js";
import type { Matrix } from "../field/matrix.js";
import type { Random } from "../random/random-stream.js";
import { binomial, range } from "../sequences.js";

const weightOf = (word: Uint16Array): number => word.reduce((weight, symbol) => weight + Math.sign(symbol), 0);

/**
 * An upper bound on the minimum distance, by information sets (Lee and Brickell): reduce the generator on
 * random columns, then try each row, and the lightest combination of each two.
 */
export function lightestWeightFound(generator: Matrix, random: Random, tries: number): number {
  const { field, columns } = generator;
  const cancelled = new Uint32Array(field.size);
  let lightest = Infinity;
  for (let attempt = 0; attempt < tries; attempt++) {
    const { matrix } = generator.reduced(random.shuffled(range(0, columns)));
    const rows = range(0, matrix.rows).map((i) => matrix.row(i));
    for (const [i, a] of rows.entries()) {
      lightest = Math.min(lightest, weightOf(a));
      for (const b of rows.slice(0, i)) {
        // a + λ·b vanishes where a/b = λ.
        let [support, most] = [0, 0];
        cancelled.fill(0);
        for (let j = 0; j < columns; j++) {
          if (a[j] || b[j]) support++;
          if (a[j] && b[j]) most = Math.max(most, ++cancelled[field.divide(a[j], b[j])]);
        }
        lightest = Math.min(lightest, support - most);
      }
    }
  }
  return lightest;
}

/** The words that `lightMessages` visits. */
export function lightMessagesCost({ k, alphabet }: Code, weight: number): number {
  return binomial(k, Math.min(k, weight)) * alphabet.period ** (Math.min(k, weight) - 1);
}

/** One multiple of every message of a systematic code whose word weighs no more than `weight`. */
export function lightMessages(code: Code, weight: number): Uint16Array[] {
  const [generator, field] = [code.generator(), code.alphabet];
  const message = new Uint16Array(code.k);
  const words = range(0, weight + 1).map(() => new Uint16Array(code.n));
  const found: Uint16Array[] = [];
  const extend = (used: number, first: number): void => {
    const [before, word] = [words[used], words[used + 1]];
    for (let i = first; i < code.k; message[i++] = 0) {
      const row = generator.row(i);
      for (message[i] = 1; message[i] <= (used === 0 ? 1 : field.period); message[i]++) {
        for (let j = 0; j < code.n; j++) word[j] = before[j] ^ field.multiply(message[i], row[j]);
        if (weightOf(word) <= weight) found.push(message.slice());
        if (used + 1 < weight) extend(used + 1, i + 1);
        if (message[i] === field.period) break;
      }
    }
  };
  extend(0, 0);
  return found;
}
