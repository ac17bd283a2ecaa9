import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalog } from "../../analysis/load-graph.js";
import { GraphEditor } from "../../editor/server/edits.js";
import { GraphFile } from "../../editor/server/graph-file.js";
import { serveEditor } from "../../editor/server/server.js";
import { startEditor } from "../support/editor.js";
import { folderWith } from "../support/running.js";

function post(url, route, body, { headers = {}, query = url.search } = {}) {
  return new Promise((resolve, reject) => {
    const sent = request(
      `${url.origin}${route}${query}`,
      { method: "POST", headers, agent: false },
      async (response) =>
        resolve({ status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() }),
    );
    sent.on("error", reject).end(JSON.stringify(body));
  });
}

const draft = (document) => ({ text: JSON.stringify(document), variants: [], set: {}, level: [] });

test("the server listens on loopback alone", async () => {
  const { server } = await serveEditor(new Map(), 0);
  expect(server.address().address).toBe("127.0.0.1");
  server.close();
});

test("it wants its token, its host, its origin and a modest request", async () => {
  const url = await startEditor("rs-link", folderWith());
  const statusWith = async (options, body = {}) => (await post(url, "/api/setup", body, options)).status;
  expect(await statusWith({ headers: { origin: url.origin } })).toBe(200);
  expect((await fetch(`${url.origin}/`)).status).toBe(403);
  for (const options of [
    { query: "" },
    { query: `?token=${"0".repeat(48)}` },
    { headers: { host: `rebound.example:${url.port}` } },
    { headers: { origin: "http://other.example" } },
  ]) {
    expect(await statusWith(options)).toBe(403);
  }
  expect(await statusWith({ headers: { "content-length": 2 ** 30 } })).toBe(413);
  expect((await post(url, "/api/view", { text: 5 })).status).toBe(400);
});

test("it reads and writes only within the graph's folder", async () => {
  const secret = { title: "SECRET", outputs: { SECRET: "" } };
  const folder = folderWith({ "secret.json": secret, "work/g.json": {}, "work/other.json": { title: "near" } });
  symlinkSync(join(folder, "secret.json"), join(folder, "work/link.json"));
  const url = await startEditor("work/g.json", folder);

  const outside = ["../secret.json", join(folder, "secret.json"), "link.json"];
  const documents = outside.flatMap((path) => [
    { extends: path },
    { blocks: { a: { type: path } } },
    { blocks: { a: { type: "file-source", file: path, length: 8 } } },
  ]);
  for (const document of documents) {
    const { text } = await post(url, "/api/view", draft(document));
    expect([text.includes("only within the graph's own folder"), text.includes("SECRET")]).toEqual([
      true,
      false,
    ]);
  }
  expect((await post(url, "/api/view", draft({ extends: "other.json" }))).status).toBe(200);

  for (const name of [...outside, "../new.json", "script.js", "other.json"])
    expect((await post(url, "/api/save", { name, text: "{}" })).status).toBe(422);
  expect([
    JSON.parse(readFileSync(join(folder, "secret.json"), "utf8")),
    existsSync(join(folder, "new.json")),
  ]).toEqual([secret, false]);
});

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
