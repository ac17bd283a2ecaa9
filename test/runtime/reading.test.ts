import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { buildGraph, InputError, loadGraph } from "../../index.js";
import { removeValue, setValue } from "../../runtime/text/json-edit.js";
import { parseJsonTree } from "../../runtime/text/json-tree.js";
import { folderWith, pointOf, ROOT, resultsOf } from "../support/running.js";

const CLEAN = readFileSync(join(ROOT, "test/samples/graph-v1.json"), "utf8");
const countsOf = async (name, contents) => {
  const graph = await loadGraph(join(folderWith({ [name]: contents }), name));
  return (await resultsOf(graph, { maxFrames: 300 })).points;
};

test.each([
  ["a byte-order mark and CRLF", "g.json", `\uFEFF${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", "g.json", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
  ["big-endian UTF-16 without a mark", "g.json", Buffer.from(CLEAN, "utf16le").swap16()],
  [
    "comments and trailing commas",
    "g.json",
    `// mine\n${CLEAN.replace('"errors": 20', '"errors": 20, /* few */')}`,
  ],
  [
    "accents and spaces in its path and names",
    "mon dossier/été 1.json",
    CLEAN.replaceAll("low-rate", "très bas").replace('"title": "', '"title": "é'),
  ],
])("a graph with %s gives the clean one's result", async (_, name, contents) => {
  expect(await countsOf(name, contents)).toEqual(await countsOf("g.json", CLEAN));
});

test.each(["__proto__", "constructor", "mon bloc é"])("the name %s is harmless", async (name) => {
  const document = {
    extends: "uncoded-link",
    variables: { [name]: 8, bits: `@${name}` },
    blocks: { [name]: { type: "error-counter" } },
    wires: [`source -> ${name}.sent`, `detect -> ${name}.received`],
    variants: { [name]: { variables: { snr: 0 } } },
  };
  const { counters } = await pointOf(
    document,
    { variants: [name], set: { snr: 0, [name]: 16 } },
    { maxFrames: 10 },
  );
  expect(Object.entries(counters)).toEqual([
    ["total", counters.total],
    [name, counters.total],
  ]);
  expect([counters.total.bits, Object.keys(Object.prototype)]).toEqual([160, []]);
});

test("beyond the limits, input is refused at once", async () => {
  const doubling = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [
      `p${i}`,
      { blocks: i < 39 ? { a: { type: `p${i + 1}` }, b: { type: `p${i + 1}` } } : {} },
    ]),
  );
  const lists = Object.fromEntries(
    Array.from({ length: 40 }, (_, i) => [`v${i}`, i ? `= [v${i - 1}, v${i - 1}]` : 1]),
  );
  await expect(buildGraph({ parts: doubling, blocks: { a: { type: "p0" } } })).rejects.toThrow(
    "more than 2000 blocks",
  );
  await expect(buildGraph({ variables: lists })).rejects.toThrow("holds more than");
  await expect(loadGraph("uncoded-link", { set: { bits: 1e9 } })).rejects.toThrow("more than 256 MiB");
  await expect(countsOf("g.json", "[".repeat(1e5))).rejects.toThrow("nest more than 64");
  await expect(countsOf("g.json", " ".repeat(5e6))).rejects.toThrow("limit of 4 MiB");
  await expect(
    resultsOf(await loadGraph("rs-link"), { sweep: { snr: "0:0.01:50", nr: "1:4" } }),
  ).rejects.toThrow("limit of 10000");
});

test("any text is read, or refused with its place", () => {
  const mutated = fc
    .tuple(fc.nat(CLEAN.length), fc.nat(8), fc.string({ maxLength: 3 }))
    .map(([at, cut, text]) => CLEAN.slice(0, at) + text + CLEAN.slice(at + cut));
  const property = fc.property(fc.oneof(mutated, fc.string({ unit: "binary" })), (text) => {
    try {
      return parseJsonTree(text, "g.json").place.line >= 1;
    } catch (error) {
      return error instanceof InputError && error.problems.every(({ place }) => place.line >= 1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

const pathsIn = (value, path = []) =>
  typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => [
        [...path, Array.isArray(value) ? Number(key) : key],
        ...pathsIn(value[key], [...path, Array.isArray(value) ? Number(key) : key]),
      ])
    : [];

test.each([
  "test/samples/graph-v1.json",
  "graphs/papers/dgc-gsm.json",
  "graphs/classics/amplify-or-decode.json",
])("%s with any one value changed runs, or gets a clear error", async (file) => {
  const text = readFileSync(join(ROOT, file), "utf8");
  const odd = fc.constantFrom(
    0,
    -1,
    0.5,
    1e9,
    "",
    "inf",
    "= 1/0",
    "@modem",
    "@code",
    "= snr",
    "hop",
    "rs",
    "a -> a",
    "toString",
    null,
    [],
    {},
    [[]],
    { type: "hop" },
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...pathsIn(JSON.parse(text))),
    fc.oneof(odd, odd, fc.jsonValue({ maxDepth: 2 })),
    async (path, value) => {
      try {
        const { points } = await resultsOf(await buildGraph(JSON.parse(setValue(text, path, value))), {
          maxFrames: 1,
        });
        expect(points[0].frames).toBe(1);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        for (const { message } of error.problems) expect(message).toContain("; ");
      }
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 100 });
});

test("edits to JSON text change their own value and keep every other value's comment", () => {
  const commented = CLEAN.replace(/^( +".*)$/gm, "$1 // note");
  const notes = (text) => text.split("// note").length;
  for (const path of pathsIn(JSON.parse(CLEAN))) {
    const [expected, key] = [JSON.parse(CLEAN), path.at(-1)];
    const parent = path.slice(0, -1).reduce((value, step) => value[step], expected);
    const isLeaf = typeof parent[key] !== "object";
    const added = Array.isArray(parent) ? parent.length : "added";
    parent[added] = 1;
    if (Array.isArray(parent)) parent.splice(key, 1);
    else delete parent[key];
    const [edited, errors] = [removeValue(setValue(commented, [...path.slice(0, -1), added], 1), path), []];
    expect([JSON.stringify(parse(edited, errors)), errors]).toEqual([JSON.stringify(expected), []]);
    if (isLeaf) expect([0, 1]).toContain(notes(commented) - notes(edited));
  }
});
