import { Floats, Frames, Symbols } from "./memory";

/**
 * Looks each label up. `table` holds a real and an imaginary part for every label and antenna,
 * antenna by antenna.
 */
export function mapLabels(table: Floats, labels: Frames, signal: Frames, count: i32): void {
  const uses = labels.length, antennas = signal.rows >> 1, pitch = signal.pitch;
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame);
    for (let antenna = 0; antenna < antennas; antenna++) {
      const points = table.from((2 * antenna) << labels.m), row = signal.complexRow(frame, antenna);
      if (labels.m == 1) mapBits(points, word, uses, row, pitch);
      else for (let use = 0; use < uses; use += 4) {
        const early = pointPair(points, word[use], word[use + 1]), late = pointPair(points, word[use + 2], word[use + 3]);
        row.setVector(use, f32x4.shuffle(early, late, 0, 2, 4, 6));
        row.setVector(pitch + use, f32x4.shuffle(early, late, 1, 3, 5, 7));
      }
    }
  }
}

@inline
function mapBits(points: Floats, bits: Symbols, uses: i32, row: Floats, pitch: i32): void {
  const re = points.splat(0), im = points.splat(1), turnRe = v128.xor(re, points.splat(2)), turnIm = v128.xor(im, points.splat(3));
  for (let use = 0; use < uses; use += 4) {
    const isOne = i32x4.neg(v128.load16x4_u(bits.address(use)));
    row.setVector(use, v128.xor(re, v128.and(isOne, turnRe)));
    row.setVector(pitch + use, v128.xor(im, v128.and(isOne, turnIm)));
  }
}

@inline
function pointPair(points: Floats, first: i32, second: i32): v128 {
  return v128.load64_lane(points.address(2 * second), v128.load64_zero(points.address(2 * first)), 1);
}

/** Antenna a sends label a of each block, through its mapper for each slot. `points` is as in SphereDetector. */
export function mapBlocks(points: Floats, slots: i32, labels: Frames, signal: Frames, count: i32): void {
  const nt = signal.rows >> 1, pitch = max(1 << labels.m, 4);
  for (let frame = 0; frame < count; frame++) {
    for (let antenna = 0; antenna < nt; antenna++) {
      const row = signal.complexRow(frame, antenna);
      for (let label = antenna, use = 0; label < labels.length; label += nt) {
        for (let slot = 0; slot < slots; slot++, use++) {
          const point = points.from(2 * (antenna * slots + slot) * pitch + labels.word(frame)[label]);
          row[use] = point[0];
          row[signal.pitch + use] = point[pitch];
        }
      }
    }
  }
}
