// One source of a frame's randomness, as annealing sees it. annealing/width.ts gives its distribution and the notation.
import { drawGaussian, drawGaussians } from "./gaussian";
import { add, laneSum, mul, mulAdd, splat } from "./lanes";
import { Floats } from "./memory";
import { Stream } from "./random";

/** The numbers of a weaker source get this power, so that single precision can still square them. */
const LEAST_POWER = 1e-22;
/** Fewer Gaussians are quicker drawn one by one. */
const FEWEST_IN_VECTORS = 8;

@unmanaged @final
export class Source {
  /** Byte offsets in a row: of the numbers, and of three doubles. Those are z, the power e^z, and `lineOfSight`. */
  numbersAt: i32;
  powerAt: i32;
  size: i32;
  /** The numbers of one channel use, which are redrawn together. */
  partSize: i32;
  trueShape: f64;
  /** For a fade with a line of sight: each number's true mean, and √(1 + K). Otherwise the spread is 1. */
  means: Floats;
  spread: f64;

  /** The width at this stage and at the next. */
  shape: f64;
  knee: f64;
  nextShape: f64;
  nextKnee: f64;
  /** g(w) of each. */
  atKnee: f64;
  atNextKnee: f64;
  /** How much of the line of sight has come in, from 0 to 1, at this stage and at the next. */
  sight: f64;
  nextSight: f64;
  /** The index of the first of the sources that it seems to fail with. */
  group: i32;
  /** The chance that a move starts from this source or an earlier one. */
  cumulativeChance: f64;

  @inline numbers(row: usize): Floats { return changetype<Floats>(row + this.numbersAt); }
  @inline logPower(row: usize): f64 { return load<f64>(row + this.powerAt); }
  @inline power(row: usize): f64 { return load<f64>(row + this.powerAt, 8); }
  /** The log ratio of the numbers' true density, N(means, 1), to N(0, spread²). */
  @inline lineOfSight(row: usize): f64 { return load<f64>(row + this.powerAt, 16); }

  /** ln f(z), less a constant. */
  @inline logDensity(z: f64, power: f64): f64 { return this.shape * (z - power) + this.belowKnee(z, power); }
  @inline private belowKnee(z: f64, power: f64): f64 { return z < this.knee ? (this.trueShape - this.shape) * (z - power - this.atKnee) : 0; }
  @inline private belowNextKnee(z: f64, power: f64): f64 {
    return z < this.nextKnee ? (this.trueShape - this.nextShape) * (z - power - this.atNextKnee) : 0;
  }

  /** The log density at the next stage less that at this one, but for the constants. */
  @inline logWeight(row: usize): f64 {
    const z = this.logPower(row), power = this.power(row), ofShape = (this.nextShape - this.shape) * (z - power);
    const ofKnee = this.belowNextKnee(z, power) - this.belowKnee(z, power);
    return ofShape + ofKnee + (this.nextSight - this.sight) * this.lineOfSight(row);
  }

  /** Draws z from f, by rejection from the Gamma distribution. */
  drawLogPower(stream: Stream): f64 {
    while (true) {
      const z = drawLogGamma(stream, this.shape);
      if (z >= this.knee || stream.spareUniform() < Math.exp(this.belowKnee(z, Math.exp(z)))) return z;
    }
  }

  /** Call this once the numbers have changed. Returns what the line of sight adds to the log odds of the move. */
  @inline record(row: usize, z: f64, power: f64): f64 {
    store<f64>(row + this.powerAt, z);
    store<f64>(row + this.powerAt, power, 8);
    return this.spread > 1 ? this.recordLineOfSight(row) : 0;
  }

  private recordLineOfSight(row: usize): f64 {
    const numbers = this.numbers(row), earlier = this.lineOfSight(row);
    let logRatio = this.size * Math.log(this.spread);
    for (let i = 0; i < this.size; i++) {
      const centred = <f64>numbers[i] / this.spread, scattered = <f64>numbers[i] - this.means[i];
      logRatio += (centred * centred - scattered * scattered) / 2;
    }
    store<f64>(row + this.powerAt, logRatio, 16);
    return this.sight * (logRatio - earlier);
  }

