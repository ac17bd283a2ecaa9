import { seededRandom } from "../random/random-stream.js";
import { range } from "../sequences.js";

/** A permutation for words of any length. */
export class Interleaver {
  /** Writes by rows of `columns` and reads by columns; with no `columns`, shuffles by the seed. */
  constructor(readonly rule: { readonly columns: number } | { readonly seed: number }) {}

  /** Output i is input order[i]. */
  order(length: number): number[] {
    const { rule } = this;
    if ("seed" in rule) return seededRandom(rule.seed, "interleaver").shuffled(range(0, length));
    return range(0, length).sort((a, b) => (a % rule.columns) - (b % rule.columns) || a - b);
  }

  toString(): string {
    return "seed" in this.rule ? "a random interleaver" : `an interleaver of ${this.rule.columns} columns`;
  }
}
