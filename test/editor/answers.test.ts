import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  block,
  button,
  click,
  editorOpener,
  field,
  fill,
  pick,
  pickWire,
  run,
  settled,
  tab,
} from "../support/editor.js";
import { folderWith, linkflowJson, ROOT } from "../support/running.js";

const openEditor = editorOpener();

test("a failed frame is opened, and after an edit the same frame is worked out again and the curves are marked", async (context) => {
  const folder = folderWith();
  const page = await openEditor(context, "dgc-gsm --set snr=2", folder);
  await click(page, "Blocks");
  await pick(page, "joint");
  await fill(page, { type: "naive" });
  await click(page, "Replace");
  const [point] = (await run(page)).points;
  expect(point.counters).toEqual(linkflowJson("run dgc-gsm --variant naive --set snr=2").points[0].counters);

  const index = point.failingFrames[1];
  const wrongBits = (flags) =>
    linkflowJson(`trace dgc-gsm --variant naive --set snr=2 --frame ${index}${flags}`).counters.total.bitErrors;
  await click(page, "Failed frame");
  await click(page, "Next failure");
  await expect.poll(() => field(page, "Frame").inputValue(), { timeout: 20_000 }).toBe(`${index}`);
  await pickWire(page, "total.in");
  expect(await page.locator(".symbols .wrong").count()).toBe(wrongBits(""));
  await click(page, "Save a copy");
  expect(readFileSync(join(folder, "my-dgc-gsm.json"), "utf8")).toBe(
    readFileSync(join(ROOT, "graphs/papers/dgc-gsm.json"), "utf8").replace(
      '{ "type": "smart" }',
      '{ "type": "naive" }',
    ),
  );

  await tab(page, "Edit");
  await click(page, "Back to the graph");
  await fill(page, { nr: "16" });
  await tab(page, "Frames");
  expect([await field(page, "Frame").inputValue(), await field(page, "Outcome").innerText()]).toEqual([
    `${index}`,
    expect.stringContaining(`total: ${wrongBits(" --set nr=16")} of 8`),
  ]);
  await tab(page, "Run");
  expect([
    await page.getByText("These curves are old").count(),
    await button(page, "Failed frame").count(),
  ]).toEqual([1, 0]);
});

test("an earlier run is laid over a rare one, with the gain between them", async (context) => {
  const folder = folderWith({
    "g.json": {
      extends: "uncoded-link",
      variables: { bits: 4, order: 2, fading: "fast" },
      sweep: { snr: "0:5:25" },
    },
  });
  const page = await openEditor(context, "g.json", folder);
  await run(page);
  await tab(page, "Edit");
  await fill(page, { nr: "4" });
  await tab(page, "Run");
  await page.getByLabel("rare").check();
  const { points } = await run(page);
  expect(points.at(-1).rare).toBeDefined();
  await page.getByLabel("run 1, of another graph").check();
  await page.getByLabel("Gains at").fill("1e-2");
  await settled(page);
  // BPSK in Rayleigh fading reaches 1e-2 at 13.8 dB with one antenna, and at 0.3 dB with four.
  const [gain, margin] = (await page.getByLabel("Gains", { exact: true }).locator("td").last().innerText())
    .split("±")
    .map(Number);
  expect(Math.abs(gain + 13.5)).toBeLessThan(2 * margin);
});

test("Why colours the link to blame, Ablate gives each block its dB, and a long search is cancelled", async (context) => {
  const page = await openEditor(context, "dgc-gsm --set srSnr=3", folderWith());
  await tab(page, "Why");
  await page.getByLabel("Its value").fill("12");
  await settled(page);
  await click(page, "Why");
  await page
    .locator('[data-link="toRelay"]')
    .getByText(/saves (9\d|100)%/)
    .waitFor();
  await click(page, "Blocks");
  const colours = await Promise.all(
    ["toRelay", "relayed"].map((name) => block(page, name).evaluate(({ style }) => style.background)),
  );
  expect(colours[0]).not.toBe(colours[1]);

  await page.getByLabel("What is each block worth at").fill("1e-2");
  await click(page, "Ablate");
  await block(page, "direct")
    .getByText(/ideal: /)
    .waitFor();

  await click(page, "--set srSnr=3 ×");
  expect(await page.locator(".badge").count()).toBe(0);
  await page.getByLabel("Its value").fill("30");
  await tab(page, "Frames");
  await click(page, "Next failure");
  await page.getByText(/frames searched/).waitFor();
  await click(page, "Cancel");
  await page.getByLabel("Searching").waitFor({ state: "detached" });
  expect(await field(page, "Frame").inputValue()).toBe("0");
});

test("Play streams through scopes, and the slider moves the error rate", async (context) => {
  const page = await openEditor(context, "binary-link --variant convolutional --set fading=slow", folderWith());
  await tab(page, "Play");
  for (const scope of ["Constellation", "Channel gains", "LLR histogram", "Running value"])
    await page.getByLabel(scope, { exact: true }).waitFor();
  const rateAt = async (snr) => {
    await page.getByLabel("Its value").fill(snr);
    await settled(page);
    await page
      .getByLabel("Counter total")
      .getByText(/from \d\d\d? lost|,\d+ lost/)
      .waitFor();
    return Number.parseFloat(
      (await page.getByLabel("Counter total").locator("p").innerText()).replace("total", ""),
    );
  };
  expect((await rateAt("-5")) / (await rateAt("15"))).toBeGreaterThan(5);
  await pickWire(page, "decode.in");
  await pickWire(page, "total.received");
  await page.getByLabel("Wrong symbols in each frame").waitFor();
});
