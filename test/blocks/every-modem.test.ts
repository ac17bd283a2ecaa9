import { zip } from "rxjs";
import { describe, expect, test } from "vitest";
import { bitSource, bitsToSymbols, fadingChannel, mapper, mlDetector, ticks } from "../../index.js";
import { MODEMS } from "../support/modems.js";
import { collect } from "../support/running.js";
import { mean } from "../support/statistics.js";
import { allWords, bitsOf, distanceOf } from "../support/textbook.js";

describe.each(MODEMS.map((modem) => [`${modem}`, modem]))("%s", (_, modem) => {
  const { bitsPerLabel, labelsPerBlock, slots } = modem;
  const blocks = [...allWords(2 ** bitsPerLabel, labelsPerBlock)].map((labels) => modem.transmit(labels));
  const words = (m, length, count) =>
    ticks({ count }).pipe(bitSource({ bits: m * length }, "source"), bitsToSymbols({ m }));
  const receive = (sent, settings) =>
    sent.pipe(mapper({ modem }), fadingChannel({ fading: "fast", ...settings }, "channel"));

  test("sends the energy that it declares", () => {
    const energies = blocks.map((block) =>
      block.flat().reduce((total, { re, im }) => total + re * re + im * im, 0),
    );
    expect(mean(energies)).toBeCloseTo(modem.energyPerBlock, 9);
  });

  test.each([
    [1, 37],
    [5, 7],
    [16, 3],
    [bitsPerLabel, 18],
  ])("carries symbols of %i bits there and back, %i in a frame", async (m, length) => {
    const sent = words(m, length, 10);
    const pairs = await collect(
      zip(sent, receive(sent, { snr: Infinity, antennas: 3 }).pipe(mlDetector({ modem }))),
    );
    for (const [before, after] of pairs) expect(after.data).toEqual(before.data);
  });

  test("maps bits in stream order, and pads with zeros", async () => {
    const sent = words(1, 5 * bitsPerLabel * labelsPerBlock - 1, 1);
    const [[word, signal]] = await collect(zip(sent, sent.pipe(mapper({ modem }))));
    const bits = bitsOf(word.data, 1);
    const labelAt = (i) =>
      bits
        .slice(i * bitsPerLabel, (i + 1) * bitsPerLabel)
        .reduce((label, bit, place) => label | (bit << place), 0);
    for (let use = 0; use < signal.shape.uses; use++) {
      const labels = Array.from({ length: labelsPerBlock }, (_, i) =>
        labelAt(Math.floor(use / slots) * labelsPerBlock + i),
      );
      const expected = modem
        .transmit(labels)
        [use % slots].map(({ re, im }) => [Math.fround(re), Math.fround(im)]);
      expect(signal.data.map(({ re, im }) => [re[use], im[use]])).toEqual(expected);
    }
  });

  if (blocks.length < 10_000)
    test.each([Infinity, 3])(
      "gives the label metrics and bit LLRs of brute force, with reach %f",
      async (reach) => {
        const received = receive(words(bitsPerLabel, 5 * labelsPerBlock, 1), { snr: 4, antennas: 2 });
        const [[{ data }, { metrics, llrs }]] = await collect(
          zip(received, received.pipe(mlDetector.allOutputs({ modem, reach }))),
        );
        const size = 2 ** bitsPerLabel;
        metrics.data.forEach((row, label) => {
          const expected = Array(size).fill(Infinity);
          blocks.forEach((sent, index) => {
            const value = Math.floor(index / size ** (label % labelsPerBlock)) % size;
            expected[value] = Math.min(
              expected[value],
              distanceOf(data, Math.floor(label / labelsPerBlock) * slots, sent) / data.n0,
            );
          });
          const least = Math.min(...expected);
          if (labelsPerBlock > 1)
            for (const [value, metric] of expected.entries()) expected[value] = Math.min(metric, least + reach);
          for (const [value, metric] of row.entries()) expect(metric).toBeCloseTo(expected[value] - least, 3);
          for (let bit = 0; bit < bitsPerLabel; bit++) {
            const likelihood = (value) =>
              expected.reduce(
                (total, metric, i) => total + (((i >> bit) & 1) === value) * Math.exp(least - metric),
                0,
              );
            expect(llrs.data[label * bitsPerLabel + bit]).toBeCloseTo(
              Math.log(likelihood(0) / likelihood(1)),
              3,
            );
          }
        });
      },
    );

  test.each([
    { fading: "fast", antennas: 1, snr: 3 },
    { fading: "awgn", antennas: 3, snr: 6 },
    { fading: "slow", antennas: 3, snr: -4 },
    { fading: "fast", antennas: 2, snr: 12 },
  ])("detects as brute force does: %o", async (settings) => {
    const [blocksInFrame, frames] = blocks.length > 10_000 ? [2, 2] : [7, blocks.length > 1000 ? 6 : 30];
    const received = receive(words(bitsPerLabel, blocksInFrame * labelsPerBlock, frames), settings);
    for (const [reception, detected] of await collect(zip(received, received.pipe(mlDetector({ modem }))))) {
      for (let block = 0; block < blocksInFrame; block++) {
        const distance = (sent) => distanceOf(reception.data, block * slots, sent);
        const least = blocks.reduce((best, sent) => Math.min(best, distance(sent)), Infinity);
        const labels = [...detected.data.slice(block * labelsPerBlock, (block + 1) * labelsPerBlock)];
        // Single precision may choose either of two labels this close.
        expect(distance(modem.transmit(labels)) - least).toBeLessThan(1e-5);
      }
    }
  });
});
