import { LinearMap } from "./linear-map";
import { Frames, Integers, Symbols } from "./memory";

/** Places the k message symbols, then the n − k parity symbols message·P, at `positions`. */
export function encodeSystematic(
  parityMap: LinearMap, positions: Integers, parity: Symbols, messages: Frames, codewords: Frames, count: i32,
): void {
  const k = messages.length, n = codewords.length;
  for (let frame = 0; frame < count; frame++) {
    const message = messages.word(frame), codeword = codewords.word(frame);
    parityMap.apply(message, k, parity);
    for (let i = 0; i < k; i++) codeword[positions[i]] = message[i];
    for (let i = k; i < n; i++) codeword[positions[i]] = parity[i - k];
  }
}
