import type { Kernels } from "../compiled/kernels.js";
import { Workspace } from "../memory/workspace.js";
import { newStream } from "../random/random-stream.js";
import type { Tape } from "../random/tape.js";
import { range, sum } from "../sequences.js";
import { KINDS, MOVES, type MoveRecord, SCOPES } from "./moves.js";
import { logConstant, type Width } from "./width.js";

/** Runs the first `count` rows of a tape, and writes their scores: 1 for a frame that fails, 0 for one that does not. */
export type Scorer = (count: number, scores: Float64Array) => void;

/** What a chain's frame holds of each source. kernels/sources.ts says what `lineOfSight` is. */
export interface Powers {
  readonly logPowers: Float64Array;
  readonly powers: Float64Array;
  readonly linesOfSight: Float64Array;
}

/** How the chains move at one stage. */
export interface Moving {
  readonly widths: readonly Width[];
  /** How often each of `MOVES` is tried. */
  readonly shares: readonly number[];
  /** For each source, the first of those that it seems to fail with. */
  readonly groups: readonly number[];
}

/** Moves are drawn from a pack of so many cards. */
const PACK_SIZE = 512;

/** Markov chains of failed frames, in the memory of a tape. There may be as many as the tape has rows. */
export class Chains {
  readonly #kernels: Kernels;
  readonly #address: number;
  readonly #stream: number;
  readonly #sources: readonly number[];
  readonly #current: Int32Array;
  readonly #scores: Float64Array;
  readonly #pack: Int32Array;
  readonly #records: Float32Array;
  #firstWidths: readonly Width[] = [];
  #count = 0;
  #steps = 0;

