import { expect, test } from "vitest";
import { folderWith, linkflow } from "../support/running.js";

const GRAPH = `{
  "variables": { "snr": 10 },
  "resources": {
    "code": { "type": "rs", "m": 4, "n": 15, "k": 11 }
  },
  "blocks": {
    "source": { "type": "bit-source", "bits": 44 },
    "pack": { "type": "bits-to-symbols", "m": 4 },
    "encode": { "type": "encoder", "code": "@code" },
    "decode": { "type": "decoder", "code": "@code" },
    "total": { "type": "error-counter" }
  },
  "wires": [
    "source -> pack -> encode -> decode -> total.received",
    "pack -> total.sent"
  ]
}`;

function errorsOf(text, flags = "") {
  const { status, stdout, stderr } = linkflow(`run g.json ${flags}`.trim(), folderWith({ "g.json": text }));
  expect([status, stdout]).toEqual([2, ""]);
  return stderr.trimEnd().split("\n");
}

test.each([
  ['"m": 4 },', '"m": 4 }', "g.json:9:5 a comma is missing; put one before this"],
  ['"m": 4 },', '"m": 4, "m": 4 },', 'g.json:8:50 "m" is already given on line 8; remove or rename one'],
  ['"wires"', '"wire"', 'g.json:13:3 unknown key "wire"; did you mean "wires"?'],
  [
    '"variables"',
    '"version": 9, "variables"',
    "g.json:2:14 this file has format 9, and this release reads 1; upgrade linkflow",
  ],
  ['"encoder"', '"encodr"', 'g.json:9:25 encode: unknown block type "encodr"; did you mean "encoder"?'],
  [
    '"k": 11',
    '"k": 11, "firstroot": 2',
    'g.json:4:55 code: unknown parameter "firstroot"; did you mean "firstRoot"?',
  ],
  ['"bits": 44', '"bits": 4.5', "g.json:7:47 source: bits cannot be 4.5; use a whole number from 1 up"],
  [', "bits": 44', "", 'g.json:7:5 source: "bits" is missing; add it, as a whole number from 1 up'],
  ['"k": 11', '"k": 17', "g.json:4:51 code: k = 17 exceeds n = 15; lower k or raise n"],
  ['"@code"', '"@cod"', 'g.json:9:44 unknown variable or resource "cod"; did you mean "code"?'],
  ['"@code"', '"code"', 'g.json:9:44 encode: code cannot be "code"; use a code, written "@name"'],
  [
    "source -> pack -> encode",
    'source -> pack", "source -> encode',
    "g.json:14:34 encode.in takes 11 GF(16) symbols, but source.out gives 44 bits; put bits-to-symbols between them",
  ],
  [
    '"bits": 44',
    '"bits": 40',
    'g.json:14:24 encode.in takes 11 GF(16) symbols, but pack.out gives 10 GF(16) symbols; make the lengths agree, best by deriving one from the other, as in "= code.k * code.m"',
  ],
  ['"pack -> total.sent"', "", 'g.json:11:5 total.sent is not fed; add a wire "... -> total.sent"'],
  [
    '"pack -> total.sent"',
    '"pack -> total.sent", "source -> pack"',
    "g.json:15:38 pack.in is fed twice, by source.out here and by source.out at g.json:14:16; remove one wire",
  ],
  [
    "source -> pack -> encode",
    'source -> pack", "decode -> encode',
    "g.json:14:34 the wires form a cycle (encode -> decode -> encode); a frame passes each block once, so remove one wire",
  ],
  ["pack -> total.sent", "pak -> total.sent", 'g.json:15:6 there is no block "pak"; did you mean "pack"?'],
  [
    '"encoder"',
    '"./g.json"',
    'g.json:9:25 encode: the sub-graph "./g.json" includes itself (g -> ./g.json); use another type here',
  ],
  [
    /total/g,
    "sum",
    'g.json:1:1 the graph has no counter named "total" to tell which frames failed; rename sum',
  ],
])("%s changed to %s", (before, after, message) => {
  expect(errorsOf(GRAPH.replace(before, after))).toEqual([message]);
});

test.each([
  ["--set snrr=3", '--set snrr=3: unknown variable "snrr"; did you mean "snr"?'],
  ["--set code.k=16", "--set code.k=16: code: k = 16 exceeds n = 15; lower k or raise n"],
  ["--variant m9", '--variant m9: the graph has no such variant; add it under "variants"'],
  [
    "--sweep code.n=15,16",
    "the sweep's point code.n=16: code: an RS code over GF(16) has at most 15 symbols, not 16; lower n or raise m",
  ],
  [
    "--errors few",
    "error: option '--errors <n>' argument 'few' is invalid. Use a whole number from 1 up, or inf.",
  ],
  ["--plot curve.gif", "--plot curve.gif: unknown format; end the name with .svg, .png or .pdf"],
])("%s", (flags, message) => {
  expect(errorsOf(GRAPH, flags)[0]).toBe(message);
});

test("errors come all at once", () => {
  const text = GRAPH.replace('"k": 11', '"k": 17')
    .replace("bit-source", "bit-sorce")
    .replace("total.sent", "total.snt");
  expect(errorsOf(text).map((line) => line.split(":")[1])).toEqual(["4", "7", "11", "15"]);
});

test("a bad value deep in shipped parts is blamed once, where the user wrote it", () => {
  expect(linkflow("check nc-rscc-mimo --set fading=quick").stderr).toMatch(
    /^--set fading=quick: .* cannot be "quick"; use "slow", [^\n]*\n$/,
  );
  expect(linkflow("check nc-rscc-mimo --set a2=0").stderr).toMatch(
    /^--set a2=0: network: a2 = 0 .*use a non-zero element\n$/,
  );
});
