import { Frames, Integers, Symbols } from "./memory";

/** The signals start with a vector of zeros. */
const FIRST_INPUT = 8;

/**
 * Runs a circuit of XOR gates on 16 frames at once: bit f of a signal belongs to frame f. The signals are the zeros,
 * the padded input and each gate's output in turn. `gates` lists each gate's two signals, and `taps` each output's one.
 */
export function applyCircuit(
  gates: Integers, gateCount: i32, taps: Integers, signals: Symbols, input: Frames, output: Frames, count: i32,
): void {
  const results = signals.from(FIRST_INPUT + input.pitch), one = i16x8.splat(1);
  const inputPitch = input.pitch, outputPitch = output.pitch;
  for (let first = 0; first < count; first += 16) {
    const frames = min(16, count - first), source = input.word(first), target = output.word(first);
    for (let i = 0; i < inputPitch; i += 16) {
      let low = i16x8.splat(0), high = low;
      for (let at = (frames - 1) * inputPitch + i; at >= 0; at -= inputPitch) {
        low = v128.or(i16x8.add(low, low), source.vector(at));
        high = v128.or(i16x8.add(high, high), source.vector(at + 8));
      }
      signals.setVector(FIRST_INPUT + i, low);
      signals.setVector(FIRST_INPUT + i + 8, high);
    }
    for (let gate = 0; gate < gateCount; gate++) results[gate] = signals[gates[2 * gate]] ^ signals[gates[2 * gate + 1]];
    for (let j = 0; j < outputPitch; j += 16) {
      let low = tapped(signals, taps.from(j)), high = tapped(signals, taps.from(j + 8));
      for (let at = j; at < frames * outputPitch; at += outputPitch) {
        target.setVector(at, v128.and(low, one));
        target.setVector(at + 8, v128.and(high, one));
        low = i16x8.shr_u(low, 1);
        high = i16x8.shr_u(high, 1);
      }
    }
  }
}

@inline
function tapped(signals: Symbols, taps: Integers): v128 {
  return i16x8(
    <i16>signals[taps[0]], <i16>signals[taps[1]], <i16>signals[taps[2]], <i16>signals[taps[3]],
    <i16>signals[taps[4]], <i16>signals[taps[5]], <i16>signals[taps[6]], <i16>signals[taps[7]],
  );
}
