import type { Kernels } from "../compiled/kernels.js";
import type { RowLayout, StreamPlaces, StreamSources } from "./sources.js";

/** What a stream has been seen to draw. */
export interface StreamUse {
  /** From a channel or a fade, which knows its own sources. */
  readonly declared?: StreamSources;
  /** Otherwise, the most numbers of each kind in one frame. */
  readonly gaussians: number;
  readonly uniforms: number;
}

interface Attached {
  readonly name: string;
  readonly track: number;
  declared?: StreamSources;
  reader?: TapeReader;
}

/**
 * Feeds a pipeline's random streams from rows of memory, one row for each frame of a batch. Pipelines that share a tape
 * and its kernels see the same numbers. It also notes what each stream asks for, which is how a graph's sources are found.
 */
export class Tape {
  /** The address of each slot's row. */
  readonly rows: Int32Array;
  readonly #address: number;
  #doubles: Float64Array = new Float64Array();
  readonly #streams = new Map<number, Attached>();

  constructor(
    readonly kernels: Kernels,
    readonly layout: RowLayout,
    readonly capacity: number,
  ) {
    this.rows = new Int32Array(this.#memory, kernels.allocate(4 * capacity), capacity);
    this.rows.fill(kernels.allocate(layout.bytes));
    this.#address = kernels.newTape(this.rows.byteOffset, capacity);
  }

  /** The frame with this number reads the row in slot 0, and the frames after it the next rows. */
  startAt(frame: number): void {
    this.kernels.startTapeAt(this.#address, frame);
  }

  /** A block may read its frame's index, as a recording does. The shared seed stands in for that too. */
  frameIndexIn(slot: number): number {
    return new Uint32Array(this.#memory, this.rows[slot] + this.layout.sharedSeedAt, 1)[0];
  }

  /** The power of one of the layout's sources, in a slot. */
  powerIn(slot: number, source: number): number {
    if (this.rows[slot] + this.layout.bytes > this.#doubles.byteLength)
      this.#doubles = new Float64Array(this.#memory);
    return this.#doubles[(this.rows[slot] + this.layout.sources[source].powerAt) / 8 + 1];
  }

  /** A copy of the row in a slot. */
  save(slot: number): Uint8Array {
    return new Uint8Array(this.#memory, this.rows[slot], this.layout.bytes).slice();
  }

  load(slot: number, row: Uint8Array): void {
    new Uint8Array(this.#memory, this.rows[slot], this.layout.bytes).set(row);
  }

  attach(stream: number, name: string): void {
    const { kernels } = this;
    const { seedAt, gaussians, means } = this.layout.placesOf(name);
    const track = kernels.newTrack(this.#address, seedAt);
    // Kernels draw Gaussians four at a time.
    const length = gaussians.length - (gaussians.length % 4);
    const [offsets, shifts] = [kernels.allocate(4 * length), kernels.allocate(4 * length)];
    new Int32Array(this.#memory, offsets, length).set(gaussians.slice(0, length));
    new Float32Array(this.#memory, shifts, length).set(means.slice(0, length));
    kernels.placeGaussians(track, offsets, shifts, length);
    kernels.followTrack(stream, track);
    this.#streams.set(stream, { name, track });
  }

  /** Notes a stream's sources, and returns true if the rows hold them. */
  declare(stream: number, sources: StreamSources): boolean {
    const attached = this.#streams.get(stream) as Attached;
    attached.declared = sources;
    return this.layout.placesOf(attached.name).gaussians.length > 0;
  }

  /** For a stream that is read one number at a time. */
  readerOf(stream: number): TapeReader {
    const attached = this.#streams.get(stream) as Attached;
    this.kernels.placeGaussians(attached.track, 0, 0, 0);
    attached.reader = new TapeReader(this.kernels, this.#address, this.layout.placesOf(attached.name));
    return attached.reader;
  }

  /** By the streams' names, in order. */
  uses(): Map<string, StreamUse> {
    const uses = new Map<string, StreamUse>();
    for (const { name, track, declared, reader } of this.#streams.values()) {
      const earlier = uses.get(name);
      const gaussians = reader ? reader.mostGaussians : this.kernels.mostGaussiansAsked(track);
      uses.set(name, {
        // The noiseless reference run has the same streams, and fewer sources.
        declared: earlier?.declared?.sources.length ? earlier.declared : declared,
        gaussians: Math.max(earlier?.gaussians ?? 0, gaussians),
        uniforms: Math.max(earlier?.uniforms ?? 0, reader?.mostUniforms ?? 0),
      });
    }
    return new Map([...uses].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  get #memory(): SharedArrayBuffer {
    return this.kernels.memory.buffer;
  }
}

/** The step between the generator's own uniform numbers. */
const LEAST_UNIFORM = 2 ** -53;

/** One stream's numbers in a frame's row. Each method gives undefined once the row holds no more of its kind. */
export class TapeReader {
  mostGaussians = 0;
  mostUniforms = 0;
  #memory = new Float32Array();
  #row = 0;
  #gaussians = 0;
  #uniforms = 0;

  constructor(
    readonly kernels: Kernels,
    readonly tape: number,
    readonly places: StreamPlaces,
  ) {}

  seek(frame: number): void {
    this.#row = this.kernels.rowOf(this.tape, frame);
    this.#gaussians = this.#uniforms = 0;
    // The memory may have grown since the view was made.
    if (this.#row + this.places.seedAt >= this.#memory.byteLength)
      this.#memory = new Float32Array(this.kernels.memory.buffer) as Float32Array<never>;
  }

  gaussian(): number | undefined {
    const { gaussians } = this.places;
    this.mostGaussians = Math.max(this.mostGaussians, ++this.#gaussians);
    return this.#gaussians > gaussians.length ? undefined : this.#numberAt(gaussians[this.#gaussians - 1]);
  }

  /** (x² + y²)/2 of two Gaussians is exponential with mean 1. It is small when they are weak. */
  exponential(): number | undefined {
    const { uniforms } = this.places;
    this.mostUniforms = Math.max(this.mostUniforms, ++this.#uniforms);
    if (this.#uniforms > uniforms.length) return undefined;
    const at = uniforms[this.#uniforms - 1];
    return (this.#numberAt(at) ** 2 + this.#numberAt(at + 4) ** 2) / 2;
  }

  /** With E as above, it lies (1 − e^−E)/2 from 0 or from 1, by the sign of x. So a weak pair reaches either end. */
  uniform(): number | undefined {
    const exponential = this.exponential();
    if (exponential === undefined) return undefined;
    const distance = Math.max(LEAST_UNIFORM, -Math.expm1(-exponential) / 2);
    return this.#numberAt(this.places.uniforms[this.#uniforms - 1]) < 0 ? distance : 1 - distance;
  }

  #numberAt(offset: number): number {
    return this.#memory[(this.#row + offset) >> 2];
  }
}
