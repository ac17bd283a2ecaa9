import { Frames, Integers } from "./memory";
import { Track } from "./tape";
import { unpack } from "./words";

const GOLDEN_GAMMA: u64 = 0x9e3779b97f4a7c15;

/** Four xoshiro128++ generators (Blackman and Vigna), one per lane. */
@unmanaged @final
export class Stream {
  s0: v128;
  s1: v128;
  s2: v128;
  s3: v128;
  key: u64;
  /** A SplitMix64 sequence of the frame's own, for the few draws that need more bits than the rest. */
  spare: u64;
  /** Set under annealing. */
  track: Track | null;

  @inline spareBits(): u64 { return splitMix(this.spare += GOLDEN_GAMMA, 0); }
  /** Uniform on (0, 1], with 53 bits. */
  @inline spareUniform(): f64 { return <f64><i64>((this.spareBits() >> 11) + 1) / 9007199254740992; }

  /** Writes `count` uniform 32-bit integers, rounded up to a multiple of 4. */
  @inline fill(output: Integers, count: i32): void {
    let s0 = this.s0, s1 = this.s1, s2 = this.s2, s3 = this.s3;
    for (let i = 0; i < count; i += 4) {
      output.setVector(i, i32x4.add(rotateLeft(i32x4.add(s0, s3), 7), s0));
      const even = v128.xor(s2, s0), odd = v128.xor(s3, s1);
      s2 = v128.xor(even, i32x4.shl(s1, 9));
      s0 = v128.xor(s0, odd);
      s1 = v128.xor(s1, even);
      s3 = rotateLeft(odd, 11);
    }
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
  }
}

@inline
export function rotateLeft(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

export function newStream(key: u64): Stream {
  const stream = new Stream();
  stream.key = key;
  return stream;
}

export function followTrack(stream: Stream, track: Track): void {
  stream.track = track;
}

/** Output number `index` of the SplitMix64 sequence that starts at `key`. */
@inline
function splitMix(key: u64, index: u64): u64 {
  let z = key + index * GOLDEN_GAMMA;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

@inline
function splitMixPair(key: u64, index: u64): v128 {
  return i64x2(splitMix(key, index), splitMix(key, index + 1));
}

/** Starts the numbers of one frame. A track that holds Gaussians seldom needs the generator, so that starts when it is needed. */
export function seek(stream: Stream, frame: f64): void {
  const track = stream.track;
  if (track) track.seek(frame);
  if (!track) startGenerator(stream, frame);
  else if (track.length == 0) startGenerator(stream, track.seed);
}

/** The state is SplitMix64 outputs 8·frame to 8·frame + 7. */
@inline
export function startGenerator(stream: Stream, frame: f64): void {
  const key = stream.key, index = <u64><i64>frame << 3;
  stream.s0 = splitMixPair(key, index);
  stream.s1 = splitMixPair(key, index + 2);
  stream.s2 = splitMixPair(key, index + 4);
  stream.s3 = splitMixPair(key, index + 6);
  stream.spare = splitMix(~key, index);
}

/** Fills each frame with uniform symbols. `packed` is scratch space for one frame's bits. */
export function drawBits(stream: Stream, output: Frames, packed: Integers, first: f64, count: i32): void {
  const words = (output.length * output.m + 31) >> 5;
  for (let frame = 0; frame < count; frame++) {
    seek(stream, first + <f64>frame);
    stream.fill(packed, words);
    unpack(changetype<usize>(packed), output.word(frame), output.length, output.m);
  }
}

export function drawUniforms(stream: Stream, output: Integers, count: i32): void {
  stream.fill(output, count);
}
