import { regroup } from "../../math/memory/word-moves.js";
import type { FrameBuffer } from "../../math/memory/workspace.js";
import { type BatchWork, inSequence } from "../../math/memory/workspace.js";
import type { Modem } from "../../math/modem/modem.js";
import { ReceivedShape, SettingError, SignalShape, type WordShape } from "../toolkit.js";

/** The signal in which a modem sends a word. */
export function signalFor(modem: Modem, word: WordShape): SignalShape {
  const blocks = modem.blocksFor(word.bits);
  return new SignalShape(
    modem.antennas,
    blocks * modem.slots,
    blocks * modem.energyPerBlock,
    word.withLength(word.length),
    undefined,
    () => modem,
  );
}

/** What a detector must be fed for its modem to be the sender's. */
export function receptionFor(modem: Modem, { signal, antennas, n0 }: ReceivedShape): ReceivedShape {
  if (signal.senders)
    throw new SettingError(
      "type",
      "its input superposes several senders; use a multiuser-detector, or put isolate or cancel before it",
    );
  return new ReceivedShape(signalFor(modem, signal.payload), antennas, n0);
}

/** Runs `work` on a word cut into the modem's labels. */
export function fromLabels(
  modem: Modem,
  word: FrameBuffer,
  work: (labels: FrameBuffer) => BatchWork,
): BatchWork {
  const labels = labelsOf(modem, word);
  return labels === word ? work(word) : inSequence(regroup(word, labels), work(labels));
}

/** Runs `work`, which writes labels, and joins them into a word. */
export function intoLabels(
  modem: Modem,
  word: FrameBuffer,
  work: (labels: FrameBuffer) => BatchWork,
): BatchWork {
  const labels = labelsOf(modem, word);
  return labels === word ? work(word) : inSequence(work(labels), regroup(labels, word));
}

/** The word's own buffer where its symbols are the labels already. */
function labelsOf(modem: Modem, word: FrameBuffer): FrameBuffer {
  const { m, length } = word.layout;
  const count = modem.blocksFor(m * length) * modem.labelsPerBlock;
  return m === modem.bitsPerLabel && length === count ? word : word.workspace.words(modem.bitsPerLabel, count);
}
