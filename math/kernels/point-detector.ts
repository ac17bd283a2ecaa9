import { Constellation } from "./constellation";
import { add, differenceOfProducts, div, energyOf, mul, splat, storeAsSymbols, sumOfProducts } from "./lanes";
import { Frames } from "./memory";
import { gainsOf, samplesOf } from "./reception";

/** ML detection of one antenna's points: maximal-ratio combining, then the nearest point. Each lane is one channel use. */
export function detectPoints(constellation: Constellation, received: Frames, nr: i32, labels: Frames, count: i32): void {
  const uses = received.length, pitch = received.pitch, rows = 2 * nr * pitch, isGrid = constellation.cells > 0;
  const perStep = splat(1 / constellation.spacing);
  for (let frame = 0; frame < count; frame++) {
    const word = labels.word(frame), y = samplesOf(received, frame, 0), h = gainsOf(received, frame, nr, 1, 0, 0);
    for (let use = 0; use < uses; use += 4) {
      let hRe = h.vector(use), hIm = h.vector(use + pitch), yRe = y.vector(use), yIm = y.vector(use + pitch);
      let zRe = sumOfProducts(hRe, yRe, hIm, yIm), zIm = differenceOfProducts(hRe, yIm, hIm, yRe), energy = energyOf(hRe, hIm);
      for (let at = use + 2 * pitch; at < rows; at += 2 * pitch) {
        hRe = h.vector(at); hIm = h.vector(at + pitch); yRe = y.vector(at); yIm = y.vector(at + pitch);
        zRe = add(zRe, sumOfProducts(hRe, yRe, hIm, yIm));
        zIm = add(zIm, differenceOfProducts(hRe, yIm, hIm, yRe));
        energy = add(energy, energyOf(hRe, hIm));
      }
      if (isGrid) {
        const scale = div(perStep, energy), re = mul(zRe, scale), im = mul(zIm, scale);
        storeAsSymbols(word.address(use), constellation.cell(constellation.column(re, im), constellation.row(re, im)));
      } else {
        storeAsSymbols(word.address(use), constellation.search(zRe, zIm, energy));
      }
    }
  }
  for (let frame = 0; frame < count; frame++) constellation.labelCells(labels.word(frame), uses);
}
