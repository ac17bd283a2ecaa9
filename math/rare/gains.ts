import type { FrameBuffer } from "../memory/workspace.js";

/** H in the last complex rows of a buffer, row by row of the matrix. It holds for `held` channel uses at a time. */
export class Gains {
  readonly values: Float32Array;
  readonly pitch: number;
  readonly uses: number;
  readonly held: number;
  readonly #rows: number;
  readonly #cut: Float64Array;

  constructor(
    buffer: FrameBuffer,
    readonly paths: number,
    readonly senders: number,
    coherence: number,
  ) {
    this.values = buffer.elements() as Float32Array;
    ({ pitch: this.pitch, length: this.uses, rows: this.#rows } = buffer.layout);
    this.#cut = new Float64Array((2 * paths) / senders);
    this.held = Math.min(coherence, this.uses);
  }

  /** Where a gain's real part lies. The imaginary part is `pitch` further on. */
  at(slot: number, path: number, use: number): number {
    return ((slot + 1) * this.#rows - 2 * (this.paths - path)) * this.pitch + use;
  }

  /** Σ|h|² over every `step`-th path from `first`. */
  energy(slot: number, use: number, first = 0, step = 1): number {
    let total = 0;
    for (let path = first; path < this.paths; path += step) {
      const at = this.at(slot, path, use);
      total += this.values[at] ** 2 + this.values[at + this.pitch] ** 2;
    }
    return total;
  }

  /** h ← factor·h + shift, on those paths. */
  scale(slot: number, use: number, factor: number, shift = 0, first = 0, step = 1): void {
    for (let path = first; path < this.paths; path += step) {
      const at = this.at(slot, path, use);
      this.#hold(at, use, factor * this.values[at] + shift, factor * this.values[at + this.pitch]);
    }
  }

  /** Writes factor·H·d. In both vectors the parts are real and imaginary in turn. */
  times(slot: number, use: number, d: Float64Array, factor: number, into: Float64Array): void {
    const { values, pitch, senders } = this;
    for (let row = 0; row < this.paths / senders; row++) {
      let [re, im] = [0, 0];
      for (let i = 0, at = this.at(slot, row * senders, use); i < 2 * senders; i += 2, at += 2 * pitch) {
        re += values[at] * d[i] - values[at + pitch] * d[i + 1];
        im += values[at] * d[i + 1] + values[at + pitch] * d[i];
      }
      into[2 * row] = factor * re;
      into[2 * row + 1] = factor * im;
    }
  }

  /** Multiplies the power of H·d by `power`, and leaves H as it is across d. */
  shrinkAlong(slot: number, use: number, d: Float64Array, power: number): void {
    const { values, pitch, senders } = this;
    let size = 0;
    for (let i = 0; i < 2 * senders; i++) size += d[i] ** 2;
    if (size === 0) return;
    this.times(slot, use, d, (1 - Math.sqrt(power)) / size, this.#cut);
    for (let path = 0; path < this.paths; path++) {
      const [at, row, i] = [this.at(slot, path, use), 2 * Math.floor(path / senders), 2 * (path % senders)];
      const [re, im] = [this.#cut[row], this.#cut[row + 1]];
      this.#hold(
        at,
        use,
        values[at] - re * d[i] - im * d[i + 1],
        values[at + pitch] - im * d[i] + re * d[i + 1],
      );
    }
  }

  #hold(at: number, use: number, re: number, im: number): void {
    const end = at + Math.min(this.held, this.uses - use);
    for (let i = at; i < end; i++) {
      this.values[i] = re;
      this.values[i + this.pitch] = im;
    }
  }
}
