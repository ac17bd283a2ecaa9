import { expect, test } from "vitest";
import { buildGraph } from "../../index.js";
import { warned } from "../support/faults.js";
import { folderWith, linkflow, linkflowJson } from "../support/running.js";
import { expectBer } from "../support/statistics.js";

test.each([
  [
    "a formula that gives NaN",
    "classic-relay",
    { blocks: { lost: { value: "log(in - 50) < 1" } } },
    /g\.json:\d+:\d+ lost: on frame \d+ its value is NaN.* with in = .*; guard it/,
  ],
  [
    "no copies",
    "best-relay",
    { variables: { relays: 0 } },
    /:\d+:\d+ first: there cannot be 0 copies; use(.*\n){3}$/,
  ],
  ["half a copy", "best-relay", { variables: { relays: 1.5 } }, /:\d+:\d+ first: .*copies.*; /],
  [
    "too many copies",
    "best-relay",
    { variables: { relays: 1e6 } },
    /:\d+:\d+ first: there cannot be 1000000 copies; .*limit of 2000/,
  ],
  [
    "a fade of the wrong size",
    "best-relay",
    { blocks: { toRelay: { nr: 2 } } },
    /:\d+:\d+ toRelay.*1×1 fade.*; give the fade "antennas": 2/,
  ],
  [
    "a matrix with a negative eigenvalue",
    "uncoded-link",
    {
      blocks: {
        channel: {
          antennas: 3,
          receiveCorrelation: [
            [1, 0.9, 0],
            [0.9, 1, 0.9],
            [0, 0.9, 1],
          ],
        },
      },
    },
    /g\.json:\d+:\d+ channel: this is no correlation matrix.*negative eigenvalue; weaken/,
  ],
  [
    "a matrix that is not symmetric",
    "uncoded-link",
    {
      blocks: {
        channel: {
          antennas: 2,
          receiveCorrelation: [
            [1, 0.2],
            [0.3, 1],
          ],
        },
      },
    },
    /g\.json:\d+:\d+ channel: .*entries 1,2 and 2,1 differ; make it symmetric/,
  ],
  [
    "a mean of infinite values",
    "harq",
    { blocks: { delivered: { value: "1 / (in - 1)" } } },
    /throughput: on frame \d+ it gets Infinity.*; bound/,
  ],
])("%s gets its place and mend", (_, name, patch, message) => {
  const { status, stderr } = linkflow(
    "run g.json --set snr=5 --workers 0",
    folderWith({ "g.json": { extends: name, ...patch } }),
  );
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
});

test("a plugin keeps a name that a later release gave to a block, and can supply a fade", () => {
  const folder = folderWith({
    "p.js": `import { defineBlock, port, shape } from "linkflow";
      export const fade = defineBlock({ type: "fade", summary: "", outputs: { out: port.fade() },
        shapes: () => ({ out: shape.fade(1, 1) }), create: () => ({ out }) => { out[0][0].im[0] = 0.5; } });`,
    "g.json": {
      extends: "uncoded-link",
      variables: { order: 2, fading: "slow" },
      blocks: { link: { type: "fade" } },
      wires: ["link -> channel.fade"],
    },
  });
  const [point] = linkflowJson(
    `run g.json --plugin p.js --set snr=${10 * Math.log10(4)} --workers 0`,
    folder,
  ).points;
  expectBer(point, 0.07865);
});

const meter = (type, wire) => ({ blocks: { meter: { type }, mean: { type: "mean-counter" } }, wires: [wire] });

test.each([
  ["bicm-id", { blocks: { receive: { carry: null } } }, "only the last round of receive is run"],
  [
    "ofdm-link",
    { blocks: { rate: { type: "rate-counter" } }, wires: ["decode.failed -> rate"] },
    '"failed" is never raised',
  ],
  ["noma", meter("snr-meter", "toFar -> meter -> mean"), "several senders as signal"],
  ["physical-network-coding", { blocks: { air: { gains: [0.8, 0.2] } } }, "they are in dB"],
  [
    "best-relay",
    { blocks: { extra: { type: "fade" } }, wires: ["extra -> firstFade.in5"] },
    "5 inputs, but best chooses among 4",
  ],
  [
    "classic-relay",
    { blocks: { two: { type: "formula", inputs: [], value: "2" } }, wires: ["two -> direct.power"] },
    "toRelay: it hears map.out at full power",
  ],
  [
    "apcc",
    {
      variables: { srSnr: 9 },
      blocks: { two: { type: "formula", inputs: [], value: "2" } },
      wires: ["two -> direct.power"],
    },
    "includes its sender's power",
  ],
  [
    "uncoded-link",
    {
      parts: {
        attempt: {
          parameters: ["modem", "snr", "per"],
          inputs: { in: "" },
          outputs: { spent: "", done: "" },
          blocks: {
            link: { type: "hop", fading: "slow" },
            meter: { type: "snr-meter" },
            good: { type: "formula", value: "in > 3" },
          },
          wires: ["in -> link.received -> meter -> good -> done", "link.energy -> spent"],
        },
      },
      blocks: { attempt: { type: "attempt", rounds: 3, until: "done" }, mean: { type: "mean-counter" } },
      wires: ["source -> attempt.spent -> mean"],
    },
    "0 in the frames that end sooner",
  ],
])("%s with %j warns", async (name, patch, warning) => {
  expect(await warned(buildGraph({ extends: name, ...patch }))).toEqual([expect.stringContaining(warning)]);
});
