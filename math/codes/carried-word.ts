import { Matrix } from "../field/matrix.js";
import { sum } from "../sequences.js";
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

export function generatorOf(word: CarriedWord): Matrix {
  if (!(word instanceof Pattern)) return word.generator();
  const { source, relay, indices } = word;
  const generator = new Matrix(relay.alphabet, source.k, relay.n);
  for (const [i, index] of indices.entries()) generator.row(index).set(relay.generator().row(i));
  return generator;
}
