import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalog } from "../../analysis/load-graph.js";
import { GraphEditor } from "../../editor/server/edits.js";
import { copy } from "../../editor/server/fragments.js";
import { GraphFile } from "../../editor/server/graph-file.js";
import { factsOf } from "../../runtime/graph/fingerprint.js";
import { removeValue } from "../../runtime/text/json-edit.js";
import { folderWith, ROOT } from "../support/running.js";

async function editing(text, level = []) {
  const path = join(folderWith({ "g.json": text }), "g.json");
  const file = new GraphFile(path, await loadCatalog());
  return { path, file, editor: new GraphEditor(file.read().text, level, (source) => file.graphOf(source)) };
}

test("saving changes only what was edited, down to the line ends", async () => {
  const text = '\uFEFF{\r\n  // mine\r\n  "extends": "rs-link",\r\n  "variables": { "k": 9 } // low\r\n}\r\n';
  const { path, file, editor } = await editing(text);
  editor.apply({ action: "set", section: "variables", name: "k", value: "7" });
  file.save("g.json", editor.text, file.read().digest);
  expect(readFileSync(path, "utf8")).toBe(text.replace("9", "7"));
});

test("a chain is cut where a wire or block goes, and its named ports keep their sides", async () => {
  const blocks = {
    a: { type: "bit-source" },
    sum: { type: "xor" },
    check: { type: "crc-check" },
    pick: { type: "choose" },
  };
  const wiresAfter = async (edit) => {
    const { editor } = await editing({ blocks, wires: ["a -> sum.in1 -> check.failed -> pick.flag"] });
    editor.apply(edit);
    return JSON.parse(editor.text).wires;
  };
  expect(await wiresAfter({ action: "unwire", to: "sum.in1" })).toEqual(["sum -> check.failed -> pick.flag"]);
  expect(await wiresAfter({ action: "unwire", to: "pick.flag" })).toEqual(["a -> sum.in1 -> check"]);
  expect(await wiresAfter({ action: "remove", section: "blocks", name: "check" })).toEqual(["a -> sum.in1"]);
  expect(await wiresAfter({ action: "wire", from: "a.out", to: "check.in" })).toEqual([
    "a -> sum.in1",
    "check.failed -> pick.flag",
    "a -> check",
  ]);
});

test("what a file inherits is changed by a patch, also inside a part", async () => {
  const { file, editor } = await editing({ extends: "dgc-gsm" }, ["direct"]);
  editor.apply({ action: "remove", section: "blocks", name: "estimate" });
  editor.apply({ action: "wire", from: "channel.out", to: "detect.in" });
  editor.apply({ action: "set", section: "blocks", name: "channel", key: "riceFactor", value: "3" });
  expect(file.graphOf(editor.text).plan.blockOf("direct.channel.out").settings.riceFactor).toBe(3);
  editor.apply({ action: "unwire", to: "map.in" });
  expect(() => file.graphOf(editor.text).plan).toThrow("direct.map.in is not fed");
});

const shipped = (name) => readFileSync(join(ROOT, `graphs/${name}.json`), "utf8");
/** All that a graph's counts depend on, with blocks under other names. */
const factsWith = (graph, rename = (text) => text) =>
  [...factsOf(graph.plan).facts].map((fact) => rename(fact.join(" = "))).sort();

test.each([
  ['{\n  // a\n  "a": 1, // beside a\n  // b\n  "b": 2\n}', "a", '{\n  // b\n  "b": 2\n}'],
  ['{\n  "a": 1, // beside a\n  /* b,\n  again */\n  "b": 2 // beside b\n}', "b", '{\n  "a": 1 // beside a\n}'],
  ['{ // all\n  "a": 1, "b": 2 // both\n}', "b", '{ // all\n  "a": 1 // both\n}'],
  ['{ // all\n  "a": 1, "b": 2\n}', "a", '{ // all\n  "b": 2\n}'],
])("from %j, %s goes with its own comments only", (text, key, left) => {
  expect(removeValue(text, [key]).replace(/ +/g, " ")).toBe(left.replace(/ +/g, " "));
});

