import { map, zip } from "rxjs";
import { describe, expect, test } from "vitest";
import * as lf from "../../index.js";
import { Workspace } from "../../math/memory/workspace.js";
import { collect, wordFrame } from "../support/running.js";
import { allWords, distanceOf } from "../support/textbook.js";

describe("Example 2 of Zhao, Yang, Waweru, Chen, Xu and Luo", () => {
  const modem = new lf.SpatialModulation(5, 2, lf.qam(32));
  const complex = (text) => text.split(" ").map((entry) => entry.match(/[+-]?[\d.]+/g).map(Number));
  test.each([
    {
      link: "source to relay",
      bits: [0, 0, 1, 0, 1, 1, 1, 1],
      h: [
        "-0.77+0.49i 0.05-0.81i -0.43+0.13i -0.99+0.59i 1.00-0.42i",
        "0.02+0.59i -1.05+0.07i 0.52-0.06i -1.01-0.63i 0.20+0.34i",
        "0.39-0.17i -0.52+0.51i -0.14-1.36i 0.34+0.07i 0.13+0.52i",
        "0.77+0.15i -0.75+1.82i 0.62-0.31i -0.12-0.38i 1.12+1.21i",
        "1.09-0.82i 1.60-0.47i -0.54-1.27i -0.13+0.21i -0.56-0.13i",
      ],
      noise: "0.97-0.19i -0.74+0.49i -0.33-1.45i -0.19-0.25i 0.77-0.58i",
      y: "1.92-0.34i -0.99+0.01i -0.84-0.47i -1.17-0.45i -0.06+0.69i",
    },
    {
      link: "source to destination",
      bits: [0, 0, 1, 0, 1, 1, 1, 1],
      h: [
        "0.38-0.95i -1.59+0.51i 0.22+0.50i -0.30-0.08i 2.53+0.99i",
        "1.29+2.14i 0.60-0.04i -0.92-0.14i 0.24+1.05i 1.95+1.00i",
      ],
      noise: "-0.13+2.05i -0.85+0.58i",
      y: "-0.64+2.22i -0.65-0.84i",
    },
    {
      link: "relay to destination",
      bits: [1, 1, 1, 1, 1, 0, 0, 1],
      h: [
        "-0.02-0.79i 0.72+1.17i -0.50-0.88i -0.15-0.12i -0.20-0.94i",
        "-0.56+1.78i -0.09+0.21i 0.95-0.61i -0.41+0.55i -0.59-1.64i",
      ],
      noise: "-1.02+0.27i 0.23+0.31i",
      y: "-0.86-0.04i 0.25-0.15i",
    },
  ])("$link", async ({ bits, h, noise, y }) => {
    const [{ shape, data }] = await collect(wordFrame(lf.shape.bits(8), bits).pipe(lf.mapper({ modem })));
    const workspace = new Workspace();
    const [signal, received] = [shape, new lf.ReceivedShape(shape, h.length, 1)].map(({ layout }) =>
      workspace.frames(layout),
    );
    for (const [i, row] of shape.rowsOf(data).entries()) signal.rows(0)[i].set(row);
    for (const [i, value] of [noise, ...h].flatMap(complex).flat().entries()) received.rows(0)[i][0] = value;
    workspace.kernels.addFadedSignal(signal.pointer, received.pointer, h.length, false, 1);
    // The paper rounds H, n and y to two places.
    for (const [i, value] of complex(y).flat().entries())
      expect(Math.abs(received.rows(0)[i][0] - value)).toBeLessThan(0.015);
  });
});

test.each([
  [16, 10, 320],
  [64, 42, 2304],
])("the mappers of %i-QAM have the known least product distance", (order, gridEnergy, least) => {
  const [mappers] = new lf.LabelingDiversity(3, lf.qam(order)).mappers;
  const products = [...allWords(order, 2)]
    .filter(([a, b]) => a < b)
    .map(([a, b]) =>
      mappers.reduce(
        (product, points) =>
          product * gridEnergy * ((points[a].re - points[b].re) ** 2 + (points[a].im - points[b].im) ** 2),
        1,
      ),
    );
  expect(Math.min(...products)).toBeCloseTo(least, 6);
});

