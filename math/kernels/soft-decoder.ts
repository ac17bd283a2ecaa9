import { addRows, bitAt, BitRows } from "./bit-rows";
import { allocate, clearVectors, copyVectors, Frames } from "./memory";
import { OrderedSearch } from "./ordered-search";
import { unpack } from "./words";

/** A link that is not trusted still settles whatever the first link does not carry. */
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
  trusting: usize;
  difference: usize;
  sum: usize;

  decode(frame: i32, weight: f32, guesses: Frames | null): void {
    const search = this.search;
    search.evidence.load(frame, weight);
    search.start();
    if (guesses) search.consider(this.guess);
    search.run();
  }

  /** The word of the best message, or of the first link's own if a relay that is wrong explains the frame better. */
  decodeWarily(frame: i32, guesses: Frames | null): usize {
    const search = this.search, evidence = search.evidence;
    this.decode(frame, 1, guesses);
    const strain = evidence.costOnLink(search.best, 0);
    // A word that fits the other links worse than a random one says nothing about what only they carry.
    const otherBits = evidence.labelBit[evidence.labels] - evidence.labelBit[evidence.firstLabel[1]];
    const isMisfit = search.bestCost - strain > <f32>otherBits * Mathf.LN2 + this.trust;
    if (isMisfit && guesses && evidence.costOnLink(this.guess, 0) <= strain) return this.guess;
    if (strain <= this.trust) return search.best;
    copyVectors(search.best, this.trusting, this.encoder.stride);
    this.decode(frame, UNTRUSTED, guesses);
    const relief = strain - evidence.costOnLink(search.best, 0);
    return relief > this.trust + this.surpriseAt(search.best, this.trusting) ? search.best : this.trusting;
  }

  /** ln C(k, w): a relay that is wrong in w of the k message bits could be so in that many ways. */
  surpriseAt(word: usize, other: usize): f32 {
    const bits = this.encoder.count;
    addRows(this.difference, word, other, this.encoder.stride);
    this.sumMessage(this.difference);
    let surprise: f32 = 0;
    for (let bit = 0, wrong = 0; bit < bits && 2 * wrong < bits; bit++) {
      if (bitAt(this.sum, bit)) surprise += Mathf.log(<f32>(bits - wrong) / <f32>++wrong);
    }
    return surprise;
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
  return { search, encoder, reader, trust, guess: allocate(stride), trusting: allocate(stride), difference: allocate(stride), sum: allocate(reader.stride) };
}

/** Where `silent` is raised, only the first link was sent. */
export function decodeSoft(decoder: SoftDecoder, guesses: Frames | null, silent: Frames | null, messages: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    if (guesses) decoder.encodeGuess(guesses, frame);
    if (silent && silent.word(frame)[0]) {
      decoder.decode(frame, 0, guesses);
      decoder.readMessage(decoder.search.best, messages, frame);
    } else {
      decoder.readMessage(decoder.decodeWarily(frame, guesses), messages, frame);
    }
  }
}
