import { seededRandom } from "../random/random-stream.js";
import { range } from "../sequences.js";
import { requireInteger, SettingError } from "../setting-error.js";
import { type BeliefPropagation, Ldpc, type MessageColumns } from "./ldpc.js";
import { DENSE_ENTRIES, type ParityChecks } from "./sparse-encoder.js";

/** Looking further for short cycles costs much and gains little. */
const SEARCH_DEPTH = 4;
const ATTEMPTS = 20;
const LONGEST = 2 ** 16;

/** An (n, k) code whose bits take the given numbers of checks in turn. H is grown again until it has full rank. */
export function growLdpc(
  n: number,
  k: number,
  columnWeights: readonly number[],
  seed: number,
  decoding?: BeliefPropagation,
  messageColumns?: MessageColumns,
): Ldpc {
  if (k >= n) throw new SettingError("k", `k = ${k} leaves no checks in n = ${n}; lower k or raise n`);
  requireInteger("n", n, 2, LONGEST);
  if (columnWeights.some((weight) => weight > n - k))
    throw new SettingError("columnWeights", `there are only ${n - k} checks; use lower weights`);
  const weights = range(0, n)
    .map((bit) => columnWeights[bit % columnWeights.length])
    .sort((a, b) => a - b);
  const construct = (n - k) * n <= DENSE_ENTRIES ? grow : deal;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const code = new Ldpc(construct(n - k, weights, `${attempt}`, seed), decoding, messageColumns);
    if (code.k === k) return code;
  }
  throw new SettingError(
    "columnWeights",
    "these weights give no H of full rank; include an odd one below the number of checks",
  );
}

/** Progressive edge growth (Hu, Eleftheriou and Arnold): each edge goes to the emptiest of the checks farthest from its bit. */
function grow(checkCount: number, weights: readonly number[], attempt: string, seed: number): ParityChecks {
  const random = seededRandom(seed, `edge growth ${attempt}`);
  const checks = range(0, checkCount).map((): number[] => []);
  const columns = weights.map((): number[] => []);
  const distance = new Int32Array(checkCount);
  for (const [bit, weight] of weights.entries()) {
    while (columns[bit].length < weight) {
      distance.fill(SEARCH_DEPTH);
      let frontier = columns[bit];
      for (const check of frontier) distance[check] = 0;
      for (let depth = 1; depth < SEARCH_DEPTH; depth++) {
        const reached: number[] = [];
        for (const check of frontier) {
          for (const neighbour of checks[check]) {
            for (const next of columns[neighbour]) {
              if (distance[next] < SEARCH_DEPTH) continue;
              distance[next] = depth;
              reached.push(next);
            }
          }
        }
        frontier = reached;
      }
      let best = [0];
      for (let check = 1; check < checkCount; check++) {
        const order = distance[check] - distance[best[0]] || checks[best[0]].length - checks[check].length;
        if (order > 0) best = [check];
        else if (order === 0) best.push(check);
      }
      const chosen = best[random.integer(best.length)];
      checks[chosen].push(bit);
      columns[bit].push(chosen);
    }
  }
  return { n: weights.length, checks };
}

/** For codes too long to grow: edges are dealt from shuffled packs of the checks, passing over any that close a cycle of four. */
function deal(checkCount: number, weights: readonly number[], attempt: string, seed: number): ParityChecks {
  const random = seededRandom(seed, `dealing ${attempt}`);
  const checks = range(0, checkCount).map((): number[] => []);
  let pack: number[] = [];
  for (const [bit, weight] of weights.entries()) {
    const neighbours = new Set<number>();
    for (let edge = 0; edge < weight; edge++) {
      if (pack.length < checkCount / 8) pack = [...pack, ...range(0, checkCount)];
      let at = random.integer(pack.length);
      const isTooNear = (tries: number): boolean =>
        checks[pack[at]].some((other) => other === bit || (tries < 100 && neighbours.has(other)));
      for (let tries = 0; isTooNear(tries); tries++) at = random.integer(pack.length);
      const chosen = checks[pack[at]];
      pack[at] = pack[pack.length - 1];
      pack.pop();
      for (const other of chosen) neighbours.add(other);
      chosen.push(bit);
    }
  }
  return { n: weights.length, checks };
}