test.each([
  ["links/rs-link", "detect", ["gmd"]],
  ["papers/dgc-gsm", "direct", []],
  ["papers/dgc-gsm", "joint", ["joint-ml"]],
  ["classics/best-relay", "first", []],
])("in %s, renaming %s changes nothing else, also under %j", async (name, old, variants) => {
  const { file, editor } = await editing(shipped(name));
  editor.apply({ action: "rename", section: "blocks", name: old, to: "mine" });
  expect(factsWith(file.graphOf(editor.text, { variants }), (fact) => fact.replaceAll("mine", old))).toEqual(
    factsWith(file.graphOf(shipped(name), { variants })),
  );
});

test("a renamed resource still reaches the parts that took it by name", async () => {
  const { file, editor } = await editing(shipped("links/binary-link"));
  for (const [name, to] of [
    ["modem", "points"],
    ["code", "inner"],
  ])
    editor.apply({ action: "rename", section: "resources", name, to });
  for (const variants of [[], ["polar"]])
    expect(factsWith(file.graphOf(editor.text, { variants }))).toEqual(
      factsWith(file.graphOf(shipped("links/binary-link"), { variants })),
    );
});

test.each([
  ["links/rs-link", ["map", "channel", "detect"], "gmd"],
  ["papers/dgc-gsm", ["toRelay", "relay", "relayed"], undefined],
  ["papers/drscc-ld", ["direct", "joint"], "naive"],
])(
  "in %s, grouping %j keeps every setting and wire, and names the variants left behind",
  async (name, names, broken) => {
    const { file, editor } = await editing(shipped(name));
    editor.apply({ action: "group", names, name: "mine" });
    const set = { nr: 5, snr: 1.5 };
    expect(factsWith(file.graphOf(editor.text, { set }), (fact) => fact.replaceAll("mine.", ""))).toEqual(
      factsWith(file.graphOf(shipped(name), { set })),
    );
    expect(editor.notices).toEqual(broken ? [expect.stringContaining(broken)] : []);
  },
);

test("a part of the file's own is edited where it is defined, and can get a port", async () => {
  const { editor } = await editing(shipped("classics/best-relay"), ["first[2]"]);
  editor.apply({ action: "add", type: "output", name: "aged" });
  editor.apply({ action: "wire", from: "earlier.out", to: "aged" });
  const { parts, blocks } = JSON.parse(editor.text);
  expect([parts.link.wires.at(-1), parts.link.outputs.aged, blocks.first]).toEqual([
    "earlier -> aged",
    "",
    { type: "link", copies: "= relays" },
  ]);
});

test("a block is not pasted into a patch where its names would mean something else", async () => {
  const { editor } = await editing(shipped("papers/nc-rscc-mimo"), ["second"]);
  expect(() => editor.apply({ action: "paste", fragment: copy(editor, ["relayed"]) })).toThrow(
    '"snr" has one value in this part',
  );
  expect(editor.apply({ action: "paste", fragment: copy(editor, ["encode2", "helper"]) })).toEqual([
    "encode",
    "helper2",
  ]);
});

test("edits of every kind become a variant that does the same", async () => {
  const base = shipped("papers/dgc-gsm");
  const { file, editor } = await editing(base);
  for (const edit of [
    { action: "set", section: "variables", name: "nr", value: "2" },
    { action: "set", section: "blocks", name: "joint", key: "type", value: "naive" },
    { action: "remove", section: "blocks", name: "toRelay" },
    { action: "wire", from: "encode.out", to: "relay.in" },
    { action: "set", section: "blocks", name: "direct", key: "riceFactor", value: "3" },
  ])
    editor.apply(edit);
  const wanted = factsWith(file.graphOf(editor.text));
  editor.apply({ action: "variant", name: "mine", base });
  expect([
    factsWith(file.graphOf(editor.text)),
    factsWith(file.graphOf(editor.text, { variants: ["mine"] })),
  ]).toEqual([factsWith(file.graphOf(base)), wanted]);
});

test("grouping tells of a variant that no longer reaches its block, and of a new main counter", async () => {
  const piloted = await editing({
    extends: "binary-link",
    variants: { pilots: { variables: { pilots: 2, fading: "slow" } } },
  });
  piloted.editor.apply({ action: "group", names: ["link"], name: "mine" });
  const harq = await editing(shipped("classics/harq"));
  harq.editor.apply({ action: "group", names: ["throughput"], name: "mine" });
  expect([piloted.editor.notices.join(), harq.editor.notices.join()]).toEqual([
    expect.stringContaining("pilots"),
    expect.stringContaining("is now transmissions"),
  ]);
});
