// Under annealing a frame's random numbers are not generated. They are read from a row of memory, which moves can change.
import { Floats, Integers } from "./memory";

/** The rows of the frames in one batch. */
@unmanaged @final
export class Tape {
  /** The address of each slot's row. */
  rows: Integers;
  capacity: i32;
  /** The number of the frame in slot 0. */
  first: f64;
}

/** Where one stream's numbers lie in a row. */
@unmanaged @final
export class Track {
  tape: Tape;
  /** The byte offset of the seed that gives every number that the row does not hold. */
  seedAt: i32;
  /** For each of the first `length` Gaussians that the stream is asked for: its byte offset, and what to subtract from it. */
  offsets: Integers;
  shifts: Floats;
  length: i32;
  row: usize;
  /** The Gaussians asked for in this frame, and the most in any frame. */
  asked: i32;
  mostAsked: i32;

  @inline get seed(): f64 { return <f64>load<u32>(this.row + this.seedAt); }

  @inline seek(frame: f64): void {
    this.row = rowOf(this.tape, frame);
    this.asked = 0;
  }

  /** Writes as many of `count` Gaussians as the row holds, times `deviation`, and returns how many that was. */
  read(output: Floats, count: i32, deviation: f32): i32 {
    const offsets = this.offsets.from(this.asked), shifts = this.shifts.from(this.asked), row = this.row;
    const held = max(0, min(count, this.length - this.asked));
    for (let i = 0; i < held; i++) output[i] = deviation * (load<f32>(row + offsets[i]) - shifts[i]);
    this.asked += count;
    this.mostAsked = max(this.mostAsked, this.asked);
    return held;
  }
}

/** Blocks also seek while they are being built, to frames outside the batch. Any row will do for those. */
export function rowOf(tape: Tape, frame: f64): usize {
  const slot = frame - tape.first;
  return tape.rows[slot >= 0 && slot < tape.capacity ? <i32>slot : 0];
}

export function newTape(rows: Integers, capacity: i32): Tape {
  return { rows, capacity, first: 0 };
}

export function startTapeAt(tape: Tape, first: f64): void {
  tape.first = first;
}

export function newTrack(tape: Tape, seedAt: i32): Track {
  return { tape, seedAt, offsets: changetype<Integers>(0), shifts: changetype<Floats>(0), length: 0, row: 0, asked: 0, mostAsked: 0 };
}

export function placeGaussians(track: Track, offsets: Integers, shifts: Floats, length: i32): void {
  track.offsets = offsets;
  track.shifts = shifts;
  track.length = length;
}

export function mostGaussiansAsked(track: Track): i32 {
  return track.mostAsked;
}
