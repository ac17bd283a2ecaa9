import { AlternantDecoder } from "./alternant-decoder";
import { bitsAt } from "./bit-rows";
import { allocate, clearVectors, copyVectors, Floats, Frames, newNumbers, newSymbols, Symbols } from "./memory";
import { bestValue, leastByBit } from "./metrics";
import { pack, unpack } from "./words";

/** Forney's generalized minimum distance decoding: erase the least reliable symbols, two more at a time. */
@unmanaged @final
export class GmdDecoder {
  decoder: AlternantDecoder;
  labels: Symbols;
  hard: Symbols;
  trial: Symbols;
  erased: Symbols;
  /** A symbol is as reliable as its weakest bit. */
  reliabilities: Floats;
  least: Floats;
  packed: usize;

  decide(metrics: Frames, frame: i32, m: i32): void {
    const n = this.decoder.n, bits = ctz(metrics.length), least = this.least;
    for (let j = 0; j < n; j++) this.reliabilities[j] = f32.MAX_VALUE;
    for (let label = 0, at = 0; label < metrics.rows; label++) {
      this.labels[label] = bestValue(metrics.row(frame, label));
      leastByBit(metrics.row(frame, label), metrics.length, least);
      for (let bit = 0; bit < bits && at < n * m; bit++, at++) {
        this.reliabilities[at / m] = min(this.reliabilities[at / m], abs(least[2 * bit] - least[2 * bit + 1]));
      }
    }
    pack(this.labels, metrics.rows, bits, this.packed);
    unpack(this.packed, this.hard, n, m);
  }

  eraseWeakest(): void {
    let weakest = 0;
    for (let j = 1; j < this.decoder.n; j++) if (this.reliabilities[j] < this.reliabilities[weakest]) weakest = j;
    this.reliabilities[weakest] = Infinity;
    this.erased[weakest] = 1;
  }

  costOfTrial(metrics: Frames, frame: i32, m: i32): f32 {
    pack(this.trial, this.decoder.n, m, this.packed);
    let total: f32 = 0;
    for (let label = 0; label < metrics.rows; label++) {
      total += metrics.row(frame, label)[bitsAt(this.packed, label * ctz(metrics.length), metrics.length - 1)];
    }
    return total;
  }
}

export function newGmdDecoder(decoder: AlternantDecoder, labels: i32): GmdDecoder {
  const n = decoder.n;
  return {
    decoder, labels: newSymbols(labels), hard: newSymbols(n), trial: newSymbols(n), erased: newSymbols(n),
    reliabilities: newNumbers<f32>(n), least: newNumbers<f32>(32), packed: allocate(2 * (n + labels)),
  };
}

/** Writes the codeword of least metric among those found, or the hard decisions and a raised flag. */
export function decodeGmd(gmd: GmdDecoder, metrics: Frames, corrected: Frames, failed: Frames, count: i32): void {
  const checks = gmd.decoder.checks, bytes = corrected.frameBytes, m = corrected.m;
  for (let frame = 0; frame < count; frame++) {
    gmd.decide(metrics, frame, m);
    clearVectors(gmd.erased.address(0), bytes);
    copyVectors(gmd.hard.address(0), corrected.address(frame), bytes);
    let least: f32 = Infinity;
    for (let erasures = 0; erasures <= checks && least > 0; erasures++, gmd.eraseWeakest()) {
      if (erasures > 0 && (checks - erasures) & 1) continue;
      copyVectors(gmd.hard.address(0), gmd.trial.address(0), bytes);
      const cost = gmd.decoder.correct(gmd.trial, gmd.erased, m) ? gmd.costOfTrial(metrics, frame, m) : Infinity;
      if (cost < least) copyVectors(gmd.trial.address(0), corrected.address(frame), bytes);
      least = min(least, cost);
    }
    failed.word(frame)[0] = i32(least == Infinity);
  }
}
