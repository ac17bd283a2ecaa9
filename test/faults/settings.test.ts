import { join } from "node:path";
import { expect, test } from "vitest";
import { buildGraph, loadGraph } from "../../index.js";
import { INPUTS, input, warned, warningLines } from "../support/faults.js";
import { folderWith, linkflow, linkflowJson, resultsOf } from "../support/running.js";

const one = (pattern) => [expect.stringMatching(pattern)];

test("a misspelt variable warns on stderr and in the results, and --strict refuses it", () => {
  const run = linkflow("run misspelt-variable.json --sweep Nr=1,4 --json", INPUTS);
  expect([run.status, warningLines(run)]).toEqual([
    0,
    one(/--sweep Nr: nothing reads Nr; did you mean "nr"\?/),
  ]);
  expect(JSON.parse(run.stdout).warnings).toEqual(one(/nothing reads Nr/));
  for (const command of ["run", "check", "trace", "draw", "theory"])
    expect(linkflow(`${command} misspelt-variable.json --strict`, INPUTS)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/^warning: misspelt-variable.json:3:\d+ nothing reads Nr/),
    });
});

test("a results file's warnings are shown again by the commands that read it", () => {
  const file = join(folderWith(), "r.json");
  linkflow(["run", "misspelt-variable.json", "--out", file], INPUTS);
  for (const command of ["compare", "export", "merge"]) {
    expect(warningLines(linkflow([command, file]))).toEqual(one(/nothing reads Nr/));
    expect(linkflow([command, file, "--strict"]).status).toBe(2);
  }
});

test.each([
  ["dgc-gsm", { set: { "toRelay.snr": -10 } }, /toRelay is bypassed while srSnr == inf/],
  ["dgc-gsm", { set: { "toRelay.channel.riceFactor": 2 } }, /toRelay is bypassed/],
  ["dgc-gsm", { set: { k1: 5 } }, /nothing reads k1; it is for the variant rs/],
  ["dgc-gsm", { set: { trust: 1 } }, /nothing reads trust; it is for the variant joint-ml or joint-soft/],
  ["dgc-gsm", { variants: ["direct"], set: { relayGain: 9 } }, /relayed feeds no counter/],
  ["dgc-gsm", { variants: ["direct", "random-pattern"] }, /--variant random-pattern: the variant does nothing/],
  ["dgc-gsm", { variants: ["naive", "smart"] }, /the later variant smart undoes it/],
  ["dgc-gsm", { set: { "pattern.seed": 2 } }, /used only by a "random" choice/],
  ["binary-link", { set: { "code.scale": 0.5 } }, /used only by min-sum/],
  ["rs-link", { set: { "detect.reach": 3 } }, /used only where a block holds several labels/],
])("%s with %j says why it has no effect", async (name, selection, why) => {
  expect(await warned(loadGraph(name, selection))).toEqual(one(why));
});

test.each([
  [{ extends: "dgc-gsm", variables: { k1: 5 } }, /nothing reads k1/],
  [{ extends: "dgc-gsm", blocks: { toRelay: { snr: 3 } } }, /toRelay.snr has no effect/],
  [
    {
      extends: "rs-link",
      blocks: { guess: { type: "channel-estimator", method: "mmse", pilots: 1 } },
      wires: ["channel -> guess"],
    },
    /no wire takes the output of guess/,
  ],
  [
    { extends: "three-hop", variables: { pilots: 1 } },
    /pilots is 1 here, but hop1.link takes its default, 0.*add "pilots" to that part's parameters/,
  ],
  [{ extends: "rs-link", variables: { fading: "FAST", nr: "= fading == 'fast' ? 2 : 1" } }, /same case/],
])("the file %j warns too", async (document, why) => {
  expect(await warned(buildGraph(document))).toEqual(one(why));
});

test("a setting that takes effect on one curve or at one point does not warn", async () => {
  const run = async (set, options) =>
    (await resultsOf(await loadGraph("dgc-gsm", { set }), { maxFrames: 1, ...options })).warnings;
  expect(await run({ trust: 1 }, { versus: ["joint-soft"] })).toBeUndefined();
  expect(await run({ "toRelay.nr": 2 }, { sweep: { srSnr: "inf,3" } })).toBeUndefined();
});

test("per among nc-rscc-mimo's variables reaches every link", async () => {
  const { plan } = await buildGraph({
    extends: "nc-rscc-mimo",
    variables: { per: "bit", snr: 0, relayGain: 0 },
  });
  expect(plan.channels.map(({ reception }) => reception.n0)).toEqual(Array(4).fill(15 / 12));
});

test.each([
  [{ "joint.type": "naive" }, "direct"],
  [{ relayGain: 5 }, "non-cooperative"],
])("%j is said to undo --versus %s", async (set, variant) => {
  const { warnings } = await resultsOf(await loadGraph("dgc-gsm", { set }), {
    versus: [variant],
    maxFrames: 1,
  });
  expect(warnings).toEqual(one(new RegExp(`--versus ${variant}: .* undoes this variant`)));
});

test("in a study the innermost wins, be it a variant, a setting or a sweep", () => {
  const folder = folderWith({
    "s.json": {
      title: "",
      graph: "rs-link",
      set: { nr: 1, snr: 5 },
      curves: [{ label: "a", sweep: { nr: "2,3" } }],
    },
  });
  const [byVariant, bySetting] = linkflowJson(
    ["study", join(INPUTS, "overridden-variant.study.json")],
    folder,
  ).points;
  expect(byVariant.counters).toEqual(bySetting.counters);
  expect(byVariant.counters.total.ber).toBeLessThan(1e-3);
  expect(linkflowJson("study s.json", folder).points.map(({ values }) => values)).toEqual([
    { nr: 2 },
    { nr: 3 },
  ]);
});

test("--counter is tabulated and stopped on", () => {
  const line = "run three-hop --set snr=13 --counter afterOne --errors 300";
  const { total, afterOne } = linkflowJson(line).points[0].counters;
  expect([afterOne.frameErrors >= 300, total.frameErrors > 600]).toEqual([true, true]);
  expect(linkflow(line).stdout).toMatch(new RegExp(`wrong afterOne.*\\n *[\\d,]+ +${afterOne.frameErrors} `));
});

test.each([
  ["frame.out.n0 = 5", /assigning to frame.out.n0 has no effect; .*new ReceivedShape/],
  ["frame.out.y[0].re = new Float32Array(300)", /assigning to frame.out.y\[0\].re has no effect/],
])("a plugin that says %s is told how to do it", (statement, why) => {
  const folder = folderWith({
    "p.js": `import { defineBlock, port } from "linkflow";
      export const mine = defineBlock({ type: "mine", summary: "", inputs: { in: port.received() }, outputs: { out: port.received() },
        create: (_, { ideal }) => (frame) => { if (!ideal) ${statement}; } });`,
    "g.json": {
      extends: "uncoded-link",
      blocks: { mine: { type: "mine" } },
      wires: ["channel -> mine -> detect"],
    },
  });
  expect(warningLines(linkflow("run g.json --plugin p.js --max-frames 1", folder))).toEqual(one(why));
});

test("the library's strict sweep rejects", async () => {
  await expect(resultsOf(await input("misspelt-variable.json"), { strict: true })).rejects.toThrow(
    /nothing reads Nr/,
  );
});
