import { Matrix } from "../field/matrix.js";
import { firstRepeat, range, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { Code } from "./code.js";
import type { NetworkCode } from "./network-code.js";
import { Pattern } from "./pattern.js";

/** Σ a_i·(code i's word of message i), where the messages stand end to end. */
export class NetworkWord {
  constructor(
    readonly network: NetworkCode,
    readonly codes: readonly Code[],
  ) {
    if (
      codes.length !== network.coefficients.length ||
      codes.some(({ m, n }) => m !== network.m || n !== codes[0].n)
    ) {
      throw new SettingError(
        "codes",
        `the ${network} adds ${network.coefficients.length} words of one length; give that many codes over its field`,
      );
    }
  }

  generator(): Matrix {
    const { network, codes } = this;
    const generator = new Matrix(network.field, sum(codes.map(({ k }) => k)), codes[0].n);
    let row = 0;
    for (const [i, code] of codes.entries()) {
      for (let own = 0; own < code.k; own++) {
        generator.row(row++).set(
          code
            .generator()
            .row(own)
            .map((entry) => network.field.multiply(entry, network.coefficients[i])),
        );
      }
    }
    return generator;
  }

  toString(): string {
    return `the word of a ${this.network}`;
  }
}

/** What one link carries of a message: a code's word of its start, a relay's word of a pattern, or a combination. */
export type CarriedWord = Code | Pattern | NetworkWord;

export const CARRIED_WORD_CLASSES = [Code, Pattern, NetworkWord];

export function sizeOf(word: CarriedWord): { m: number; n: number; k: number } {
  if (word instanceof Pattern) return { m: word.relay.m, n: word.relay.n, k: word.source.k };
  return word instanceof Code
    ? word
    : { m: word.network.m, n: word.codes[0].n, k: sum(word.codes.map(({ k }) => k)) };
}

/**
 * Where each link's message symbols lie in the joint message. `owners` numbers the messages that each link carries,
 * from 1; without it, every link carries the start of one message.
 */
export function messageLayout(
  words: readonly CarriedWord[],
  owners?: readonly (number | readonly number[])[],
): { length: number; positions: number[][] } {
  if (!owners) {
    const positions = words.map((word) => range(0, sizeOf(word).k));
    return { length: Math.max(...positions.map(({ length }) => length)), positions };
  }
  if (owners.length !== words.length)
    throw new SettingError(
      "messages",
      `there are ${owners.length} entries for ${words.length} links; give one for each`,
    );
  const shares = words.map((word, i) => {
    const [sizes, own] = [
      word instanceof NetworkWord ? word.codes.map(({ k }) => k) : [sizeOf(word).k],
      [owners[i]].flat(),
    ];
    if (own.length !== sizes.length || firstRepeat(own))
      throw new SettingError(
        `messages/${i}`,
        `link ${i + 1} carries ${sizes.length === 1 ? "one message" : `${sizes.length} different messages`}; give that many numbers`,
      );
    return own.map((owner, j) => ({ owner, k: sizes[j] }));
  });
  const all = shares.flat();
  const lengths = range(1, new Set(all.map(({ owner }) => owner)).size + 1).map((number) =>
    Math.max(0, ...all.filter(({ owner }) => owner === number).map(({ k }) => k)),
  );
  if (lengths.includes(0))
    throw new SettingError(
      "messages",
      `no link carries message ${lengths.indexOf(0) + 1}; number the messages 1, 2, ... without gaps`,
    );
  const startOf = (owner: number): number => sum(lengths.slice(0, owner - 1));
  return {
    length: sum(lengths),
    positions: shares.map((own) => own.flatMap(({ owner, k }) => range(startOf(owner), startOf(owner) + k))),
  };
}

export function generatorOf(word: CarriedWord): Matrix {
  if (!(word instanceof Pattern)) return word.generator();
  const { source, relay, indices } = word;
  const generator = new Matrix(relay.alphabet, source.k, relay.n);
  for (const [i, index] of indices.entries()) generator.row(index).set(relay.generator().row(i));
  return generator;
}
