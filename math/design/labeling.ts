import type { Constellation } from "../modem/constellation.js";
import { LabelingDiversity, type LabelingTable, tableOfLevels } from "../modem/labeling-diversity.js";
import { type Complex, reverseBits, squaredDistance } from "../modem/modem.js";
import { type Random, seededRandom } from "../random/random-stream.js";
import { combinations, range } from "../sequences.js";
import type { Search } from "./search.js";

export interface LabelingScore {
  readonly tables: readonly LabelingTable[];
  /** The least product of squared distances over the mappers, on a grid whose nearest points are 2 apart. */
  readonly leastProduct: number;
  /** The pairs of labels that have it. */
  readonly pairs: number;
}

export interface LabelingDesign {
  readonly best: LabelingScore;
  readonly own: LabelingScore;
}

const RESTARTS = 40;
/** Pairwise errors fall as the product to the power Nr; a high power keeps the search on the worst pairs. */
const EXPONENT = 6;

export function scoreLabeling(constellation: Constellation, tables: readonly LabelingTable[]): LabelingScore {
  const [mappers] = new LabelingDiversity(1, constellation, tables).mappers;
  const pairs = [...combinations(range(0, constellation.order), 2)];
  const least = (values: number[]): number => values.reduce((a, b) => Math.min(a, b));
  const unit = least(pairs.map(([a, b]) => squaredDistance(mappers[0][a], mappers[0][b]))) / 4;
  const products = pairs.map(([a, b]) =>
    Number(
      mappers
        .reduce((product, points) => (product * squaredDistance(points[a], points[b])) / unit, 1)
        .toPrecision(9),
    ),
  );
  const leastProduct = least(products);
  return { tables, leastProduct, pairs: products.filter((product) => product === leastProduct).length };
}

/** Hill climbing from random starts: over the labels, and for square QAM over the levels of one axis. */
export function* searchLabeling(
  { constellation, tables }: LabelingDiversity,
  seed: number,
): Search<LabelingDesign> {
  const { order, bitsPerLabel, points, name } = constellation;
  const random = seededRandom(seed, "labeling");
  const own = scoreLabeling(constellation, tables);
  const isSquare = name.endsWith("QAM") && bitsPerLabel % 2 === 0;
  let best = own;
  for (let restart = 0; restart < RESTARTS; restart++) {
    const found =
      isSquare && (restart % 2 === 0 || order > 16)
        ? climb(
            range(0, Math.sqrt(order)).map((re) => ({ re, im: 0 })),
            tables.length,
            random,
          ).map(tableOfLevels)
        : climb(
            range(0, order).map((i) => points[reverseBits(i, bitsPerLabel)]),
            tables.length,
            random,
          );
    const score = scoreLabeling(constellation, found);
    if ((score.leastProduct - best.leastProduct || best.pairs - score.pairs) > 0) best = score;
    const design = { best, own };
    yield { stage: "restarts", done: restart + 1, total: RESTARTS, result: () => design };
  }
}

/** Swaps two entries of one permutation for as long as that lowers Σ product^(−EXPONENT). */
function climb(points: readonly Complex[], count: number, random: Random): number[][] {
  const labels = range(0, points.length);
  const closeness = points.map((a) => points.map((b) => (a === b ? 0 : squaredDistance(a, b) ** -EXPONENT)));
  const permutations = range(0, count).map(() => random.shuffled(labels));
  const costOf = (a: number): number =>
    labels.reduce(
      (total, b) =>
        total + permutations.reduce((product, p) => product * closeness[p[a]][p[b]], closeness[a][b]),
      0,
    );
  for (let isImproving = true; isImproving; ) {
    isImproving = false;
    for (const p of permutations) {
      for (const [a, b] of combinations(labels, 2)) {
        const before = costOf(a) + costOf(b);
        [p[a], p[b]] = [p[b], p[a]];
        if (costOf(a) + costOf(b) < before * (1 - 1e-9)) isImproving = true;
        else [p[a], p[b]] = [p[b], p[a]];
      }
    }
  }
  return permutations;
}
