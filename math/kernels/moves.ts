// Metropolis moves that keep the sources' distribution at their present widths. The caller then asks whether the frame
// still fails. annealing/moves.ts lists the moves, and says what each is for.
import { drawGaussian } from "./gaussian";
import { Floats, Integers } from "./memory";
import { Stream } from "./random";
import { drawLogGamma, Source } from "./sources";

// In the order of KINDS and SCOPES in annealing/moves.ts.
const enum Kind { Redraw, RedrawPower, RedrawOnItsSide, StepPower, ScaleTogether, Turn, RedrawParts, Reseed }
const enum Scope { One, Some, Group, All, EachGroup }

@unmanaged @final
export class Move {
  kind: i32;
  scope: i32;
  /** A move's size is drawn between these, uniformly on a log scale. */
  least: f64;
  most: f64;
}

@unmanaged @final
export class Mover {
  stream: Stream;
  /** Their addresses. */
  sources: Integers;
  sourceCount: i32;
  /** The byte offset of a row's seeds. */
  seedsAt: i32;
  seedCount: i32;
  /** Room for the numbers of any source. */
  scratch: Floats;
  /** The addresses of the sources that the move in hand changes. */
  chosen: Integers;
  chosenCount: i32;

  @inline source(i: i32): Source { return changetype<Source>(this.sources[i]); }
  @inline private chosenSource(i: i32): Source { return changetype<Source>(this.chosen[i]); }
  @inline private uniform(): f64 { return this.stream.spareUniform(); }
  @inline private integer(bound: i32): i32 { return <i32>(((this.stream.spareBits() >> 32) * <u64>bound) >> 32); }
  @inline private logUniform(low: f64, high: f64): f64 { return low * Mathf.pow(<f32>(high / low), <f32>this.uniform()); }
  @inline private accepts(logOdds: f64): bool { return logOdds >= 0 || this.uniform() < Math.exp(logOdds); }

  /** A frame that owes nothing to what the row held. No line of sight may have come in yet. */
  draw(row: usize): void {
    for (let i = 0; i < this.seedCount; i++) this.reseed(row, i);
    for (let i = 0; i < this.sourceCount; i++) this.redraw(this.source(i), row);
  }

  /** Changes a row. Returns false if nothing changed, or if the sources' distribution refuses the move. */
  apply(move: Move, row: usize): bool {
    if (move.kind == Kind.Reseed) {
      this.reseed(row, this.integer(this.seedCount));
      return true;
    }
    const size = move.least < move.most ? this.logUniform(move.least, move.most) : 1;
    if (move.scope == Scope.EachGroup) return this.accepts(this.scaleEachGroup(row, size));
    this.choose(move.scope);
    if (move.kind == Kind.ScaleTogether) {
      const logOdds = this.scaleTogether(row, size);
      return !isNaN(logOdds) && this.accepts(logOdds);
    }

    let logOdds = 0.0, hasChanged = false;
    for (let i = 0; i < this.chosenCount; i++) {
      const source = this.chosenSource(i), before = source.logPower(row);
      switch (move.kind) {
        case Kind.Redraw: logOdds += this.redraw(source, row); break;
        case Kind.RedrawPower: logOdds += this.setPower(source, row, source.drawLogPower(this.stream)); break;
        case Kind.RedrawOnItsSide: logOdds += this.redrawOnItsSide(source, row, 1 - size); break;
        case Kind.StepPower: logOdds += this.stepPower(source, row, size * usualStep(source.shape)); break;
        case Kind.Turn: logOdds += this.turn(source, row, size); break;
        default: logOdds += this.redrawParts(source, row);
      }
      hasChanged = hasChanged || move.kind >= Kind.Turn || source.logPower(row) != before;
    }
    return hasChanged && this.accepts(logOdds);
  }

  private choose(scope: i32): void {
    const place = this.uniform();
    let first = 0;
    while (first < this.sourceCount - 1 && place > this.source(first).cumulativeChance) first++;
    this.chosen[0] = this.sources[first];
    this.chosenCount = 1;
    if (scope == Scope.One) return;

    const chance = scope == Scope.Some ? this.logUniform(0.5 / this.sourceCount, 0.7) : 1;
    for (let i = 0; i < this.sourceCount; i++) {
      const isChosen = scope == Scope.Group ? this.source(i).group == this.source(first).group : scope == Scope.All || this.uniform() < chance;
      if (isChosen && i != first) this.chosen[this.chosenCount++] = this.sources[i];
    }
  }

  // Each of these returns its part of the move's log odds.

  private redraw(source: Source, row: usize): f64 {
    const z = source.drawLogPower(this.stream), power = Math.exp(z);
    source.addNoise(row, 0, 1, this.stream, this.scratch);
    source.normalise(row, power);
    return source.record(row, z, power);
  }