test("the mappers send what Table 1 of Chen, Yang, Zhao and Xu lists", () => {
  const modem = new lf.LabelingDiversity(1, lf.qam(16));
  const sent = (symbol) =>
    modem.transmit([symbol]).flatMap(([{ re, im }]) => [re, im].map((x) => Math.round(x * Math.sqrt(10))));
  expect([0, 2, 9].map(sent)).toEqual([
    [-3, 3, -1, -1, 1, -1],
    [-1, 3, 3, 1, -3, -1],
    [3, 1, 1, 3, 1, 3],
  ]);
});

test.each([1, 3, 6])("RC-VSS with L = %i decides as its definition does", async (subset) => {
  const modem = new lf.LabelingDiversity(3, lf.qam(16));
  const received = lf
    .ticks({ count: 60 })
    .pipe(
      lf.bitSource({ bits: 12 }, "source"),
      lf.mapper({ modem }),
      lf.fadingChannel({ fading: "fast", snr: 0, antennas: 4 }, "channel"),
    );

  // Vectors are real, [re..., im...]; a complex column spans itself and its quarter turn.
  const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
  const less = (a, factor, b) => a.map((x, i) => x - factor * b[i]);
  const without = (vector, basis) => basis.reduce((rest, b) => less(rest, dot(rest, b) / dot(b, b), b), vector);
  const real = (rows, slot) => [...rows.map(({ re }) => re[slot]), ...rows.map(({ im }) => im[slot])];
  const turned = (vector) => [...vector.slice(4).map((x) => -x), ...vector.slice(0, 4)];
  const projectedEnergy = ({ y, h }, antenna, label) =>
    [0, 1, 2].reduce((total, slot) => {
      const columns = [0, 1, 2].map((sender) =>
        real(
          h.map((row) => row[sender]),
          slot,
        ),
      );
      const basis = [];
      for (const column of columns.toSpliced(antenna, 1))
        for (const v of [column, turned(column)]) basis.push(without(v, basis));
      const { re, im } = modem.mappers[antenna][slot][label];
      const rest = without(
        less(less(real(y, slot), re, columns[antenna]), im, turned(columns[antenna])),
        basis,
      );
      return total + dot(rest, rest);
    }, 0);

  for (const [{ data }, detected] of await collect(
    zip(received, received.pipe(lf.rcVssDetector({ modem, subset }), lf.bitsToSymbols({ m: 4 }))),
  )) {
    const kept = [0, 1, 2].map((antenna) =>
      [...Array(16).keys()].sort(
        (a, b) => projectedEnergy(data, antenna, a) - projectedEnergy(data, antenna, b),
      ),
    );
    const tuples = [...allWords(subset, 3)].map((ranks) => ranks.map((rank, antenna) => kept[antenna][rank]));
    const distance = (labels) => distanceOf(data, 0, modem.transmit(labels));
    expect([...detected.data]).toEqual(
      tuples.reduce((best, tuple) => (distance(tuple) < distance(best) ? tuple : best)),
    );
  }
});

test("superposed senders are told apart by power alone, without fading", async () => {
  const modem = lf.qam(4);
  const words = ["a", "b"].map((id) => lf.ticks({ count: 5 }).pipe(lf.bitSource({ bits: 21 }, id)));
  const detected = zip(words.map((word) => word.pipe(lf.mapper({ modem })))).pipe(
    lf.superpose({ gains: [0, -6] }),
    lf.fadingChannel({ fading: "awgn", snr: 40 }, "channel"),
    lf.multiuserDetector({ modem }),
  );
  for (const [a, b, both] of await collect(zip(...words, detected)))
    expect(both.map(({ data }) => data)).toEqual([a.data, b.data]);
});

test("an LLR goes with the squared distance, and stays a number without noise", async () => {
  const llrAt = async (n0) => {
    const samples = (re) => ({ re: Float32Array.of(re), im: Float32Array.of(0) });
    const shape = new lf.ReceivedShape(new lf.SignalShape(1, 1, 1, lf.shape.bits(1)), 1, n0);
    const received = lf
      .ticks({ count: 1 })
      .pipe(map((tick) => ({ ...tick, shape, data: { y: [samples(0.5)], h: [[samples(1)]], n0 } })));
    return (await collect(received.pipe(lf.mlDetector.allOutputs({ modem: lf.qam(2) }))))[0].llrs.data[0];
  };
  expect(await llrAt(1)).toBe(-2);
  expect(await llrAt(0)).toSatisfy((llr) => llr < -1e6 && Number.isFinite(llr));
});
