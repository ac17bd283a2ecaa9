import { binary, type Kernels } from "../compiled/kernels.js";
import type { Tape } from "../random/tape.js";
import { frameBytes, type Layout, type Row, wordLayout } from "./layout.js";

/** A run of consecutive frames: the unit in which kernels work. */
export interface Batch {
  readonly first: number;
  readonly count: number;
}

export type BatchWork = (batch: Batch) => void;

// Node's types leave WebAssembly to the DOM's.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels };
};

const NO_ADDRESS_SPACE =
  'there is no address space for a WebAssembly memory, of which each reserves 10 GiB and uses little; run "ulimit -v unlimited" first, and limit real memory instead, as Slurm\'s --mem does';

let compiled: object | undefined;

export function newKernels(): Kernels {
  compiled ??= new WebAssembly.Module(Buffer.from(binary, "base64"));
  try {
    return new WebAssembly.Instance(compiled).exports;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Error(NO_ADDRESS_SPACE, { cause: error });
  }
}

/** The kernels trap in this way only when their memory can grow no further. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof Error && error.name === "RuntimeError" && error.message === "unreachable";
}

/** An instance of the kernels with its own memory. Nothing in it is freed until the whole is dropped. */
export class Workspace {
  readonly #tables = new Map<object, number>();

  /** `capacity` is the most frames in one batch. Under annealing, random streams read from a `tape` in the same kernels. */
  constructor(
    readonly capacity: number = 1,
    readonly kernels: Kernels = newKernels(),
    readonly tape?: Tape,
  ) {}

  get memory(): SharedArrayBuffer {
    return this.kernels.memory.buffer;
  }

  frames(layout: Layout, capacity: number = this.capacity, waits = false): FrameBuffer {
    return new FrameBuffer(this, layout, capacity, waits);
  }

  words(m: number, length: number): FrameBuffer {
    return this.frames(wordLayout(m, length));
  }

  /** Room for `bits` packed bits. */
  packedBits(bits: number): number {
    return this.kernels.allocate(Math.ceil(bits / 8));
  }

  /** Copies a table in and returns its address. */
  symbols(values: ArrayLike<number>): number {
    return this.#store(Uint16Array, values);
  }

  integers(values: ArrayLike<number>): number {
    return this.#store(Int32Array, values);
  }

  floats(values: ArrayLike<number>): number {
    return this.#store(Float32Array, values);
  }

  /** Zeros that kernels and JavaScript both see. Their address is the `byteOffset`. */
  array<T>(
    Type: { BYTES_PER_ELEMENT: number; new (memory: SharedArrayBuffer, address: number, length: number): T },
    length: number,
  ): T {
    const address = this.kernels.allocate(length * Type.BYTES_PER_ELEMENT);
    return new Type(this.memory, address, length);
  }

  /** Builds a table once, however many blocks use its owner. */
  shared(owner: object, build: () => number): number {
    const address = this.#tables.get(owner) ?? build();
    this.#tables.set(owner, address);
    return address;
  }

  #store(
    Type: typeof Uint16Array | typeof Int32Array | typeof Float32Array,
    values: ArrayLike<number>,
  ): number {
    const address = this.kernels.allocate(values.length * Type.BYTES_PER_ELEMENT);
    new (Type as typeof Int32Array)(this.memory, address, values.length).set(values);
    return address;
  }
}

/** One port's frames for a batch. Kernels take its `pointer`. */
export class FrameBuffer {
  #pointer = 0;
  #data = 0;
  #elements?: Row;

  /** A buffer that `waits` takes no memory until it is used. */
  constructor(
    readonly workspace: Workspace,
    readonly layout: Layout,
    readonly capacity: number,
    waits = false,
  ) {
    if (!waits) this.#allocate();
  }

  get pointer(): number {
    return this.#pointer || this.#allocate();
  }

  /** Views, not copies, of the rows of the frame in one slot of the batch. */
  rows(slot: number): Row[] {
    const { rows, length, pitch } = this.layout;
    const all = this.elements();
    return Array.from({ length: rows }, (_, row) => {
      const start = (slot * rows + row) * pitch;
      return all.subarray(start, start + length);
    });
  }

  /** The whole batch, padding included. */
  elements(): Row {
    const { element, rows, pitch } = this.layout;
    void this.pointer;
    this.#elements ??= new (element as typeof Uint16Array)(
      this.workspace.memory,
      this.#data,
      this.capacity * rows * pitch,
    );
    return this.#elements;
  }

  #allocate(): number {
    const { workspace, layout, capacity } = this;
    const { rows, length, pitch, m } = layout;
    this.#data = workspace.kernels.allocate(frameBytes(layout) * capacity);
    this.#pointer = workspace.kernels.newFrames(this.#data, frameBytes(layout), rows, length, pitch, m);
    return this.#pointer;
  }
}

export const NO_WORK: BatchWork = () => {};

export function inSequence(...steps: BatchWork[]): BatchWork {
  return (batch) => {
    for (const step of steps) step(batch);
  };
}
