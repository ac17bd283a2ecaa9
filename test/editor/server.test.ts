import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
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
