import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openEditor } from "../support/editor.js";
import { folderWith, linkflowJson, ROOT } from "../support/running.js";

const click = (page, name) => page.getByRole("button", { name, exact: true }).click();
const tab = (page, name) => page.getByRole("tab", { name }).click();
const block = (page, name) => page.locator(`[data-block="${name}"]`);
const wire = (page, to) => page.locator(`[data-wire="${to}"]`);

/** Waits until the server's answer to an action has been drawn. */
async function edited(page, action) {
  await Promise.all([page.waitForResponse(/api\/view/), action()]);
  await page.locator('.page[aria-busy="false"]').waitFor();
}

async function add(page, type, name, fields = {}) {
  await page.getByLabel("Search the palette").fill(type);
  await page.getByLabel("Name for the next one added").fill(name);
  await edited(page, () =>
    page.getByLabel("Palette", { exact: true }).getByRole("button", { name: type, exact: true }).click(),
  );
  for (const [key, value] of Object.entries(fields)) {
    const field = page.locator("aside").getByLabel(key, { exact: true });
    const isList = await field.evaluate(({ tagName }) => tagName === "SELECT");
    await edited(page, () =>
      isList ? field.selectOption(value) : field.fill(value).then(() => field.press("Enter")),
    );
  }
}

const connect = (page, from, to) =>
  edited(page, () => page.locator(`[data-end="${from}"]`).dragTo(page.locator(`[data-end="${to}"]`)));

async function runAndDownload(page) {
  await tab(page, "Run");
  await click(page, "Start");
  await page.getByText("Done in").waitFor();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByText("Download the results").click(),
  ]);
  return JSON.parse(readFileSync(await download.path(), "utf8")).points;
}

test("a link is built on an empty canvas, run, saved, and gives the same counts on the command line", async (context) => {
  const folder = folderWith();
  const page = await openEditor(context, "mine.json", folder);
  await add(page, "qam", "", { order: "4" });
  await add(page, "bit-source", "source", { bits: "40" });
  await add(page, "mapper", "map");
  await add(page, "fading-channel", "channel", { fading: "fast" });
  await add(page, "ml-detector", "detect");
  await add(page, "error-counter", "");
  expect(await block(page, "total").getAttribute("title")).toContain("total.sent is not fed");

  await connect(page, "source.out", "channel.in");
  expect(await wire(page, "channel.in").textContent()).toContain("put a mapper between them");
  await edited(page, () => click(page, "Undo"));
  expect(await wire(page, "channel.in").count()).toBe(0);
  for (const pair of [
    "source.out map.in",
    "map.out channel.in",
    "channel.out detect.in",
    "detect.out total.received",
    "source.out total.sent",
  ])
    await connect(page, ...pair.split(" "));
  expect([await page.getByRole("alert").count(), await wire(page, "map.in").textContent()]).toEqual([
    0,
    "40 bits",
  ]);

  const points = await runAndDownload(page);
  await click(page, "Save");
  await page.getByRole("button", { name: "Saved" }).waitFor();
  const command = await page.locator("code").textContent();
  expect(points.length).toBe(6);
  expect(linkflowJson(command.replace("linkflow ", ""), folder).points).toEqual(points);
});

test("a shipped graph's decoder is swapped and run, a failed frame is opened, and a copy is saved", async (context) => {
  const folder = folderWith();
  const page = await openEditor(context, "dgc-gsm --set snr=2", folder);
  await block(page, "joint").click();
  await edited(page, () => page.getByLabel("type", { exact: true }).selectOption("naive"));
  const [point] = await runAndDownload(page);
  expect(point.counters).toEqual(linkflowJson("run dgc-gsm --variant naive --set snr=2").points[0].counters);

  const shows = (index) =>
    expect
      .poll(() => page.getByLabel("Frame", { exact: true }).inputValue(), { timeout: 20_000 })
      .toBe(String(index));
  await click(page, "Failed frame");
  await shows(point.failingFrames[0]);
  await click(page, "Next failure");
  await shows(point.failingFrames[1]);
  await wire(page, "total.in").click();
  await page.locator(".symbols").waitFor();
  const { counters } = linkflowJson(
    `trace dgc-gsm --variant naive --set snr=2 --frame ${point.failingFrames[1]}`,
  );
  expect(await page.locator(".symbols .wrong").count()).toBe(counters.total.bitErrors);
  await block(page, "direct").dblclick();
  await wire(page, "estimate.in").click();
  await page.getByLabel("Channel gains").waitFor();
  await page.getByLabel("Constellation", { exact: true }).waitFor();

  await click(page, "Save a copy");
  await page.getByRole("button", { name: "Saved" }).waitFor();
  expect(readFileSync(join(folder, "my-dgc-gsm.json"), "utf8")).toBe(
    readFileSync(join(ROOT, "graphs/papers/dgc-gsm.json"), "utf8").replace(
      '{ "type": "smart" }',
      '{ "type": "naive" }',
    ),
  );
});

test("a run stops, text stays text, plugins are offered, and a file changed on disk is not overwritten", async (context) => {
  const title = '<img src=x onerror="throw 1">';
  const folder = folderWith({ "g.json": { extends: "rs-link", title, sweep: { snr: "20,200" } } });
  const page = await openEditor(
    context,
    `g.json --plugin ${join(ROOT, "test/samples/burst-plugin.ts")}`,
    folder,
  );
  expect(await page.locator("nav").textContent()).toBe(title);
  await tab(page, "Run");
  await page.getByLabel("Most frames").fill("1000000000000");
  await click(page, "Start");
  await page.getByText("Running for").waitFor();
  await click(page, "Stop");
  await page.getByText("Stopped after").waitFor();

  await add(page, "burst", "mine");
  writeFileSync(join(folder, "g.json"), "{} // theirs");
  await click(page, "Save");
  await page.getByText("changed on disk").waitFor();
  expect(readFileSync(join(folder, "g.json"), "utf8")).toBe("{} // theirs");
});

test.for(["nc-rscc-mimo", "dgrsc-gsm", "dgc-gsm", "drscc-ld"])(
  "%s fits the window at a readable size",
  async (name, context) => {
    const page = await openEditor(context, name, folderWith());
    if (name === "nc-rscc-mimo") await edited(page, () => block(page, "first").dblclick());
    const canvas = await page.locator("main").boundingBox();
    const boxes = () =>
      page.locator(".block").evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
    const isInside = ({ left, right, top, bottom }) =>
      left >= canvas.x &&
      right <= canvas.x + canvas.width &&
      top >= canvas.y &&
      bottom <= canvas.y + canvas.height;
    await expect
      .poll(async () => (await boxes()).filter((box) => !isInside(box) || box.height < 0.75 * 28))
      .toEqual([]);
    expect((await boxes()).length).toBeGreaterThanOrEqual(8);
  },
);

test("warnings are shown", async (context) => {
  const page = await openEditor(context, "dgc-gsm --set k1=5", folderWith());
  expect(await page.getByRole("status", { name: "Warnings" }).innerText()).toContain("nothing reads k1");
});
