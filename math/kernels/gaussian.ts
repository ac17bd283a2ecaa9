// Marsaglia and Tsang's ziggurat, which is exact. Layers of equal area cover the curve e^(−x²/2), and the lowest holds
// its tail. A point is drawn in a random layer; nearly always it lies under the layer above, and so under the curve.
import { constant, mul, SIGN_BIT, splat } from "./lanes";
import { Floats, Integers } from "./memory";
import { rotateLeft, startGenerator, Stream } from "./random";

const LAYERS = 1024;
/** Where the tail starts, and each layer's area. With these the top layer ends at the peak. */
const TAIL_START = 4.038849846109505;
const AREA = 0.0012263246463530852;
/** Layer i spans ±WIDTHS[i], from HEIGHTS[i] up to HEIGHTS[i + 1]. */
const WIDTHS = changetype<Floats>(memory.data(4 * (LAYERS + 1), 16));
const HEIGHTS = memory.data(8 * (LAYERS + 1), 8);

/** Of 32 random bits, the lowest 10 choose the layer. The rest, read as a signed odd number, place the point in it. */
const PLACE_BITS = memory.data<i32>([-LAYERS]);
const HALF_STEP = memory.data<i32>([LAYERS / 2]);
const PER_PLACE = memory.data<f32>([1.0 / 2147483648]);

const BLOCK = 512;
const BITS = changetype<Integers>(memory.data(4 * BLOCK, 16));
/** For each vector with points still in doubt: its index times 16, plus a bit for each such lane. */
const DOUBTS = changetype<Integers>(memory.data(BLOCK + 4, 4));

function buildLayers(): void {
  let width = TAIL_START, height = Math.exp(-width * width / 2);
  WIDTHS[0] = <f32>(AREA / height);
  for (let layer = 1; layer < LAYERS; layer++) {
    WIDTHS[layer] = <f32>width;
    store<f64>(HEIGHTS + 8 * layer, height);
    height += AREA / width;
    width = Math.sqrt(-2 * Math.log(height));
  }
  store<f64>(HEIGHTS + 8 * LAYERS, height);
}

/** `count` numbers, rounded up to a multiple of 4, that in pairs are CN(0, variance). Fewer are the start of more. */
export function drawGaussians(stream: Stream, output: Floats, count: i32, variance: f32): void {
  if (!WIDTHS[0]) buildLayers();
  const deviation = Mathf.sqrt(variance / 2);
  const track = stream.track;
  let taped = 0;
  if (track) {
    const wasWithin = track.asked <= track.length;
    taped = track.read(output, (count + 3) & ~3, deviation);
    if (wasWithin && taped < count && track.length > 0) startGenerator(stream, track.seed);
  }
  for (let start = taped; start < count; start += BLOCK) {
    const block = output.from(start), doubts = drawInLayers(stream, block, min(BLOCK, count - start), deviation);
    for (let i = 0; i < doubts; i++) {
      for (let lanes = DOUBTS[i] & 15; lanes; lanes &= lanes - 1) {
        const at = (DOUBTS[i] >> 4) + ctz(lanes);
        block[at] = deviation * <f32>settle(stream, BITS[at]);
      }
    }
  }
}

@inline
function widthPair(first: i32, second: i32): v128 {
  return v128.load64_lane(WIDTHS.address(second & (LAYERS - 1)), v128.load64_zero(WIDTHS.address(first & (LAYERS - 1))), 1);
}

/** The generator's steps are written out here so that they overlap with the rest. */
@inline
function drawInLayers(stream: Stream, output: Floats, count: i32, deviation: f32): i32 {
  const places = constant(PLACE_BITS), halfStep = constant(HALF_STEP), perPlace = constant(PER_PLACE), signBit = constant(SIGN_BIT), scale = splat(deviation);
  let s0 = stream.s0, s1 = stream.s1, s2 = stream.s2, s3 = stream.s3, doubts = 0;
  for (let i = 0; i < count; i += 4) {
    const bits = i32x4.add(rotateLeft(i32x4.add(s0, s3), 7), s0), even = v128.xor(s2, s0), odd = v128.xor(s3, s1);
    s2 = v128.xor(even, i32x4.shl(s1, 9));
    s0 = v128.xor(s0, odd);
    s1 = v128.xor(s1, even);
    s3 = rotateLeft(odd, 11);
    BITS.setVector(i, bits);
    const own = BITS.from(i), early = widthPair(own[0], own[1]), late = widthPair(own[2], own[3]);
    const x = mul(mul(f32x4.convert_i32x4_s(v128.or(v128.and(bits, places), halfStep)), perPlace), f32x4.shuffle(early, late, 0, 2, 4, 6));
    output.setVector(i, mul(scale, x));
    const lanes = i32x4.bitmask(i32x4.sub(f32x4.shuffle(early, late, 1, 3, 5, 7), v128.andnot(x, signBit)));
    DOUBTS[doubts] = (i << 4) | lanes;
    doubts += i32(lanes != 0);
  }
  stream.s0 = s0;
  stream.s1 = s1;
  stream.s2 = s2;
  stream.s3 = s3;
  return doubts;
}

/** One N(0, 1) number, from the stream's spare bits. */
@inline
export function drawGaussian(stream: Stream): f64 {
  if (!WIDTHS[0]) buildLayers();
  return settle(stream, <i32>stream.spareBits());
}

/** The N(0, 1) number that some bits lead to: their point if it is under the curve, one from the tail, or a new try. */
export function settle(stream: Stream, bits: i32): f64 {
  while (true) {
    const layer = bits & (LAYERS - 1), x = <f64>((bits & -LAYERS) | (LAYERS / 2)) / 2147483648 * WIDTHS[layer];
    if (abs(x) < WIDTHS[layer + 1]) return x;
    if (layer == 0) return copysign(drawTail(stream), x);
    const low = load<f64>(HEIGHTS + 8 * layer), high = load<f64>(HEIGHTS + 8 * layer, 8);
    if (low + (high - low) * stream.spareUniform() < Math.exp(-x * x / 2)) return x;
    bits = <i32>stream.spareBits();
  }
}

/** Marsaglia's method: an exponential beyond the start, kept with probability e^(−excess²/2). It reaches 12.6. */
function drawTail(stream: Stream): f64 {
  while (true) {
    const excess = -Math.log(stream.spareUniform()) / TAIL_START;
    if (-2 * Math.log(stream.spareUniform()) > excess * excess) return TAIL_START + excess;
  }
}
