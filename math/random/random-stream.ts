import { createHash } from "node:crypto";
import { Workspace } from "../memory/workspace.js";
import type { StreamSources } from "./sources.js";
import type { TapeReader } from "./tape.js";

/** The address of a stream whose numbers depend on the seed, the names and the frame index alone. */
export function newStream(workspace: Workspace, seed: number, ...names: string[]): number {
  const digest = createHash("sha256")
    .update(JSON.stringify([seed, ...names]))
    .digest();
  const stream = workspace.kernels.newStream(digest.readBigUInt64LE());
  workspace.tape?.attach(stream, JSON.stringify(names));
  return stream;
}

const REFILL = 32;

/** A stream, one number at a time. */
export class Random {
  readonly #workspace: Workspace;
  readonly #stream: number;
  readonly #words: Uint32Array;
  readonly #gaussians: Float32Array;
  readonly #taped?: TapeReader;
  #wordsLeft = 0;
  #gaussiansLeft = 0;

  constructor(workspace: Workspace, stream: number) {
    this.#workspace = workspace;
    this.#stream = stream;
    this.#taped = workspace.tape?.readerOf(stream);
    const address = workspace.kernels.allocate(8 * REFILL);
    this.#words = new Uint32Array(workspace.memory, address, REFILL);
    this.#gaussians = new Float32Array(workspace.memory, address + 4 * REFILL, REFILL);
    this.seek(0);
  }

  /** Starts the numbers of a frame. The runtime calls this before each frame. */
  seek(frame: number): void {
    this.#workspace.kernels.seek(this.#stream, frame);
    this.#taped?.seek(frame);
    this.#wordsLeft = this.#gaussiansLeft = 0;
  }

  /** @internal For built-in blocks: tells annealing how the frame's numbers go together. */
  declare(sources: () => StreamSources): void {
    this.#workspace.tape?.declare(this.#stream, sources());
  }

  /** Uniform on [0, 1), with 53 bits. */
  uniform(): number {
    return this.#taped?.uniform() ?? this.#generatedUniform();
  }

  /** Exponential, with mean 1. */
  exponential(): number {
    return this.#taped?.exponential() ?? -Math.log1p(-this.#generatedUniform());
  }

  /** Uniform on 0..bound − 1. */
  integer(bound: number): number {
    return Math.floor(this.uniform() * bound);
  }

  /** A uniformly random order of the items. */
  shuffled<T>(items: readonly T[]): T[] {
    const order = [...items];
    for (let i = order.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      [order[i], order[j]] = [order[j], order[i]];
    }
    return order;
  }

  /** N(0, 1) */
  gaussian(): number {
    const taped = this.#taped?.gaussian();
    if (taped !== undefined) return taped;
    if (this.#gaussiansLeft === 0) {
      this.#workspace.kernels.drawGaussians(this.#stream, this.#gaussians.byteOffset, REFILL, 2);
      this.#gaussiansLeft = REFILL;
    }
    return this.#gaussians[--this.#gaussiansLeft];
  }

  #generatedUniform(): number {
    return ((this.#word() >>> 11) * 2 ** 32 + this.#word()) / 2 ** 53;
  }

  #word(): number {
    if (this.#wordsLeft === 0) {
      this.#workspace.kernels.drawUniforms(this.#stream, this.#words.byteOffset, REFILL);
      this.#wordsLeft = REFILL;
    }
    return this.#words[--this.#wordsLeft];
  }
}

/** Numbers for a construction or a search, apart from any frame's. */
export function seededRandom(seed: number, purpose: string): Random {
  const workspace = new Workspace();
  return new Random(workspace, newStream(workspace, seed, purpose));
}