  private setPower(source: Source, row: usize, z: f64): f64 {
    const power = Math.exp(z);
    source.rescale(row, power);
    return source.record(row, z, power);
  }

  private redrawOnItsSide(source: Source, row: usize, level: f64): f64 {
    const z = source.drawLogPower(this.stream);
    return (z > level) == (source.logPower(row) > level) ? this.setPower(source, row, z) : 0;
  }

  /** A random walk in z. Each source has a Metropolis test of its own, so that one refusal does not undo the others. */
  private stepPower(source: Source, row: usize, deviation: f64): f64 {
    const before = source.logPower(row), z = before + deviation * drawGaussian(this.stream), power = Math.exp(z);
    if (!this.accepts(source.logDensity(z, power) - source.logDensity(before, source.power(row)))) return 0;
    source.rescale(row, power);
    return source.record(row, z, power);
  }

  /** Gives NaN if the chosen sources' own distribution refuses the step. */
  private scaleTogether(row: usize, size: f64): f64 {
    let shape = 0.0, logOdds = 0.0;
    for (let i = 0; i < this.chosenCount; i++) shape += this.chosenSource(i).shape;
    const step = size * usualStep(shape) * drawGaussian(this.stream), factor = Math.exp(step);
    for (let i = 0; i < this.chosenCount; i++) {
      const source = this.chosenSource(i), z = source.logPower(row), power = source.power(row);
      logOdds += source.logDensity(z + step, factor * power) - source.logDensity(z, power);
    }
    if (!this.accepts(logOdds)) return NaN;
    logOdds = 0;
    for (let i = 0; i < this.chosenCount; i++) logOdds += this.setPower(this.chosenSource(i), row, this.chosenSource(i).logPower(row) + step);
    return logOdds;
  }

  /** A group is named by its first source. */
  private scaleEachGroup(row: usize, size: f64): f64 {
    let logOdds = 0.0, hasChanged = false;
    for (let first = 0; first < this.sourceCount; first++) {
      if (this.source(first).group != first) continue;
      this.chosenCount = 0;
      for (let i = first; i < this.sourceCount; i++) if (this.source(i).group == first) this.chosen[this.chosenCount++] = this.sources[i];
      const own = this.scaleTogether(row, size);
      if (isNaN(own)) continue;
      logOdds += own;
      hasChanged = true;
    }
    return hasChanged ? logOdds : -Infinity;
  }

  /** Turns the direction by about `angle`, and changes the amplitude by as much as that changes one number. */
  private turn(source: Source, row: usize, angle: f64): f64 {
    const power = source.power(row);
    source.addNoise(row, 1, <f32>(angle * source.amplitude(power)), this.stream, this.scratch);
    source.normalise(row, power);
    const logOdds = source.record(row, source.logPower(row), power);
    return logOdds + this.stepPower(source, row, 2 * angle / Math.sqrt(source.size));
  }

  /** A uniform direction times an independent χ length is a vector of Gaussians, of which some can be redrawn. */
  private redrawParts(source: Source, row: usize): f64 {
    const numbers = source.numbers(row), parts = source.size / source.partSize, power = source.power(row);
    const deviation = source.amplitude(power) * Math.exp(-drawLogGamma(this.stream, source.size / 2.0) / 2);
    const count = <i32>this.logUniform(1, parts / 2.0 + 1), areAdjacent = this.uniform() < 0.5;
    for (let i = 0, part = 0; i < count; i++) {
      part = areAdjacent && i > 0 ? (part + 1) % parts : this.integer(parts);
      for (let j = 0; j < source.partSize; j++) numbers[part * source.partSize + j] = <f32>(deviation * drawGaussian(this.stream));
    }
    source.normalise(row, power);
    return source.record(row, source.logPower(row), power);
  }

  @inline private reseed(row: usize, seed: i32): void {
    store<u32>(row + this.seedsAt + 4 * seed, <u32>this.stream.spareBits());
  }
}

/** About the standard deviation of z, but no more than a failure is likely to survive. */
@inline
function usualStep(shape: f64): f64 {
  return min(3.0, 1.5 / Math.sqrt(shape));
}

export function newMove(kind: i32, scope: i32, least: f64, most: f64): Move {
  return { kind, scope, least, most };
}

export function newMover(
  stream: Stream, sources: Integers, sourceCount: i32, seedsAt: i32, seedCount: i32, scratch: Floats, chosen: Integers,
): Mover {
  return { stream, sources, sourceCount, seedsAt, seedCount, scratch, chosen, chosenCount: 0 };
}
