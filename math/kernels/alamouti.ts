import { complex, conjugate, imaginaryPart, minus, plus, realPart, scaled, squaredSize, times } from "./complex";
import { Floats, Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** For each pair s1, s2, antenna 0 sends s1, −s2* and antenna 1 sends s2, s1*. `row` is the output's antenna. */
export function encodeAlamouti(signal: Frames, antenna: i32, amplitude: f32, output: Frames, row: i32, count: i32): void {
  const pitch = signal.pitch, sign = antenna ? amplitude : -amplitude;
  for (let frame = 0; frame < count; frame++) {
    const s = signal.floats(frame), x = output.complexRow(frame, row);
    for (let use = 0; use < signal.length; use += 2) {
      const early = use + antenna, late = use + 1 - antenna;
      x[use] = amplitude * s[early];
      x[pitch + use] = amplitude * s[pitch + early];
      x[use + 1] = sign * s[late];
      x[pitch + use + 1] = -sign * s[pitch + late];
    }
  }
}

@inline
function at(row: Floats, pitch: i32, use: i32, amplitude: f64 = 1): v128 {
  return complex(amplitude * row[use], amplitude * row[pitch + use]);
}

/** z1 = Σ h1*·y1 + h2·y2* and z2 = Σ h2*·y1 − h1·y2*, each written as one antenna's y = ‖h‖·s + n. */
export function combineAlamouti(received: Frames, nr: i32, amplitude1: f64, amplitude2: f64, output: Frames, count: i32): void {
  const pitch = received.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0; use < received.length; use += 2) {
      let z1 = complex(0, 0), z2 = z1, energy1 = 0.0, energy2 = 0.0;
      for (let receiver = 0; receiver < nr; receiver++) {
        const y = samplesOf(received, frame, receiver), y1 = at(y, pitch, use), y2 = conjugate(at(y, pitch, use + 1));
        const h1 = gainsOf(received, frame, nr, 2, receiver, 0), h2 = h1.from(2 * pitch);
        const early1 = at(h1, pitch, use, amplitude1), late1 = at(h1, pitch, use + 1, amplitude1);
        const early2 = at(h2, pitch, use, amplitude2), late2 = at(h2, pitch, use + 1, amplitude2);
        z1 = plus(z1, plus(times(conjugate(early1), y1), times(late2, y2)));
        z2 = plus(z2, minus(times(conjugate(early2), y1), times(late1, y2)));
        energy1 += squaredSize(early1) + squaredSize(late2);
        energy2 += squaredSize(early2) + squaredSize(late1);
      }
      writeScalar(z1, energy1, output.floats(frame).from(use), pitch);
      writeScalar(z2, energy2, output.floats(frame).from(use + 1), pitch);
    }
  }
}

@inline
function writeScalar(matched: v128, energy: f64, output: Floats, pitch: i32): void {
  const gain = Math.sqrt(energy), sample = scaled(matched, gain > 0 ? 1 / gain : 0);
  output[0] = <f32>realPart(sample);
  output[pitch] = <f32>imaginaryPart(sample);
  output[2 * pitch] = <f32>gain;
}
