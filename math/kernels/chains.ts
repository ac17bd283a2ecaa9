// Markov chains of failed frames. Every state of a chain is weighted for the next stage, and one of them is kept in
// proportion to its weight. So no move is wasted (Dau and Chopin, 2022).
import { copyVectors, Floats, Integers, newNumbers } from "./memory";
import { Move, Mover } from "./moves";

/** A row starts with its score, from 0 for a frame that passes to 1 for one that fails, and then its weight. */
@inline function scoreOf(row: usize): f64 { return load<f64>(row); }
@inline function weightOf(row: usize): f64 { return load<f64>(row, 8); }

@unmanaged @final
export class Chains {
  mover: Mover;
  rowBytes: i32;
  count: i32;
  /** For each chain, the addresses of its state, of the state that it tries, and of the one that it keeps. */
  current: Integers;
  trial: Integers;
  kept: Integers;
  /** For each chain, the sum of its states' weights, as a double. */
  totals: usize;
  /** The part of a log weight that is the same for every frame. */
  logConstant: f64;

  /** For each slot of the batch: the row that the graph is to run, its chain, its move, and its score as a double. */
  rows: Integers;
  chainIn: Integers;
  moveIn: Integers;
  scores: usize;

  /** The moves' addresses, and a pack of their indices from which each is drawn. */
  moves: Integers;
  pack: Integers;
  packSize: i32;
  /** Three sums for each move: its tries, the times that the frame no longer failed, and its squared changes of weight. */
  records: Floats;

  /** The density at the next stage over that at this one. */
  weigh(row: usize): f64 {
    let logWeight = this.logConstant;
    for (let i = 0; i < this.mover.sourceCount; i++) logWeight += this.mover.source(i).logWeight(row);
    return Math.exp(logWeight);
  }

  /** Reservoir sampling: the row replaces the kept one with the chance of its share in the chain's total so far. */
  @inline offer(chain: i32, row: usize, weight: f64): void {
    const total = load<f64>(this.totals + 8 * chain) + weight;
    store<f64>(this.totals + 8 * chain, total);
    if (weight > 0 && this.mover.stream.spareUniform() * total <= weight) copyVectors(row, this.kept[chain], this.rowBytes);
  }
}

export function newChains(
  mover: Mover, rowBytes: i32, capacity: i32, current: Integers, trial: Integers, kept: Integers, totals: usize,
  rows: Integers, scores: usize, moves: Integers, pack: Integers, packSize: i32, records: Floats,
): Chains {
  return {
    mover, rowBytes, count: 0, current, trial, kept, totals, logConstant: 0, rows, chainIn: newNumbers<i32>(capacity),
    moveIn: newNumbers<i32>(capacity), scores, moves, pack, packSize, records,
  };
}

/** Call this once the sources have their widths. */
export function beginStage(chains: Chains, count: i32, logConstant: f64): void {
  chains.count = count;
  chains.logConstant = logConstant;
  for (let chain = 0; chain < count; chain++) {
    store<f64>(chains.totals + 8 * chain, 0);
    store<f64>(chains.current[chain], chains.weigh(chains.current[chain]), 8);
  }
}

/** Puts an independent frame in each chain's slot. */
export function proposeDraws(chains: Chains): void {
  for (let chain = 0; chain < chains.count; chain++) {
    chains.mover.draw(chains.current[chain]);
    chains.rows[chain] = chains.current[chain];
  }
}

/** A draw's weight is its score. */
export function acceptDraws(chains: Chains): void {
  for (let chain = 0; chain < chains.count; chain++) {
    const row = chains.current[chain], score = load<f64>(chains.scores + 8 * chain);
    store<f64>(row, score);
    chains.offer(chain, row, score);
  }
}

/** Tries a move in each chain, and returns how many slots the graph must run. */
export function proposeMoves(chains: Chains): i32 {
  let slots = 0;
  for (let chain = 0; chain < chains.count; chain++) {
    const move = chains.pack[<i32>(chains.mover.stream.spareBits() >> 33) % chains.packSize], row = chains.trial[chain];
    chains.records[3 * move] += 1;
    copyVectors(chains.current[chain], row, chains.rowBytes);
    if (!chains.mover.apply(changetype<Move>(chains.moves[move]), row)) continue;
    chains.rows[slots] = row;
    chains.chainIn[slots] = chain;
    chains.moveIn[slots++] = move;
  }
  return slots;
}

/** Accepts each with the chance of its score over the old one. Where scores are 0 or 1, that is if it still fails. */
export function acceptMoves(chains: Chains, slots: i32): void {
  for (let slot = 0; slot < slots; slot++) {
    const chain = chains.chainIn[slot], old = chains.current[chain], row = chains.trial[chain];
    const score = load<f64>(chains.scores + 8 * slot), record = chains.records.from(3 * chains.moveIn[slot]);
    if (score == 0 || (score < scoreOf(old) && chains.mover.stream.spareUniform() * scoreOf(old) > score)) {
      record[1] += 1;
      continue;
    }
    const weight = chains.weigh(row), change = (weight - weightOf(old)) / (weight + weightOf(old) + 1e-300);
    record[2] += <f32>(change * change);
    store<f64>(row, score);
    store<f64>(row, weight, 8);
    chains.current[chain] = row;
    chains.trial[chain] = old;
  }
  for (let chain = 0; chain < chains.count; chain++) chains.offer(chain, chains.current[chain], weightOf(chains.current[chain]));
}

/** Systematic resampling: each chain starts again from a kept state, chosen by its chain's total. Returns the sum of the totals. */
export function resampleChains(chains: Chains): f64 {
  let sum = 0.0, last = 0;
  for (let chain = 0; chain < chains.count; chain++) {
    const total = load<f64>(chains.totals + 8 * chain);
    sum += total;
    if (total > 0) last = chain;
  }
  const offset = chains.mover.stream.spareUniform();
  let parent = 0, reached = load<f64>(chains.totals);
  for (let chain = 0; sum > 0 && chain < chains.count; chain++) {
    while (parent < last && reached < (chain + offset) / chains.count * sum) reached += load<f64>(chains.totals + 8 * ++parent);
    copyVectors(chains.kept[parent], chains.current[chain], chains.rowBytes);
  }
  return sum;
}
