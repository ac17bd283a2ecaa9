import { Floats, Frames, Integers, newNumbers, Numbers } from "./memory";

/**
 * An iterative decoder works on four frames at once, one in each lane. A lane takes the next frame as soon as its own
 * is done, and no lane affects another, so a frame's result does not depend on the batch.
 */
@unmanaged @final
export class FrameLanes {
  /** A bit for each lane that has a frame. */
  busy: i32;
  frames: Integers;
  rounds: Integers;

  @inline get hasRoom(): bool { return this.busy != 15; }

  /** Gives the frame an empty lane, and returns that. */
  admit(frame: i32): i32 {
    const lane = ctz(~this.busy);
    this.busy |= 1 << lane;
    this.frames[lane] = frame;
    this.rounds[lane] = 0;
    return lane;
  }

  @inline release(lane: i32): void { this.busy &= ~(1 << lane); }
  @inline countRound(): void { this.rounds.setVector(0, i32x4.add(this.rounds.vector(0), i32x4.splat(1))); }
  /** All ones in the lanes that have had a round. */
  @inline get started(): v128 { return i32x4.gt_s(this.rounds.vector(0), i32x4.splat(0)); }

  /** Writes the sign bits of a lane's LLRs as its frame's word. */
  slice<T>(llrs: Numbers<T>, lane: i32, words: Frames): void {
    const word = words.word(this.frames[lane]), own = changetype<Integers>(llrs.from(lane)), length = words.length;
    for (let j = 0; j < length; j += 4) {
      const at = own.from(4 * j), signs = i32x4.shr_u(i32x4(at[0], at[4], at[8], at[12]), 31);
      v128.store64_lane(word.address(j), i16x8.narrow_i32x4_u(signs, signs), 0);
    }
    word.clearPadding(length);
  }
}

/** lane[4j] = values[j], with the count rounded up to 4. */
export function spread(values: Floats, count: i32, lane: Floats): void {
  for (let j = 0; j < count; j += 4) {
    const at = lane.from(4 * j), four = values.from(j);
    at[0] = four[0];
    at[4] = four[1];
    at[8] = four[2];
    at[12] = four[3];
  }
}

export function newFrameLanes(): FrameLanes {
  return { busy: 0, frames: newNumbers<i32>(4), rounds: newNumbers<i32>(4) };
}
