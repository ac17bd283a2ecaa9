import { Floats, Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

// The table holds a real and an imaginary part for each label, then each slot, then each antenna.

export function mapByTable(table: Floats, slots: i32, labels: Frames, signal: Frames, count: i32): void {
  const nt = signal.rows >> 1, pitch = signal.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let use = 0; use < signal.length; use++) {
      const vector = table.from(2 * nt * (labels.word(frame)[use / slots] * slots + (use % slots)));
      for (let antenna = 0; antenna < nt; antenna++) {
        const row = signal.complexRow(frame, antenna);
        row[use] = vector[2 * antenna];
        row[pitch + use] = vector[2 * antenna + 1];
      }
    }
  }
}

/** ‖y − Hx‖² over a block's slots, for every label. */
export function measureByTable(table: Floats, slots: i32, nt: i32, received: Frames, nr: i32, distances: Frames, count: i32): void {
  const pitch = received.pitch;
  for (let frame = 0; frame < count; frame++) {
    for (let block = 0; block < distances.rows; block++) {
      const row = distances.row(frame, block);
      for (let label = 0; label < distances.length; label++) {
        let distance: f32 = 0;
        for (let slot = 0; slot < slots; slot++) {
          const use = block * slots + slot, x = table.from(2 * nt * (label * slots + slot));
          for (let receiver = 0; receiver < nr; receiver++) {
            const y = samplesOf(received, frame, receiver).from(use);
            let re = y[0], im = y[pitch];
            for (let antenna = 0; antenna < nt; antenna++) {
              const h = gainsOf(received, frame, nr, nt, receiver, antenna).from(use);
              re -= h[0] * x[2 * antenna] - h[pitch] * x[2 * antenna + 1];
              im -= h[0] * x[2 * antenna + 1] + h[pitch] * x[2 * antenna];
            }
            distance += re * re + im * im;
          }
        }
        row[label] = distance;
      }
    }
  }
}

/** The label of least distance in each row. */
export function leastLabels(distances: Frames, labels: Frames, count: i32): void {
  for (let frame = 0; frame < count; frame++) {
    for (let block = 0; block < distances.rows; block++) {
      const row = distances.row(frame, block);
      let best = 0;
      for (let label = 1; label < distances.length; label++) best = row[label] < row[best] ? label : best;
      labels.word(frame)[block] = best;
    }
  }
}
