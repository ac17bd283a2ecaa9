import { Field } from "./field";
import { LinearMap } from "./linear-map";
import { clearVectors, copyVectors, Frames, Integers, newNumbers, newSymbols, Symbols } from "./memory";

/**
 * Bounded-distance decoding of errors and erasures for any code with the checks
 * S_i = Σ_j c_j·y_j·a_j^i = 0, i = 0..r−1: RS, GRS and Goppa codes. A locator a_j may be zero.
 */
@unmanaged @final
export class AlternantDecoder {
  field: Field;
  n: i32;
  checks: i32;
  locators: Symbols;
  multipliers: Symbols;
  /** For each field element: 1 + the position whose locator it is, or 0. */
  places: Integers;
  /** word → S_0..S_(r−1) */
  syndromeMap: LinearMap;
  /** polynomial → its value at every locator */
  evaluationMap: LinearMap;

  syndromes: Symbols;
  syndromeLogs: Integers;
  /** Λ(x) = Π (1 − a_j·x) over the wrong positions. */
  connection: Symbols;
  previous: Symbols;
  saved: Symbols;
  /** σ(x) = x^L·Λ(1/x) = Π (x − a_j), which unlike Λ shows a locator of zero. */
  locator: Symbols;
  evaluator: Symbols;
  values: Symbols;
  positions: Integers;

  /** Corrects `word` in place, or leaves it as it is and returns false. */
  correct(word: Symbols, erased: Symbols | null, symbolBits: i32): bool {
    this.syndromeMap.apply(word, this.n, this.syndromes);
    if (!erased && (this.syndromesVanish() || this.correctOneError(word, symbolBits))) return true;
    const erasures = this.startFromErasures(erased);
    if (erasures > this.checks) return false;
    const degree = this.berlekampMassey(erasures);
    if (2 * degree - erasures > this.checks || this.findRoots(degree) != degree) return false;
    if (this.forney(degree) >> symbolBits) return false;
    for (let i = 0; i < degree; i++) word[this.positions[i]] ^= this.values[i];
    return true;
  }

  @inline private syndromesVanish(): bool {
    let any = i32x4.splat(0);
    for (let i = 0; i < this.checks; i += 8) any = v128.or(any, this.syndromes.vector(i));
    return !v128.any_true(any);
  }

  /** The commonest case: one error e at position j gives S_i = e·y_j·a_j^i, a geometric sequence. */
  @inline private correctOneError(word: Symbols, symbolBits: i32): bool {
    const field = this.field, syndromes = this.syndromes;
    if (this.checks < 2 || !syndromes[0]) return false;
    const locator = field.divide(syndromes[1], syndromes[0]), position = this.places[locator] - 1;
    for (let i = 2; i < this.checks; i++) if (syndromes[i] != field.multiply(syndromes[i - 1], locator)) return false;
    if (position < 0) return false;
    const value = field.divide(syndromes[0], this.multipliers[position]);
    if (value >> symbolBits) return false;
    word[position] ^= value;
    return true;
  }

  /** Sets Λ to the erasures' locator, and counts them up to one too many. */
  private startFromErasures(erased: Symbols | null): i32 {
    const connection = this.connection;
    clearVectors(connection.address(0), 2 * (this.checks + 2));
    connection[0] = 1;
    if (!erased) return 0;
    let erasures = 0;
    for (let j = 0; j < this.n && erasures <= this.checks; j++) {
      if (!erased[j]) continue;
      for (let i = ++erasures; i > 0; i--) connection[i] ^= this.field.multiply(connection[i - 1], this.locators[j]);
    }
    return erasures;
  }

