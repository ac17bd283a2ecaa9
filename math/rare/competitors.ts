import type { RadioLink } from "../channel/impairments.js";
import type { Kernels } from "../compiled/kernels.js";
import { lazy } from "../lazy.js";
import { jointModem } from "../modem/joint-modem.js";
import type { Modem } from "../modem/modem.js";
import type { Random } from "../random/random-stream.js";
import { range } from "../sequences.js";
import { indexAt } from "./mixture.js";

/** A table of all pairs of labels is still small. */
const MOST_JOINT_BITS = 8;
const MOST_BITS = 10;

/** The blocks that a link may send, each of which competes with the one that was sent, in the terms of kernels/rivals.ts. */
export class Competitors {
  readonly order: number;
  readonly slots: number;
  readonly blocks: number;
  readonly sent: Int32Array;
  readonly #address: number;
  readonly #pitch: number;
  readonly #points: Float32Array;
  readonly #images: Float32Array;
  readonly #distances: Float32Array;
  readonly #sums: Float64Array;
  readonly #chances: Float64Array;
  readonly #kernels: Kernels;

  static canList({ bitsPerLabel, labelsPerBlock }: Modem): boolean {
    return bitsPerLabel * labelsPerBlock <= (labelsPerBlock > 1 ? MOST_JOINT_BITS : MOST_BITS);
  }

  constructor(
    readonly link: RadioLink,
    given: Modem,
  ) {
    const [modem, { workspace, layout }] = [jointModem(given), link.signal];
    const { antennas, slots } = modem;
    [this.order, this.slots, this.blocks] = [2 ** modem.bitsPerLabel, slots, layout.length / slots];
    [this.#pitch, this.#kernels] = [Math.max(4, this.order), workspace.kernels];
    this.#points = workspace.array(Float32Array, 2 * slots * antennas * this.#pitch);
    for (const label of range(0, this.order)) {
      for (const [row, { re, im }] of modem.transmit([label]).flat().entries()) {
        this.#points[2 * row * this.#pitch + label] = re;
        this.#points[(2 * row + 1) * this.#pitch + label] = im;
      }
    }
    this.#images = workspace.array(Float32Array, 2 * slots * link.receivers * this.#pitch);
    this.#distances = workspace.array(Float32Array, this.#pitch);
    this.#sums = workspace.array(Float64Array, 16);
    this.#chances = new Float64Array(this.order);
    this.sent = workspace.array(Int32Array, this.blocks);
    this.#address = workspace.kernels.newRivals(
      link.receivers,
      antennas,
      slots,
      this.order,
      0.5 / Math.sqrt(link.n0),
      this.#points.byteOffset,
      this.#images.byteOffset,
      this.#distances.byteOffset,
      this.sent.byteOffset,
    );
  }

  findSent(slot: number): void {
    this.#kernels.findSent(this.#address, this.link.signal.pointer, slot);
  }

  /** Takes the H of a block, for the methods below. */
  view(slot: number, block: number): void {
    this.#kernels.viewRivals(this.#address, this.link.received.pointer, slot, block * this.slots);
  }

  /** Σ e^(−m·‖δ‖²) over a label's competitors, for m = strength, 2·strength, 4·strength, ... */
  sums(label: number, strength = 1, steps = 1): Float64Array {
    this.#kernels.sumRivals(this.#address, label, strength, steps, this.#sums.byteOffset);
    return this.#sums;
  }

  /** Draws a competitor in proportion to e^(−‖δ‖²). */
  draw(label: number, random: Random): number {
    const total = this.sums(label)[0];
    for (let i = 0; i < this.order; i++) this.#chances[i] = Math.exp(-this.#distances[i]);
    return indexAt(this.#chances, random.uniform() * total);
  }

  /** δ, slot by slot and antenna by antenna. */
  imageBetween(label: number, competitor: number, into: Float64Array): Float64Array {
    for (let i = 0; i < into.length; i++)
      into[i] = this.#images[i * this.#pitch + competitor] - this.#images[i * this.#pitch + label];
    return into;
  }

  /** x′ − x in one slot. */
  difference(label: number, competitor: number, slot: number, into: Float64Array): Float64Array {
    for (let i = 0, at = slot * into.length * this.#pitch; i < into.length; i++, at += this.#pitch)
      into[i] = this.#points[at + competitor] - this.#points[at + label];
    return into;
  }

  /** ‖x′ − x‖²/4N0, for each label, competitor and slot. */
  readonly sizes: () => Float64Array = lazy(() => {
    const { order, slots } = this;
    const [sizes, d] = [
      new Float64Array(order * order * slots),
      new Float64Array(this.link.signal.layout.rows),
    ];
    for (let i = 0; i < sizes.length; i++) {
      const pair = Math.floor(i / slots);
      for (const part of this.difference(Math.floor(pair / order), pair % order, i % slots, d))
        sizes[i] += part ** 2 / (4 * this.link.n0);
    }
    return sizes;
  });

  /** For each competitor, the mean of e^(−gain·‖δ‖²) when every slot has a Rayleigh H of its own. Returns their sum. */
  rayleighBounds(label: number, gain: number, into: Float64Array = this.#chances): number {
    const [sizes, { order, slots, link }] = [this.sizes(), this];
    let total = 0;
    for (let competitor = 0, at = label * order * slots; competitor < order; competitor++) {
      let [base, inverse] = [1, 1];
      for (let slot = 0; slot < slots; slot++) base *= 1 + gain * sizes[at++];
      for (let receiver = 0; receiver < link.receivers; receiver++) inverse *= base;
      into[competitor] = base > 1 ? 1 / inverse : 0;
      total += into[competitor];
    }
    return total;
  }

  /** Draws a competitor in proportion to those. */
  drawInRayleigh(label: number, gain: number, random: Random): number {
    const total = this.rayleighBounds(label, gain);
    return indexAt(this.#chances, random.uniform() * total);
  }

  /** H changes only every `held` blocks. */
  score(slot: number, held: number, scores: Float64Array): void {
    this.#kernels.scoreRivals(this.#address, this.link.received.pointer, slot, held, scores.byteOffset);
  }
}
