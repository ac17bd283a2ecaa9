import { add, constant, cubic, logarithm, mul, ONE, splat, sub, sumOfProducts } from "./lanes";
import { Floats, Frames, Integers } from "./memory";
import { unpack } from "./words";

/** Four xoshiro128++ generators (Blackman and Vigna), one per lane. */
@unmanaged @final
export class Stream {
  s0: v128;
  s1: v128;
  s2: v128;
  s3: v128;
  key: u64;

  /** 128 random bits. */
  @inline next(): v128 {
    const s0 = this.s0, s1 = this.s1, s3 = this.s3;
    const even = v128.xor(this.s2, s0), odd = v128.xor(s3, s1);
    this.s0 = v128.xor(s0, odd);
    this.s1 = v128.xor(s1, even);
    this.s2 = v128.xor(even, i32x4.shl(s1, 9));
    this.s3 = rotateLeft(odd, 11);
    return i32x4.add(rotateLeft(i32x4.add(s0, s3), 7), s0);
  }
}

@inline
function rotateLeft(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

export function newStream(key: u64): Stream {
  const stream = new Stream();
  stream.key = key;
  return stream;
}

/** Output number `index` of the SplitMix64 sequence that starts at `key`. */
@inline
function splitMix(key: u64, index: u64): u64 {
  let z = key + index * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

@inline
function splitMixPair(key: u64, index: u64): v128 {
  return i64x2(splitMix(key, index), splitMix(key, index + 1));
}

/** Starts the numbers of one frame: the state is SplitMix64 outputs 8·frame to 8·frame + 7. */
export function seek(stream: Stream, frame: f64): void {
  const key = stream.key, index = <u64><i64>frame << 3;
  stream.s0 = splitMixPair(key, index);
  stream.s1 = splitMixPair(key, index + 2);
  stream.s2 = splitMixPair(key, index + 4);
  stream.s3 = splitMixPair(key, index + 6);
}

/** Fills each frame with uniform symbols. `packed` is scratch space for one frame's bits. */
export function drawBits(stream: Stream, output: Frames, packed: Integers, first: f64, count: i32): void {
  const words = (output.length * output.m + 31) >> 5;
  for (let frame = 0; frame < count; frame++) {
    seek(stream, first + <f64>frame);
    for (let i = 0; i < words; i += 4) packed.setVector(i, stream.next());
    unpack(changetype<usize>(packed), output.word(frame), output.length, output.m);
  }
}

/** `count` uniform 32-bit integers, rounded up to a multiple of 4. */
export function drawUniforms(stream: Stream, output: Integers, count: i32): void {
  for (let i = 0; i < count; i += 4) output.setVector(i, stream.next());
}

/** Complex Gaussian rows with the given variance per complex sample. */
export function drawGaussians(stream: Stream, output: Floats, rows: i32, pitch: i32, variance: f32): void {
  const scale = splat(-variance);
  for (let row = 0; row < rows; row++) {
    const re = output.from(2 * row * pitch), im = re.from(pitch);
    for (let i = 0; i < pitch; i += 4) boxMuller(stream.next(), stream.next(), scale, re.from(i), im.from(i));
  }
}

/** The transform alone, on eight given integers, so that its far tail can be tested without sampling. */
export function boxMullerAt(bits: Integers, output: Floats): void {
  boxMuller(bits.vector(0), bits.vector(4), splat(-2), output, output.from(4));
}

/** 2^−31 and 2^−41: the weights of the coarse bits of u, and of the odd number that its fine bits make. */
const UNIFORM_STEPS = memory.data<f32>([1.0 / 2147483648, 1.0 / 2199023255552]);
const LOWEST_BIT = memory.data<i32>([1]);
/** π / 2^24 */
const ANGLE_STEP = memory.data<f32>([3.141592653589793 / 16777216]);
/** Taylor's series of sin x / x in x²: within 3.2e-7 for |x| ≤ π/4. */
const SINE_SERIES = memory.data<f32>([1, -1.0 / 6, 1.0 / 120, -1.0 / 5040]);

/**
 * √(scale·ln u)·e^(iφ). The uniform u takes 31 bits of `high` and the low 9 of `low`, so the radius reaches
 * 7.5 standard deviations and is still finely spaced at 6.5. The other 24 bits give φ.
 */
@inline
function boxMuller(high: v128, low: v128, scale: v128, re: Floats, im: Floats): void {
  const coarse = f32x4.convert_i32x4_s(i32x4.shr_u(high, 1));
  const fine = f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(i32x4.shl(low, 23), 22), constant(LOWEST_BIT)));
  const u = sumOfProducts(coarse, constant(UNIFORM_STEPS, 0), fine, constant(UNIFORM_STEPS, 1));
  const radius = f32x4.sqrt(mul(scale, logarithm(u)));

  // φ = 2θ with θ in [−π/4, π/4), where the sine's series is short; a sign bit covers the left half-plane.
  const theta = mul(f32x4.convert_i32x4_s(i32x4.shr_s(low, 9)), constant(ANGLE_STEP));
  const sin = mul(theta, cubic(SINE_SERIES, mul(theta, theta))), sinSquared = mul(sin, sin);
  const cosSquared = sub(constant(ONE), sinSquared);
  re.setVector(0, v128.xor(mul(radius, sub(cosSquared, sinSquared)), i32x4.shl(high, 31)));
  im.setVector(0, mul(mul(radius, add(sin, sin)), f32x4.sqrt(cosSquared)));
}