  /** Extends Λ to the shortest recurrence that generates the syndromes, and returns its length L. */
  private berlekampMassey(erasures: i32): i32 {
    const log = this.field.log, exp = this.field.exp, checks = this.checks;
    const connection = this.connection, syndromeLogs = this.syndromeLogs;
    let previous = this.previous, saved = this.saved;
    for (let i = 0; i < checks; i++) syndromeLogs[i] = log[this.syndromes[i]];
    copyVectors(connection.address(0), previous.address(0), 2 * (erasures + 1));

    let length = erasures, previousLength = erasures, previousDiscrepancy = 1, shift = 1;
    for (let step = erasures; step < checks; step++, shift++) {
      let discrepancy = 0;
      for (let i = 0; i <= length; i++) discrepancy ^= exp[log[connection[i]] + syndromeLogs[step - i]];
      if (!discrepancy) continue;

      const grows = 2 * length <= step + erasures;
      if (grows) copyVectors(connection.address(0), saved.address(0), 2 * (length + 1));
      const scaled = exp.from(log[this.field.divide(discrepancy, previousDiscrepancy)]);
      for (let i = 0; i <= previousLength; i++) connection[i + shift] ^= scaled[log[previous[i]]];
      if (!grows) continue;

      const spare = previous;
      previous = saved;
      saved = spare;
      previousLength = length;
      previousDiscrepancy = discrepancy;
      length = step + 1 + erasures - length;
      shift = 0;
    }
    return length;
  }

  /** Chien search: lists the positions whose locators are roots of σ. */
  private findRoots(degree: i32): i32 {
    const n = this.n, values = this.values, positions = this.positions;
    for (let i = 0; i <= degree; i++) this.locator[i] = this.connection[degree - i];
    this.evaluationMap.apply(this.locator, degree + 1, values);
    let roots = 0;
    for (let j = 0; j < n; j += 8) {
      let zeros = i16x8.bitmask(i16x8.eq(values.vector(j), i32x4.splat(0))) & ((1 << min(n - j, 8)) - 1);
      for (; zeros; zeros &= zeros - 1) positions[roots++] = j + ctz(zeros);
    }
    return roots;
  }

  /**
   * e_j = ω(a_j) / (y_j·σ′(a_j)), where ω is Λ·S mod x^L with its coefficients reversed.
   * Returns the OR of the values, which tells a binary code whether they are all bits.
   */
  private forney(degree: i32): i32 {
    const field = this.field, log = field.log, exp = field.exp;
    const connection = this.connection, evaluator = this.evaluator, syndromeLogs = this.syndromeLogs;
    for (let i = 0; i < degree; i++) {
      let sum = 0;
      for (let j = 0; j <= i; j++) sum ^= exp[log[connection[j]] + syndromeLogs[i - j]];
      evaluator[i] = sum;
    }
    let union = 0;
    for (let root = 0; root < degree; root++) {
      const position = this.positions[root], timesLocator = exp.from(log[this.locators[position]]);
      let numerator = 0, derivative = 0;
      for (let i = 0; i < degree; i++) {
        numerator = timesLocator[log[numerator]] ^ evaluator[i];
        // In characteristic 2 only the odd powers of σ survive differentiation.
        derivative = timesLocator[log[derivative]] ^ (connection[i] & -((degree - i) & 1));
      }
      union |= this.values[root] = field.divide(numerator, field.multiply(derivative, this.multipliers[position]));
    }
    return union;
  }
}

export function newAlternantDecoder(
  field: Field, n: i32, checks: i32, locators: Symbols, multipliers: Symbols,
  syndromeMap: LinearMap, evaluationMap: LinearMap,
): AlternantDecoder {
  const terms = checks + 2, places = newNumbers<i32>(1 << field.m);
  for (let j = 0; j < n; j++) places[locators[j]] = j + 1;
  return {
    field, n, checks, locators, multipliers, places, syndromeMap, evaluationMap,
    syndromes: newSymbols(checks), syndromeLogs: newNumbers<i32>(checks),
    connection: newSymbols(terms), previous: newSymbols(terms), saved: newSymbols(terms),
    locator: newSymbols(terms), evaluator: newSymbols(terms),
    values: newSymbols(n), positions: newNumbers<i32>(n),
  };
}

/** Writes the nearest codeword, or the received word and a raised flag. */
export function decodeAlternant(
  decoder: AlternantDecoder, received: Frames, erasures: Frames | null, corrected: Frames, failed: Frames, count: i32,
): void {
  for (let frame = 0; frame < count; frame++) {
    copyVectors(received.address(frame), corrected.address(frame), received.frameBytes);
    const erased = erasures ? erasures.word(frame) : null;
    failed.word(frame)[0] = i32(!decoder.correct(corrected.word(frame), erased, received.m));
  }
}
