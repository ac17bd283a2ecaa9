import { expect, test } from "vitest";
import { buildGraph } from "../../index.js";
import { integral } from "../support/closed-forms.js";
import { dataOf, framesOf } from "../support/running.js";
import { expectAllClose, expectMean } from "../support/statistics.js";

const fadesOf = async (settings, count = 6000) =>
  dataOf(await buildGraph({ blocks: { link: { type: "fade", ...settings } } }), "link", count);
/** Re(a·b*) */
const product = (a, i, b = a, j = i) => a.re[i] * b.re[j] + a.im[i] * b.im[j];

test("Jakes' gains correlate by J0", async () => {
  const fades = await fadesOf({ fading: "jakes", doppler: 0.02, uses: 200 });
  for (const lag of [0, 5, 19, 31, 190]) {
    const bessel = integral(
      (angle) => Math.cos(2 * Math.PI * 0.02 * lag * Math.sin(angle)) / Math.PI,
      0,
      Math.PI,
    );
    expectMean(
      fades.map(([[h]]) => product(h, 3, h, 3 + lag)),
      bessel,
    );
  }
});

test("subcarriers correlate by the transform of the taps' powers", async () => {
  const fades = await fadesOf({ fading: "ofdm", taps: [2, 1, 0, 1], subcarriers: 16, uses: 20 });
  for (const lag of [0, 1, 4, 8, 16]) {
    const turn = (Math.PI * lag) / 8;
    expectMean(
      fades.map(([[h]]) => product(h, 1, h, 1 + lag)),
      (2 + Math.cos(turn) + Math.cos(3 * turn)) / 4,
    );
  }
});

test("antennas correlate as Kronecker's model says, at the mean gain", async () => {
  const transmitCorrelation = [
    [1, -0.4],
    [-0.4, 1],
  ];
  const fades = await fadesOf({
    antennas: 3,
    senders: 2,
    receiveCorrelation: 0.8,
    transmitCorrelation,
    meanGain: 2,
  });
  for (const [receiver, sender] of [
    [0, 0],
    [0, 1],
    [1, 0],
    [2, 1],
  ])
    expectMean(
      fades.map((h) => product(h[0][0], 0, h[receiver][sender])),
      2 * 0.8 ** receiver * (-0.4) ** sender,
    );
});

test("a fade is aged, reversed, and shared by channels that start where they say", async () => {
  const channel = { type: "fading-channel", snr: 0 };
  const graph = await buildGraph({
    resources: { modem: { type: "qam", order: 2 } },
    blocks: {
      wide: { type: "fade", antennas: 2, senders: 3, riceFactor: 1 },
      aged: { type: "aged-fade", correlation: 0.6 },
      back: { type: "reverse-fade" },
      drifting: { type: "fade", fading: "fast", uses: 11 },
      source: { type: "bit-source", bits: 5 },
      map: { type: "mapper", modem: "@modem" },
      late: { ...channel, start: 6, meanGain: 4 },
    },
    wires: ["wide -> aged", "wide -> back", "source -> map -> late", "drifting -> late.fade"],
  });
  const frames = await framesOf(graph, ["wide", "aged", "back", "drifting", "late"], 5000);
  expectMean(
    frames.map(([now, aged]) => product(now[1][2], 0, aged[1][2])),
    0.5 + 0.6 * 0.5,
  );
  expectMean(
    frames.map(([, aged]) => product(aged[1][2], 0)),
    1,
  );
  const [wide, , back, drifting, late] = frames[7];
  expect(back[2][1]).toEqual(wide[1][2]);
  expectAllClose(
    late.h[0][0].im,
    drifting[0][0].im.slice(6).map((gain) => 2 * gain),
  );
});

test("meters give the SNR and the capacity of a reception", async () => {
  const graph = await buildGraph({
    extends: "spatial-multiplexing",
    variables: { nr: 2, snr: 10 },
    blocks: { meter: { type: "snr-meter" }, capacity: { type: "capacity-meter" } },
    wires: ["channel -> meter", "channel -> capacity"],
  });
  for (const [
    {
      h: [[a, b], [c, d]],
    },
    [snr],
    [capacity],
  ] of await framesOf(graph, ["channel", "meter", "capacity"], 9)) {
    const times = (x, y) => [x.re[0] * y.re[0] - x.im[0] * y.im[0], x.re[0] * y.im[0] + x.im[0] * y.re[0]];
    const determinant = Math.hypot(...times(a, d).map((part, i) => part - times(b, c)[i]));
    const energy = [a, b, c, d].reduce((total, gain) => total + product(gain, 0), 0);
    expectAllClose([snr, capacity], [10 * energy, Math.log2(1 + 10 * energy + 100 * determinant ** 2)]);
  }
});