  /** The numbers' root mean square at a power. */
  @inline amplitude(power: f64): f64 { return this.spread * Math.sqrt(max(power, LEAST_POWER)); }

  /** Gives numbers of any size this power. */
  @inline normalise(row: usize, power: f64): void {
    const numbers = this.numbers(row), meanSquare = max(energy(numbers, this.size), 1e-37) / this.size;
    scale(numbers, this.size, <f32>(this.amplitude(power) / Math.sqrt(meanSquare)));
  }

  /** Goes from the row's own power to another. */
  @inline rescale(row: usize, power: f64): void {
    scale(this.numbers(row), this.size, <f32>Math.sqrt(max(power, LEAST_POWER) / max(this.power(row), LEAST_POWER)));
  }

  /** Each number x becomes keep·x + N(0, deviation²). `scratch` has room for them. */
  addNoise(row: usize, keep: f32, deviation: f32, stream: Stream, scratch: Floats): void {
    const numbers = this.numbers(row), inVectors = this.size < FEWEST_IN_VECTORS ? 0 : this.size & ~3;
    if (inVectors) drawGaussians(stream, scratch, inVectors, 2);
    for (let i = 0; i < inVectors; i += 4) numbers.setVector(i, mulAdd(splat(deviation), scratch.vector(i), mul(splat(keep), numbers.vector(i))));
    for (let i = inVectors; i < this.size; i++) numbers[i] = keep * numbers[i] + deviation * <f32>drawGaussian(stream);
  }
}

/** The logarithm of a Gamma(a) number of mean 1 (Marsaglia and Tsang). Below a = 1 it is Gamma(a + 1)·U^(1/a). */
export function drawLogGamma(stream: Stream, a: f64): f64 {
  const d = (a < 1 ? a + 1 : a) - 1.0 / 3, step = 1 / Math.sqrt(9 * d);
  while (true) {
    const x = drawGaussian(stream), root = 1 + step * x, v = root * root * root, u = stream.spareUniform();
    if (root <= 0) continue;
    if (u < 1 - 0.0331 * x * x * x * x || Math.log(u) < x * x / 2 + d * (1 - v + Math.log(v)))
      return Math.log(d * v / a) + (a < 1 ? Math.log(stream.spareUniform()) / a : 0);
  }
}

@inline
function energy(numbers: Floats, size: i32): f64 {
  let lanes = splat(0), i = 0;
  for (; i + 4 <= size; i += 4) lanes = add(lanes, mul(numbers.vector(i), numbers.vector(i)));
  let total = <f64>laneSum(lanes);
  for (; i < size; i++) total += <f64>numbers[i] * numbers[i];
  return total;
}

@inline
function scale(numbers: Floats, size: i32, factor: f32): void {
  let i = 0;
  for (; i + 4 <= size; i += 4) numbers.setVector(i, mul(splat(factor), numbers.vector(i)));
  for (; i < size; i++) numbers[i] *= factor;
}

export function newSource(numbersAt: i32, powerAt: i32, size: i32, partSize: i32, trueShape: f64, means: Floats, spread: f64): Source {
  return {
    numbersAt, powerAt, size, partSize, trueShape, means, spread,
    shape: 0, knee: 0, nextShape: 0, nextKnee: 0, atKnee: 0, atNextKnee: 0, sight: 0, nextSight: 0, group: 0, cumulativeChance: 0,
  };
}

export function setWidths(
  source: Source, shape: f64, knee: f64, sight: f64, nextShape: f64, nextKnee: f64, nextSight: f64, group: i32, cumulativeChance: f64,
): void {
  source.shape = shape;
  source.knee = knee;
  source.sight = sight;
  source.nextShape = nextShape;
  source.nextKnee = nextKnee;
  source.atKnee = knee - Math.exp(knee);
  source.atNextKnee = nextKnee - Math.exp(nextKnee);
  source.nextSight = nextSight;
  source.group = group;
  source.cumulativeChance = cumulativeChance;
}
