import { loadRows, packRows, rowBytes } from "../field/bit-rows.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { range, sum } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import { type CarriedWord, generatorOf } from "./carried-word.js";

export interface SoftDecoding {
  /** `positions` are those of the message that a link's word encodes. */
  readonly links: readonly {
    readonly word: CarriedWord;
    readonly positions: readonly number[];
    readonly metrics: FrameBuffer;
  }[];
  /** The most words to try in a frame. Infinity finds the ML message. */
  readonly effort: number;
  /** The most, in nats, by which the other links may outweigh the first. */
  readonly trust: number;
  readonly guesses?: FrameBuffer;
  readonly silent?: FrameBuffer;
  readonly messages: FrameBuffer;
}

/** Leaving early needs a subcode for every set of links. */
const MOST_LINKS_TABULATED = 8;

/** Searches the binary image of the code that all links form together; see kernels/ordered-search.ts. */
export function softDecoder({ links, effort, trust, guesses, silent, messages }: SoftDecoding): BatchWork {
  const { workspace } = messages;
  const { kernels } = workspace;
  const { m, length: k } = messages.layout;
  const spans = links.map(({ metrics: { layout } }) => layout.rows * Math.log2(layout.length));
  const starts = spans.map((_, i) => sum(spans.slice(0, i)));
  const generators = links.map(({ word }) => generatorOf(word));
  const linkBits = generators.map(({ columns }) => columns * m);

  // Row b lists the ones in the joint word of message bit b.
  const ones = range(0, k * m).map((bit) =>
    generators.flatMap((generator, link) => {
      const row = links[link].positions.indexOf(Math.floor(bit / m));
      const word =
        row >= 0 ? generator.row(row).map((entry) => generator.field.multiply(entry, 1 << (bit % m))) : [];
      return range(0, word.length * m)
        .filter((at) => (word[Math.floor(at / m)] >> (at % m)) & 1)
        .map((at) => starts[link] + at);
    }),
  );
  const load = (rows: readonly number[][], stride: number): number =>
    loadRows(workspace, packRows(rows, stride), stride).rows;
  const wordBytes = rowBytes(sum(spans));
  const [encoder, searched] = [0, 1].map(() => load(ones, wordBytes));
  const reader = load(
    ones.map((row, bit) => [...row, 8 * wordBytes + bit]),
    wordBytes + rowBytes(k * m),
  );

  const columnsOf = (isChosen: (link: number) => boolean): [address: number, count: number] => {
    const chosen = links.flatMap((_, link) =>
      isChosen(link) ? range(starts[link], starts[link] + linkBits[link]) : [],
    );
    return [workspace.integers(chosen), chosen.length];
  };
  if (kernels.reduceBitRows(reader, ...columnsOf(() => true)) < k * m) {
    throw new SettingError(
      "links",
      "these words do not determine the whole message; add the source's code to them",
    );
  }
  const sets = links.length <= MOST_LINKS_TABULATED ? 2 ** links.length : 1;
  const subcodes = range(0, sets).map((set) =>
    kernels.subcodeOf(searched, ...columnsOf((link) => sets > 1 && (set >> link) % 2 === 1)),
  );

  const metrics = workspace.integers(links.map((link) => link.metrics.pointer));
  const joint = kernels.newJointMetrics(links.length, metrics, workspace.integers(subcodes), sets);
  const search = kernels.newOrderedSearch(joint, effort === Infinity ? -1 : effort);
  const decoder = kernels.newSoftDecoder(search, encoder, reader, trust);
  return ({ count }) =>
    kernels.decodeSoft(decoder, guesses?.pointer ?? 0, silent?.pointer ?? 0, messages.pointer, count);
}
