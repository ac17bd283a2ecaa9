// Typed pointers. Each class is only an address: indexing compiles to one load or store.

const KEPT_SYMBOLS = memory.data<i16>([-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0]);

/** Field elements, labels or bits: 16 bits each, 8 to a vector. */
@unmanaged @final
export class Symbols {
  @inline @operator("[]") get(i: i32): i32 { return load<u16>(this.address(i)); }
  @inline @operator("[]=") set(i: i32, value: i32): void { store<u16>(this.address(i), value); }
  @inline address(i: i32): usize { return changetype<usize>(this) + (<usize>i << 1); }
  @inline from(i: i32): Symbols { return changetype<Symbols>(this.address(i)); }
  @inline vector(i: i32): v128 { return v128.load(this.address(i)); }
  @inline setVector(i: i32, value: v128): void { v128.store(this.address(i), value); }

  /** Zeroes the rest of the vector in which a word of this length ends. */
  @inline clearPadding(length: i32): void {
    const last = (length - 1) & ~7;
    this.setVector(last, v128.and(this.vector(last), v128.load(KEPT_SYMBOLS + 2 * (last + 8 - length))));
  }
}

/** 32-bit numbers, 4 to a vector. */
@unmanaged @final
export class Numbers<T> {
  @inline @operator("[]") get(i: i32): T { return load<T>(this.address(i)); }
  @inline @operator("[]=") set(i: i32, value: T): void { store<T>(this.address(i), value); }
  @inline address(i: i32): usize { return changetype<usize>(this) + (<usize>i << 2); }
  @inline from(i: i32): Numbers<T> { return changetype<Numbers<T>>(this.address(i)); }
  @inline vector(i: i32): v128 { return v128.load(this.address(i)); }
  @inline setVector(i: i32, value: v128): void { v128.store(this.address(i), value); }
  @inline splat(i: i32): v128 { return v128.load32_splat(this.address(i)); }
}

export type Floats = Numbers<f32>;
export type Integers = Numbers<i32>;

/**
 * One port's frames for a whole batch. A frame is `rows` rows of `length` elements, `pitch` elements apart.
 * Words are padded with zeros to 16 symbols, and kernels must leave that padding zero.
 * Complex row r is the real rows 2r (real part) and 2r + 1 (imaginary part), each padded to 4.
 */
@unmanaged @final
export class Frames {
  data: usize;
  frameBytes: i32;
  rows: i32;
  length: i32;
  pitch: i32;
  /** Bits per symbol, in a word. */
  m: i32;

  @inline address(frame: i32): usize { return this.data + <usize>(frame * this.frameBytes); }
  @inline word(frame: i32): Symbols { return changetype<Symbols>(this.address(frame)); }
  @inline floats(frame: i32): Floats { return changetype<Floats>(this.address(frame)); }
  @inline integers(frame: i32): Integers { return changetype<Integers>(this.address(frame)); }
  @inline number(frame: i32): f64 { return load<f64>(this.address(frame)); }
  @inline setNumber(frame: i32, value: f64): void { store<f64>(this.address(frame), value); }
  @inline row(frame: i32, row: i32): Floats { return this.floats(frame).from(row * this.pitch); }
  @inline complexRow(frame: i32, row: i32): Floats { return this.row(frame, 2 * row); }
}

/**
 * Zeroed memory that lives as long as the instance. The slack lets a kernel finish its last vectors.
 * The size is a float so that one beyond 32 bits traps, and does not wrap round.
 */
export function allocate(bytes: f64): usize {
  if (!(bytes >= 0 && bytes < 1073741824)) unreachable();
  return heap.alloc(<usize>bytes + 32);
}

export function newSymbols(count: i32): Symbols {
  return changetype<Symbols>(allocate(2.0 * count));
}

export function newNumbers<T>(count: i32): Numbers<T> {
  return changetype<Numbers<T>>(allocate(4.0 * count));
}

export function newFrames(data: usize, frameBytes: i32, rows: i32, length: i32, pitch: i32, m: i32): Frames {
  return { data, frameBytes, rows, length, pitch, m };
}

export function copyFrame(source: Frames, from: i32, target: Frames, to: i32): void {
  copyVectors(source.address(from), target.address(to), source.frameBytes);
}

export function copyFrames(source: Frames, target: Frames, count: i32): void {
  copyVectors(source.data, target.data, count * source.frameBytes);
}

/** `count` frames, from one slot on to another. */
export function moveFrames(source: Frames, from: i32, target: Frames, to: i32, count: i32): void {
  copyVectors(source.address(from), target.address(to), count * source.frameBytes);
}

export function clearFrames(target: Frames, count: i32): void {
  clearVectors(target.data, count * target.frameBytes);
}

export function clearFrame(target: Frames, frame: i32): void {
  clearVectors(target.address(frame), target.frameBytes);
}

// memory.copy and memory.fill call out of WebAssembly, which costs more than a short frame does.
@inline
export function copyVectors(source: usize, target: usize, bytes: i32): void {
  for (let i: usize = 0; i < <usize>bytes; i += 16) v128.store(target + i, v128.load(source + i));
}

@inline
export function clearVectors(target: usize, bytes: i32): void {
  for (let i: usize = 0; i < <usize>bytes; i += 16) v128.store(target + i, i32x4.splat(0));
}

/** Frees everything, and leaves the memory zero as a new instance's is. */
export function freeAll(): void {
  memory.fill(__heap_base, 0, (<usize>memory.size() << 16) - __heap_base);
  heap.reset();
}
