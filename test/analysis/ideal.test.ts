import { expect, test } from "vitest";
import { buildGraph, loadGraph, Tracer } from "../../index.js";
import { warned } from "../support/faults.js";
import { folderWith, linkflow, pointOf } from "../support/running.js";

const countsOf = async (name, set, variants = []) =>
  (await pointOf(name, { set, variants }, { errors: Infinity, maxFrames: 1500, strict: true })).counters;

test.each([
  ["a hop", "dgc-gsm", { snr: 0, srSnr: 0 }, { "relayed.ideal": true }, { "relayed.snr": "inf" }],
  [
    "a channel in a part",
    "nc-rscc-mimo",
    { snr: 4 },
    { "first.direct.channel.ideal": true },
    { "first.direct.snr": "inf" },
  ],
  ["an estimator", "dgc-gsm", { snr: 0 }, { "direct.pilots": 1, "direct.estimate.ideal": true }, {}],
  ["a relay", "dgc-gsm", { snr: 0 }, { srSnr: -5, "relay.ideal": true }, {}],
  ["a decoder", "dgc-gsm", { snr: -2 }, { "joint.decode2.ideal": true }, { "relayed.snr": "inf" }],
  [
    "an aged fade",
    "best-relay",
    { snr: 5 },
    { correlation: 0.2, "first.earlier.ideal": true, "second.earlier.ideal": true },
    {},
  ],
  [
    "one copy",
    "multiple-access-relay",
    { snr: 0 },
    { "direct.ideal": "= copy == 2" },
    { "direct.snr": "= copy == 2 ? inf : snr" },
  ],
])("%s made ideal counts as its hand-made equal does", async (_, name, common, ideal, byHand) => {
  const counts = await countsOf(name, { ...common, ...ideal });
  expect(counts.total.frameErrors).toBeGreaterThan(30);
  expect(counts).toEqual(await countsOf(name, { ...common, ...byHand }));
});

test("an ideal decoder inside rounds ends them at once", async () => {
  const { transmissions, errors } = await countsOf("harq", { snr: -9, "attempt.receive.ideal": true }, [
    "coded",
  ]);
  expect([transmissions.mean, errors.frameErrors]).toEqual([1, 0]);
});

test("the table, the file and the plot say that a genie was used", () => {
  const folder = folderWith();
  const { stdout } = linkflow(
    "run dgc-gsm --sweep snr=-2,2 --versus direct.ideal=true,direct.snr=inf --out r.json",
    folder,
  );
  expect(stdout).toContain("A genie makes direct ideal in direct.ideal=true.");
  const [figure] = JSON.parse(linkflow("plot r.json --json", folder).stdout).figures;
  expect(figure.subtitle).toContain("with a genie for direct");
  expect(figure.curves.map(({ marks }) => marks[0].x)).toEqual([-2, -2, -2]);
});

test("a block with no ideal form is refused, and an ideal block that is not run warns", async () => {
  for (const block of ["total", "source", "cascade", "relay"])
    await expect(
      buildGraph({ extends: "classic-relay", blocks: { [block]: { ideal: true } } }),
    ).rejects.toThrow(`${block}: it has no ideal form`);
  expect(await warned(loadGraph("dgc-gsm", { set: { "toRelay.ideal": true } }))).toEqual([
    expect.stringContaining("toRelay is bypassed"),
  ]);
});

test("a trace tells the errors that a link made from those that it carried", async () => {
  const tracer = new Tracer(await loadGraph("dgc-gsm", { set: { snr: "inf", srSnr: -3 } }));
  const lost = Array.from({ length: 300 }, (_, index) => tracer.trace(index)).filter(
    ({ counters }) => counters[0].bitErrors > 0,
  );
  expect(lost.length).toBeGreaterThan(3);
  for (const { ports, story } of lost) {
    expect(ports.filter(({ made }) => made.length > 0).map(({ port }) => port)).toEqual(["toRelay.detect.out"]);
    expect(story.slice(0, 3)).toEqual([
      expect.stringMatching(/^\d+ errors on toRelay$/),
      expect.stringMatching(/^relay.receive.decode .*; its code corrects 2$/),
      "relay sent a wrong word over relayed",
    ]);
  }
});
