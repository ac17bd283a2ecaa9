import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  block,
  blockNames,
  button,
  click,
  connect,
  downloaded,
  drop,
  editorOpener,
  fill,
  pick,
  port,
  press,
  run,
  settled,
  tab,
} from "../support/editor.js";
import { folderWith, linkflowJson } from "../support/running.js";
import { expectStatistic } from "../support/statistics.js";

const openEditor = editorOpener();
const boxes = (page) =>
  page
    .locator(".block")
    .evaluateAll((all) =>
      Object.fromEntries(
        all.map((each) => [
          each.dataset.block,
          [each.getBoundingClientRect().x, each.getBoundingClientRect().y],
        ]),
      ),
    );

async function savedCounts(page, folder) {
  await press(page, "Control+s");
  await button(page, "Saved").waitFor();
  return linkflowJson((await page.locator("code").textContent()).replace("linkflow ", ""), folder);
}

test("best-of-N relaying is built with the mouse, meets its closed form, and counts as the command line does", async (context) => {
  const folder = folderWith();
  const page = await openEditor(context, "best.json", folder);
  await fill(page, { "Add to variables": "relays=3" });
  const copies = "= relays";
  await drop(page, "fade", [130, 50], { name: "first", copies });
  await drop(page, "gain-meter", [130, 150], { name: "gain", copies });
  await connect(page, "first.out", "gain.in");
  await pick(page, "first");
  await pick(page, "gain", ["Control"]);
  await press(page, "Control+d");
  expect(await blockNames(page)).toEqual(["first", "gain", "first2", "gain2"]);
  await press(page, "Control+z");
  await pick(page, "first");
  await pick(page, "gain", ["Control"]);
  for (const key of ["Control+c", "Control+v"]) await press(page, key);
  await expect.poll(() => blockNames(page)).toEqual(["first", "gain", "first2", "gain2"]);
  await settled(page);
  await drop(page, "least", [250, 260], { name: "weaker", copies });
  await drop(page, "largest", [250, 350], { name: "best" });
  await drop(page, "formula", [250, 440], { name: "lost", value: "log2(1 + 10^(snr/10) * in) / 2 < 1" });
  await drop(page, "rate-counter", [560, 440], { name: "outage" });

  const before = await boxes(page);
  for (const pair of [
    "gain.out weaker.in1",
    "gain2.out weaker.in2",
    "weaker.out best.in",
    "best.out lost.in",
    "lost.out outage.in",
  ])
    await connect(page, ...pair.split(" "));
  expect([await boxes(page), await page.getByRole("alert").count()]).toEqual([before, 0]);

  const { points } = await run(page);
  expect(points).toHaveLength(6);
  for (const point of points)
    expectStatistic(point, "outage", (1 - Math.exp((-2 * 3) / 10 ** (point.values.snr / 10))) ** 3);
  expect((await savedCounts(page, folder)).points).toEqual(points);
});

test("a link is built, wired, moved and grouped with the keyboard alone", async (context) => {
  const folder = folderWith();
  const page = await openEditor(context, "mine.json", folder);
  const isOn = (label) =>
    page.evaluate(
      (text) =>
        document.activeElement.labels?.[0]?.textContent === text || document.activeElement.ariaLabel === text,
      label,
    );
  const tabTo = async (label) => {
    for (let stop = 0; !(await isOn(label)); stop++) {
      expect(stop).toBeLessThan(60);
      await page.keyboard.press("Tab");
    }
  };
  const type = async (label, text, isList = false) => {
    await tabTo(label);
    await page.keyboard.type(text);
    await (isList ? settled(page) : press(page, "Enter"));
  };
  const add = async (name) => {
    await page.keyboard.press("Control+k");
    await type("Search the palette", name);
  };
  await add("qam");
  await type("order", "4");
  await add("bit-source");
  await type("bits", "40");
  await add("hop");
  await type("fading", "fa", true);
  await type("in", "b", true);
  await add("error-counter");
  await type("sent", "b", true);
  await type("received", "h", true);
  expect(await page.getByRole("alert").count()).toBe(0);

  const before = await boxes(page);
  for (const key of ["Control+b", "ArrowRight", "ArrowRight"]) await press(page, key);
  expect(await boxes(page)).toEqual({ ...before, total: [before.total[0] + 10, before.total[1]] });
  await type("Name of the new part", "judge");
  await press(page, "Control+s");
  const saved = JSON.parse(readFileSync(join(folder, "mine.json"), "utf8"));
  expect([Object.keys(saved.blocks), saved.parts.judge.blocks]).toEqual([
    ["bit-source", "hop", "judge"],
    { total: { type: "error-counter" } },
  ]);
});

