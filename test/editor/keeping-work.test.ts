import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  block,
  blockNames,
  button,
  click,
  downloaded,
  drop,
  editorOpener,
  field,
  fill,
  pick,
  press,
  run,
  startEditor,
  tab,
  visit,
} from "../support/editor.js";
import { folderWith, ROOT } from "../support/running.js";

const openEditor = editorOpener();
const GRAPH = `{
  "extends": "rs-link",
  "variables": { "k": 11 },
  "sweep": { "snr": "8,12" },
  "blocks": {
    // about the spare
    "spare": { "type": "bit-source", "bits": 5 }, // and beside it
    "channel": { "riceFactor": 2 }
  }
}
`;

async function opened(context, flags = "") {
  const folder = folderWith({ "g.json": GRAPH });
  const page = await openEditor(context, `g.json ${flags}`.trim(), folder);
  return { page, folder, onDisk: (name = "g.json") => readFileSync(join(folder, name), "utf8") };
}

test("the keys never cost a field, a block, its settings or a neighbour's comments", async (context) => {
  const { page, onDisk } = await opened(context);
  await field(page, "k").fill("9");
  expect(await button(page, "Saved").count()).toBe(0);
  await press(page, "Control+s");
  expect([onDisk(), await button(page, "Saved").count()]).toEqual([GRAPH.replace("11", "9"), 1]);

  await pick(page, "spare");
  await fill(page, { bits: "66" });
  await press(page, "Backspace");
  expect([await block(page, "spare").count(), await field(page, "bits").inputValue()]).toEqual([1, "6"]);

  await field(page, "type").focus();
  for (const key of ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp", "Control+s"]) await press(page, key);
  expect(onDisk()).toContain('"spare": { "type": "bit-source", "bits": 6 }');

  await pick(page, "spare");
  for (const key of ["Delete", "Control+s"]) await press(page, key);
  expect(onDisk()).toContain('"blocks": {\n    "channel": { "riceFactor": 2 }\n  }');
});

test("undoing a new part from inside it leads back out", async (context) => {
  const { page, onDisk } = await opened(context);
  await drop(page, "hop", [600, 100]);
  await click(page, "Open");
  await click(page, "Undo");
  expect([await page.locator(".crumb").count(), await blockNames(page)]).toEqual([
    1,
    expect.arrayContaining(["spare"]),
  ]);
  await drop(page, "mapper", [600, 100]);
  await press(page, "Control+s");
  expect([onDisk().includes('"hop"'), onDisk().includes('"mapper": { "type": "mapper"')]).toEqual([
    false,
    true,
  ]);
});

test("another tab's save locks nobody out, and overwrites nothing unasked", async (context) => {
  const { page, onDisk } = await opened(context);
  const other = await page.context().newPage();
  await visit(other, page.server);
  await fill(other, { k: "7" });
  await press(other, "Control+s");
  await other.getByLabel("File name").fill("copy.json");
  await press(other, "Control+s");

  await page.bringToFront();
  await fill(page, { k: "5" });
  await press(page, "Control+s");
  expect(onDisk()).toContain('"k": 7');
  await click(page, "Save mine over it");
  expect([onDisk(), onDisk("copy.json")]).toEqual([GRAPH.replace("11", "5"), GRAPH.replace("11", "7")]);
  await click(page, "Undo");
  expect(await field(page, "k").inputValue()).toBe("7");
});

test("a tab that is closed leaves its draft, whatever another tab saves", async (context) => {
  const { page } = await opened(context);
  const other = await page.context().newPage();
  await visit(other, page.server);
  await fill(other, { k: "7" });
  await other.close();
  await fill(page, { nr: "3" });
  await press(page, "Control+s");
  const later = await page.context().newPage();
  await visit(later, page.server);
  expect(await field(later, "k").inputValue()).toBe("7");
});

test("edits and curves outlive a refused start, a reload and the server", async (context) => {
  const { page, folder } = await opened(context);
  await fill(page, { k: "9" });
  const results = await run(page);
  await page.getByLabel("Errors").fill("0");
  await click(page, "Start");
  await page.getByText("use a whole number from 1 up").waitFor();
  expect(JSON.parse(await downloaded(page, "Download the results"))).toEqual(results);

  await tab(page, "Play");
  await page.server.stop();
  await page.getByText("does not answer").waitFor();
  await tab(page, "Edit");
  await fill(page, { nr: "2" });
  expect([await page.getByRole("alert").innerText(), await field(page, "nr").inputValue()]).toEqual([
    expect.stringContaining("does not answer"),
    "2",
  ]);
  expect(await downloaded(page, "Download")).toBe(GRAPH.replace("11", "9"));

  const later = await page.context().newPage();
  await visit(later, await startEditor("g.json", folder));
  expect([await field(later, "k").inputValue(), await field(later, "nr").inputValue()]).toEqual(["9", "2"]);
  await tab(later, "Run");
  expect(JSON.parse(await downloaded(later, "Download the results"))).toEqual(results);
});

test("--set is seen and gives way to an edit, and a bad sweep is told", async (context) => {
  const { page } = await opened(context, "--set k=7 --set channel.riceFactor=5");
  await page.getByText("--set makes it 7.").waitFor();
  await fill(page, { k: "9" });
  expect([await page.locator(".chip").allInnerTexts(), await block(page, "encode").innerText()]).toEqual([
    ["--set channel.riceFactor=5 ×"],
    expect.stringContaining("RS(15,9)"),
  ]);

  const sweep = page.getByLabel("sweep", { exact: true });
  for (const [values, message] of [
    ["0:2:x", "is not a range"],
    ["0,2,4,loud", 'snr cannot be "loud"'],
  ]) {
    await sweep.getByLabel("snr").fill(values);
    await press(page, "Control+s");
    expect([await sweep.innerText(), await button(page, "Saved, but it cannot run").count()]).toEqual([
      expect.stringContaining(message),
      1,
    ]);
  }
});

test("users' text stays text, plugins are offered, and warnings are shown", async (context) => {
  const title = '<img src=x onerror="throw 1">';
  const folder = folderWith({ "g.json": { extends: "rs-link", title, variables: { unused: 1 } } });
  const page = await openEditor(
    context,
    `g.json --plugin ${join(ROOT, "test/samples/burst-plugin.ts")}`,
    folder,
  );
  expect(await page.locator("nav").textContent()).toBe(title);
  expect(await page.getByRole("status", { name: "Warnings" }).innerText()).toContain("nothing reads unused");
  expect(await page.locator(".list > div").first().innerText()).toMatch(/^Plugins\s+burst/);
});
