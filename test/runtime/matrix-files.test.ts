import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildGraph, gaussianReliabilityOrder, loadGraph, readMatrix } from "../../index.js";
import { transpose } from "../../runtime/files/matrix-file.js";
import { passes, someBits } from "../support/decodings.js";
import { warned } from "../support/faults.js";
import { folderWith, pointOf, ROOT } from "../support/running.js";

const WIMAX = join(ROOT, "graphs/matrices/wimax-576-288.qc");
const fileWith = (name, text) => join(folderWith({ [name]: text }), name);
const linkOn = (matrix, set = {}) => loadGraph("binary-link", { set: { "code.matrix": matrix, ...set } });

const dense = ({ n, checks }, zero, one, gap) =>
  checks
    .map((ones) => Array.from({ length: n }, (_, j) => (ones.includes(j) ? one : zero)).join(gap))
    .join("\n");

function alist(matrix) {
  const lists = [transpose(matrix).checks, matrix.checks];
  const weights = lists.map((side) => side.map(({ length }) => length));
  const entries = lists.flat().map((list) => list.map((i) => i + 1));
  return [lists.map(({ length }) => length), weights.map((side) => Math.max(...side)), ...weights, ...entries]
    .map((line) => line.join(" "))
    .join("\n");
}

test("a .qc file's shifts go to the right", () => {
  expect(readMatrix(fileWith("h.qc", "2 1 3\n1 -1\n")).checks).toEqual([[1], [2], [0]]);
});

test.each([
  ["h.alist", alist],
  ["turned.alist", (matrix) => alist(transpose(matrix))],
  ["alist.txt", alist],
  ["h.txt", (matrix) => dense(matrix, "0", "1", " ")],
  ["packed.txt", (matrix) => dense(transpose(matrix), "0", "1", "")],
  ["h.csv", (matrix) => dense(matrix, "0.000e+00", "1.000e+00", ",")],
])("%s gives the same code, with the message first and no warning", async (name, write) => {
  const [matrix, message] = [readMatrix(WIMAX), someBits(288)];
  const graph = await linkOn(fileWith(name, write(matrix)));
  const word = graph.value("code").encode(message);
  expect([[...word.slice(0, 288)], passes(matrix.checks, word), await warned(graph)]).toEqual([
    message,
    true,
    [],
  ]);
});

test("a graph's own n and k give way quietly, but not those chosen for a run", async () => {
  const own = { extends: "binary-link", resources: { code: { n: 100, k: 50, matrix: WIMAX } } };
  expect(await warned(buildGraph(own))).toEqual([]);
  expect((await warned(linkOn(WIMAX, { n: 100 }))).join()).toContain("--set n=100");
});

test("the message can take the last columns", async () => {
  const code = (await linkOn(WIMAX, { "code.messageColumns": "last" })).value("code");
  expect(code.systematicForm().messagePositions.at(-1)).toBe(575);
});

test("punctured columns are not sent, nor charged for", async () => {
  const file = fileWith("h.qc", `${readFileSync(WIMAX)}\n0 ${"1 ".repeat(23)}\n`);
  const { ledger, counters } = await pointOf(
    "binary-link",
    { set: { "code.matrix": file, snr: 4 } },
    { maxFrames: 200 },
  );
  expect([ledger.energyPerBit, counters.total.frameErrors]).toEqual([552 / 288, 0]);
});

test("a quasi-cyclic code of 64,800 bits encodes", async () => {
  const code = (
    await linkOn(fileWith("h.qc", `${readFileSync(WIMAX)}`.replace("24 12 24", "24 12 2700")))
  ).value("code");
  const word = code.encode(someBits(32_400));
  expect([code.n, passes(code.matrix.checks, word), word.slice(0, 32_400).join("")]).toEqual([
    64_800,
    true,
    someBits(32_400).join(""),
  ]);
});

test.each([
  ["h.qc", "3 2\n", ":1 this line has 2 numbers"],
  [
    "h.qc",
    "2 3 4\n0 1 2\n1 -1 0\n",
    ':1 the rows below have 3 blocks, not 2; give the columns first, as "3 2 4"',
  ],
  ["h.qc", "3 2 4\n0 1 2\n1 -1\n", ":3 this line has 2 numbers"],
  ["h.qc", "3 2 4\n0 1 4\n1 -1 0\n", ":2 the shift 4 is not below Z = 4"],
  ["h.qc", "3 2 4\n0 1 -2\n1 -1 0\n", ':2 "-2" is not a whole number that fits here'],
  ["h.qc", "3 2 4\n0 1 2\n", ":2 the file ends before"],
  ["h.qc", "3 1 4\n0 1 2\n\n1 -1 0\n", ":4 after the 1 rows, only a 0 or 1"],
  ["h.qc", "3 2 0\n", ":1 these sizes give a 0×0 matrix"],
  ["h.txt", "1 0 1\n1 1\n", ":2 this row has 2 bits, but the first has 3"],
  ["h.txt", "1 0 1\n1 2 0\n", ':2 "2" is no bit'],
])("%s holding %j is refused at its line", (name, text, message) => {
  expect(() => readMatrix(fileWith(name, text))).toThrow(name + message);
});

test("a polar order comes from a file, which must count from 0", async () => {
  const polarOn = (text) =>
    loadGraph("binary-link", {
      set: { n: 8, k: 3, code: { type: "polar", orderFile: fileWith("order.txt", text) } },
    });
  expect((await polarOn("0 1 2 4.0e+00\n8 3 5 6 7\n")).value("code").freePositions).toEqual([5, 6, 7]);
  await expect(polarOn("1 2 3 4\n5 6 7 8\n")).rejects.toThrow("order.txt:2 position 0 is missing");
});

test("a generator too large to search exactly is refused, and an order of ranks warns", async () => {
  const code = { type: "linear", generatorFile: fileWith("g.qc", "2 1 30\n0 1\n") };
  await expect(loadGraph("binary-link", { set: { code } })).rejects.toThrow('give an "effort"');
  const order = gaussianReliabilityOrder(128, 0);
  const set = {
    n: 128,
    k: 48,
    code: { type: "polar", reliabilityOrder: order.map((_, j) => order.indexOf(j)) },
  };
  expect((await warned(loadGraph("binary-link", { set }))).join()).toContain("each position's rank");
});