test("ports that fit light up, a wrong wire is explained, and positions change no hash", async (context) => {
  const folder = folderWith({ "g.json": { extends: "rs-link", sweep: { snr: "8,12" } } });
  const { hash } = linkflowJson("run g.json", folder);
  const page = await openEditor(context, "g.json", folder);
  await port(page, "map.out").hover();
  await page.mouse.down();
  await page.mouse.move(300, 300, { steps: 3 });
  expect(
    await page.locator(".fits [data-end]").evaluateAll((all) => all.map(({ dataset }) => dataset.end)),
  ).toEqual(["channel.in"]);
  await page.mouse.up();
  await connect(page, "encode.out", "channel.in");
  expect(await page.getByRole("alert").innerText()).toContain("put a mapper between them");
  await click(page, "Undo");

  const before = await boxes(page);
  await block(page, "decode").dragTo(page.locator(".canvas"), { targetPosition: { x: 600, y: 300 }, steps: 4 });
  await settled(page);
  const moved = await boxes(page);
  expect([moved.decode, { ...moved, decode: before.decode }]).toEqual([
    expect.not.arrayContaining(before.decode),
    before,
  ]);
  await tab(page, "Run");
  expect((await savedCounts(page, folder)).hash).toBe(hash);
  expect(Object.keys(JSON.parse(readFileSync(join(folder, "g.json"), "utf8")).layout)).toHaveLength(9);
  await tab(page, "Edit");
  await click(page, "Tidy");
  expect([await boxes(page), JSON.parse(await downloaded(page, "Download")).layout]).toEqual([
    before,
    undefined,
  ]);
});

test("the JSON is edited beside the canvas, and changes become a variant", async (context) => {
  const folder = folderWith({ "g.json": '{\n  "extends": "rs-link",\n  "variables": { "k": 11 }\n}\n' });
  const page = await openEditor(context, "g.json", folder);
  await tab(page, "JSON");
  await page.locator(".cm-line").nth(2).fill('  "variables": { "k": 7 }');
  await block(page, "encode").getByText("RS(15,7)").waitFor();
  await tab(page, "Edit");
  await fill(page, { "Name of the new variant": "strong" });
  await button(page, "--variant strong ×").waitFor();
  expect(JSON.parse(await downloaded(page, "Download"))).toEqual({
    extends: "rs-link",
    variables: { k: 11 },
    variants: { strong: { variables: { k: 7 } } },
  });
});

test("a shipped graph opens on its stations, and a link leads to its block", async (context) => {
  const page = await openEditor(context, "nc-rscc-mimo", folderWith());
  expect(await page.locator(".station > text").allTextContents()).toEqual(["S1", "S2", "Destination"]);
  await page.locator('[data-link="second.direct"] rect').click();
  await settled(page);
  await fill(page, { nr: "2" });
  expect(await page.locator(".block.picked").innerText()).toMatch(/10 dB.*Nr = 2.*S2 → Destination/s);
  await page.locator(".crumb").first().click();
  await settled(page);
  expect([
    await block(page, "first").locator("abbr").count(),
    await block(page, "second").locator("abbr").count(),
  ]).toEqual([0, 1]);
});