  constructor(
    readonly tape: Tape,
    readonly score: Scorer,
    seed: number,
  ) {
    const { kernels, layout, capacity } = tape;
    const workspace = new Workspace(capacity, kernels);
    const newRows = (): number[] => range(0, capacity).map(() => kernels.allocate(layout.bytes));
    this.#kernels = kernels;
    this.#stream = newStream(workspace, seed, "", "annealing");
    this.#sources = layout.sources.map(({ numbersAt, powerAt, size, partSize, shape, means = [] }) => {
      const spread = Math.sqrt(1 + sum(means.map((mean) => mean ** 2)) / size);
      return kernels.newSource(numbersAt, powerAt, size, partSize, shape, workspace.floats(means), spread);
    });
    this.#current = workspace.array(Int32Array, capacity);
    this.#current.set(newRows());
    this.#scores = workspace.array(Float64Array, capacity);
    this.#pack = workspace.array(Int32Array, PACK_SIZE);
    this.#records = workspace.array(Float32Array, 3 * MOVES.length);
    const mover = kernels.newMover(
      this.#stream,
      workspace.integers(this.#sources),
      layout.sources.length,
      layout.seedsAt,
      layout.ownSeeds + 1,
      kernels.allocate(4 * layout.sources.reduce((most, { size }) => Math.max(most, size), 0)),
      kernels.allocate(4 * layout.sources.length),
    );
    const moves = MOVES.map(({ kind, scope, sizes }) =>
      kernels.newMove(KINDS.indexOf(kind), SCOPES.indexOf(scope), ...sizes),
    );
    this.#address = kernels.newChains(
      mover,
      layout.bytes,
      capacity,
      this.#current.byteOffset,
      workspace.integers(newRows()),
      workspace.integers(newRows()),
      kernels.allocate(8 * capacity),
      tape.rows.byteOffset,
      this.#scores.byteOffset,
      workspace.integers(moves),
      this.#pack.byteOffset,
      PACK_SIZE,
      this.#records.byteOffset,
    );
  }

  /** Begins a run of `count` chains at these widths. Its random numbers depend on the seed and `index` alone. */
  start(index: number, count: number, widths: readonly Width[]): void {
    this.#kernels.seek(this.#stream, index);
    this.#count = count;
    this.#firstWidths = widths;
    this.#records.fill(0);
    this.beginStage({ widths, shares: [], groups: widths.map(() => 0) }, widths);
  }

  /** How much of a source's line of sight has come in at a width. It follows the shape, from 0 to 1. */
  sightAt(source: number, { shape }: Width): number {
    const first = this.#firstWidths[source].shape;
    return (shape - first) / (this.tape.layout.sources[source].shape - first) || 0;
  }

  /** From now on, moves keep the distribution at `widths`, and frames are weighted for `next`. */
  beginStage({ widths, shares, groups }: Moving, next: readonly Width[]): void {
    // The weights depend on the sources that are being narrowed, so those are moved most.
    const paces = widths.map(
      ({ shape, knee }, i) => Math.log(next[i].shape / shape) + Math.min(1, (next[i].knee - knee) / (2 - knee)),
    );
    const least = sum(paces) / paces.length / 2 || 1;
    const chances = cumulativeChances(paces.map((pace) => pace + least));
    let constant = 0;
    for (const [i, { shape: trueShape }] of this.tape.layout.sources.entries()) {
      const [own, later] = [widths[i], next[i]];
      this.#kernels.setWidths(
        this.#sources[i],
        own.shape,
        own.knee,
        this.sightAt(i, own),
        later.shape,
        later.knee,
        this.sightAt(i, later),
        groups[i],
        chances[i],
      );
      constant += logConstant(later, trueShape) - logConstant(own, trueShape);
    }
    let dealt = 0;
    for (const [move, chance] of cumulativeChances(shares).entries()) {
      this.#pack.fill(move, dealt, Math.round(chance * PACK_SIZE));
      dealt = Math.round(chance * PACK_SIZE);
    }
    this.#kernels.beginStage(this.#address, this.#count, constant);
    this.#steps = 0;
  }

  /** Gives each chain an independent frame, and returns their scores. */
  draw(): Float64Array {
    this.#kernels.proposeDraws(this.#address);
    this.score(this.#count, this.#scores);
    this.#kernels.acceptDraws(this.#address);
    this.#steps++;
    return this.#scores.subarray(0, this.#count);
  }

  /** Tries one move in each chain. */
  move(): void {
    const slots = this.#kernels.proposeMoves(this.#address);
    if (slots > 0) this.score(slots, this.#scores);
    this.#kernels.acceptMoves(this.#address, slots);
    this.#steps++;
  }

  /** Ends a stage, and returns its frames' mean weight. The chains then hold frames of the next stage, unless that is 0. */
  resample(): number {
    return this.#kernels.resampleChains(this.#address) / (this.#count * this.#steps);
  }

  /** Puts the chains' present frames on the tape, for a pipeline to run. */
  show(): void {
    this.tape.rows.set(this.#current);
  }

  /** For each chain. */
  powers(): Powers[] {
    const { sources } = this.tape.layout;
    const memory = new Float64Array(this.#kernels.memory.buffer);
    return range(0, this.#count).map((chain) => {
      const read = (field: number): Float64Array => {
        const values = new Float64Array(sources.length);
        for (let i = 0; i < sources.length; i++)
          values[i] = memory[(this.#current[chain] + sources[i].powerAt) / 8 + field];
        return values;
      };
      return { logPowers: read(0), powers: read(1), linesOfSight: read(2) };
    });
  }

  /** What became of each move so far. Each call then lets these records fade, so that later tries count for more. */
  takeRecords(fading: number): MoveRecord[] {
    const records = MOVES.map((_, move) => {
      const [tries, refusals, changes] = this.#records.subarray(3 * move);
      return { tries, refusals, changes };
    });
    this.#records.set(this.#records.map((value) => fading * value));
    return records;
  }
}

function cumulativeChances(shares: readonly number[]): number[] {
  const total = sum(shares);
  let reached = 0;
  return shares.map((share) => {
    reached += share;
    return reached / total;
  });
}
