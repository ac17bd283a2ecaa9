// The choices and messages that the papers' low-complexity searches look at. Where a paper picks "randomly" and
// counts C(n, k) cases, all are taken, or a seeded sample if they are too many. Where it picks "fixedly", the
// outermost positions are taken, as in Example 4 of the Goppa paper.
import { GeneralizedReedSolomon } from "../codes/generalized-reed-solomon.js";
import { fromRoots } from "../field/polynomial.js";
import type { Random } from "../random/random-stream.js";
import { binomial, combinations, complement, range, sum } from "../sequences.js";
import { CoefficientProblem } from "./coefficient-problem.js";
import type { Choice, DesignProblem } from "./problem.js";

export interface Candidates {
  readonly name: string;
  readonly choices: Sample<Choice>;
  readonly messages: Sample<readonly number[]>;
}

/** Some or all of `population` items. */
export interface Sample<T> {
  readonly items: readonly T[];
  readonly population: number;
}

/** Any `count` of the pool, together with the fixed ones. */
interface Family {
  readonly pool: readonly number[];
  readonly count: number;
  readonly fixed: readonly number[];
}

const SAMPLE_SIZE = 4096;

export function localCandidates(problem: DesignProblem, random: Random): Candidates {
  if (problem instanceof CoefficientProblem) return lcOncccs(problem, random);
  return problem.code1 instanceof GeneralizedReedSolomon
    ? lcOiss(problem.code1, problem.code2.k, random)
    : locallyOptimised(problem, random);
}

/** Algorithm 2 of the Goppa paper: most of a pattern's positions, and of a message's ones, lie in one half. */
function locallyOptimised({ code1: { k }, code2 }: DesignProblem, random: Random): Candidates {
  const bothWays = (count: number): Family[] =>
    [range(1, k + 1), range(1, k + 1).reverse()].flatMap((items) => mostlyFirstHalf(items, count));
  const { items, population } = subsets(range(1, k + 1).flatMap(bothWays), random);
  const messages = items.map((ones) => range(1, k + 1).map((position) => Number(ones.includes(position))));
  return {
    name: "the locally optimised selection",
    choices: subsets(bothWays(code2.k), random),
    messages: { items: messages, population },
  };
}

/** Messages are polynomials with k − 1 roots, some among the code's points and the rest outside them. */
function lcOiss({ field, points, k }: GeneralizedReedSolomon, k2: number, random: Random): Candidates {
  const outside = complement(points, field.size);
  const rootSets = range(0, k).map((inside) =>
    pairs(
      subsets(mostlyFirstHalf(points, inside), random),
      subsets(mostlyFirstHalf(outside, k - 1 - inside), random),
      random,
    ),
  );
  const roots = random.shuffled(rootSets.flatMap(({ items }) => items)).slice(0, SAMPLE_SIZE);
  const messages = {
    items: roots.map((set) => fromRoots(field, set)),
    population: sum(rootSets.map(({ population }) => population)),
  };

  const isDense = Math.floor(k / k2) === 1;
  const second = isDense ? Math.ceil((k + 1) / 2) : Math.floor((k - 1) / 2);
  const counts = isDense ? range(Math.ceil((k2 + 1) / 2), k2 + 1) : range(0, Math.floor((k2 - 1) / 2) + 1);
  const families = counts
    .filter((count) => k2 - count <= k - second)
    .map((count) => ({ pool: range(k - second + 1, k + 1), count, fixed: range(1, k2 - count + 1) }));
  return { name: "LC-OISS", choices: subsets(families, random), messages };
}

/** Pairs and message symbols come from the rows of a cyclic matrix of the field's elements. */
function lcOncccs({ elements, code1, code2 }: CoefficientProblem, random: Random): Candidates {
  const size = elements.length;
  const selections = elements.map((leader, shift) => {
    const row = elements.map((_, column) => elements[(column - shift + size) % size]);
    const start = row.indexOf(leader);
    return start < size / 2 ? row.slice(start) : [...row.slice(start), row[0]];
  });
  // A zero is no network coding. It would win all the same, since no message below has the zero half that shows it up.
  const choices = selections
    .flatMap((selection) => selection.map((other) => [selection[0], other]))
    .filter((pair) => pair.every(Boolean));

  // Row j gives the first k − j + 1 symbols of a message, and the rest are zero.
  const messagesFor = (k: number): Sample<readonly number[]> => {
    const families = selections.slice(0, k).map((selection, j) => {
      const pool = selection.filter(Boolean);
      return { pool, count: Math.min(k - j, pool.length), fixed: [] };
    });
    const { items, population } = subsets(families, random);
    return { items: items.map((symbols) => range(0, k).map((i) => symbols[i] ?? 0)), population };
  };
  return {
    name: "LC-ONCCCS",
    choices: { items: choices, population: choices.length },
    messages: pairs(messagesFor(code1.k), messagesFor(code2.k), random),
  };
}

/** More than half of `count` from the first ⌈(n + 1)/2⌉ items, and the rest fixed at the far end. */
function mostlyFirstHalf(items: readonly number[], count: number): Family[] {
  if (count === 0) return [{ pool: [], count, fixed: [] }];
  const pool = items.slice(0, Math.ceil((items.length + 1) / 2));
  return range(Math.ceil((count + 1) / 2), Math.min(count, pool.length) + 1)
    .filter((most) => count - most <= items.length - pool.length)
    .map((most) => ({ pool, count: most, fixed: items.slice(items.length - (count - most)) }));
}

/** The distinct subsets, each ascending, in lexicographic order. */
function subsets(families: readonly Family[], random: Random): Sample<number[]> {
  const sizes = families.map(({ pool, count }) => binomial(pool.length, count));
  const total = sum(sizes);
  const members = families.flatMap(({ pool, count, fixed }, i) => {
    const drawn = (): number[][] =>
      range(0, Math.ceil((SAMPLE_SIZE * sizes[i]) / total)).map(() => random.shuffled(pool).slice(0, count));
    return (total <= SAMPLE_SIZE ? [...combinations(pool, count)] : drawn()).map((free) =>
      [...free, ...fixed].sort((a, b) => a - b),
    );
  });
  const inOrder = (a: number[], b: number[]): number =>
    a.reduce((order, item, i) => order || item - (b[i] ?? -1), 0) || a.length - b.length;
  const items = [...new Map(members.map((subset) => [subset.join(), subset])).values()].sort(inOrder);
  return { items, population: total <= SAMPLE_SIZE ? items.length : total };
}

function pairs(a: Sample<readonly number[]>, b: Sample<readonly number[]>, random: Random): Sample<number[]> {
  const pick = ({ items }: Sample<readonly number[]>): readonly number[] => items[random.integer(items.length)];
  const items =
    a.items.length * b.items.length <= SAMPLE_SIZE
      ? a.items.flatMap((first) => b.items.map((second) => [...first, ...second]))
      : range(0, SAMPLE_SIZE).map(() => [...pick(a), ...pick(b)]);
  return { items, population: a.population * b.population };
}
