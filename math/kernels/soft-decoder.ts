import { addRows, bitAt, BitRows } from "./bit-rows";
import { allocate, clearVectors, copyVectors, Frames } from "./memory";
import { OrderedSearch } from "./ordered-search";
import { unpack } from "./words";

/** A link that is not trusted still decides whatever the first link does not carry. */
const UNTRUSTED: f32 = 1.0 / 1024;

/** The search over all links of a joint code, between messages and packed words. */
@unmanaged @final
export class SoftDecoder {
  search: OrderedSearch;
  /** The word of each message bit. */
  encoder: BitRows;
  /** Reduced rows, each a word followed by its message. */
  reader: BitRows;
  /** −ln P(the other links carry a wrong message). */
  trust: f32;
  guess: usize;
  jointWord: usize;
  difference: usize;
  sum: usize;

  decode(frame: i32, weight: f32, guesses: Frames | null): void {
    const search = this.search;
    search.joint.load(frame, weight);
    search.start();
    if (guesses) search.consider(this.guess);
    search.run();
  }

  /** The word of the best message, or of the first link's own if a relay that is wrong explains the frame better. */
  decodeWithUnreliableRelay(frame: i32, guesses: Frames | null): usize {
    const search = this.search, joint = search.joint;
    this.decode(frame, 1, guesses);
    const directCost = joint.costOnLink(search.best, 0);
    // A word that fits the other links worse than a random one says nothing about what only they carry.
    const otherBits = joint.labelBit[joint.labels] - joint.labelBit[joint.firstLabel[1]];
    const isImplausible = search.bestCost - directCost > <f32>otherBits * Mathf.LN2 + this.trust;
    if (isImplausible && guesses && joint.costOnLink(this.guess, 0) <= directCost) return this.guess;
    if (directCost <= this.trust) return search.best;
    copyVectors(search.best, this.jointWord, this.encoder.stride);
    this.decode(frame, UNTRUSTED, guesses);
    const directGain = directCost - joint.costOnLink(search.best, 0);
    return directGain > this.trust + this.errorPatternPenalty(search.best, this.jointWord) ? search.best : this.jointWord;
  }

  /** ln C(k, w): a relay that is wrong in w of the k message bits could be so in that many ways. */
  errorPatternPenalty(word: usize, other: usize): f32 {
    const bits = this.encoder.count;
    addRows(this.difference, word, other, this.encoder.stride);
    this.sumMessage(this.difference);
    let penalty: f32 = 0;
    for (let bit = 0, wrong = 0; bit < bits && 2 * wrong < bits; bit++) {
      if (bitAt(this.sum, bit)) penalty += Mathf.log(<f32>(bits - wrong) / <f32>++wrong);
    }
    return penalty;
  }

  encodeGuess(guesses: Frames, frame: i32): void {
    const message = guesses.word(frame), encoder = this.encoder;
    clearVectors(this.guess, encoder.stride);
    for (let i = 0; i < guesses.length; i++) {
      for (let rest = message[i]; rest; rest &= rest - 1) addRows(this.guess, this.guess, encoder.row(i * guesses.m + ctz(rest)), encoder.stride);
    }
  }

  /** Leaves a word's message in `sum`. */
  sumMessage(word: usize): void {
    const reader = this.reader, wordBytes = this.encoder.stride, bytes = reader.stride - wordBytes;
    clearVectors(this.sum, bytes);
    for (let i = 0; i < reader.count; i++) {
      if (bitAt(word, reader.pivots[i])) addRows(this.sum, this.sum, reader.row(i) + wordBytes, bytes);
    }
  }

  readMessage(word: usize, messages: Frames, frame: i32): void {
    this.sumMessage(word);
    unpack(this.sum, messages.word(frame), messages.length, messages.m);
  }
}

export function newSoftDecoder(search: OrderedSearch, encoder: BitRows, reader: BitRows, trust: f32): SoftDecoder {
  const stride = encoder.stride;
  return { search, encoder, reader, trust, guess: allocate(stride), jointWord: allocate(stride), difference: allocate(stride), sum: allocate(reader.stride) };
}

/** Where `silent` is raised, only the first link was sent. */
export function decodeSoft(decoder: SoftDecoder, guesses: Frames | null, silent: Frames | null, messages: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    if (guesses) decoder.encodeGuess(guesses, frame);
    if (silent && silent.word(frame)[0]) {
      decoder.decode(frame, 0, guesses);
      decoder.readMessage(decoder.search.best, messages, frame);
    } else {
      decoder.readMessage(decoder.decodeWithUnreliableRelay(frame, guesses), messages, frame);
    }
  }
}
