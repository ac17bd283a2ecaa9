import { existsSync, statSync } from "node:fs";
import { SNR_CONVENTIONS, STATISTIC_FORMS } from "../block/shapes.js";
import { isFromBeforeChecks } from "../engine/sampling.js";
import { fail } from "../input-error.js";
import { STOP_REASONS } from "../sweep/stop-rule.js";
import { FileLock } from "../text/file-lock.js";
import { readInfinity, toJsonText } from "../text/infinity.js";
import { messageOf } from "../text/phrases.js";
import { readText } from "../text/read-text.js";
import { type Schema, violationsOf } from "../text/validate.js";
import { requireWritable, writeAtomically } from "../text/write-file.js";
import { RESULTS_VERSION, type Results } from "./results.js";

const RESULTS_BYTES = 256 * 2 ** 20;

const UNCHECKED =
  "its weighted points were not checked, since release 0.4.0 made them, and they may be far too low; run them again with --rare";

const count: Schema = { type: "integer", minimum: 0, expected: "a count" };
const amount: Schema = { type: "number", minimum: 0, expected: "a count" };
const text: Schema = { type: "string", expected: "text" };
const list = (items: Schema, minItems = 0): Schema => ({ type: "array", items, minItems, expected: "a list" });
const record = (properties: Record<string, Schema>): Schema => ({
  type: "object",
  properties,
  required: Object.keys(properties),
  expected: "an object",
});
const rate: Schema = { type: ["number", "null"], expected: "a rate" };
const interval = list({ type: "number" }, 2);

const COUNTER = record({
  bits: count,
  bitErrors: amount,
  squaredBitErrors: { type: "number" },
  frameErrors: amount,
  ber: rate,
  fer: rate,
  berInterval: interval,
  ferInterval: interval,
});
const numbers = list({ type: "number" });
const SAMPLE = record({
  sum: { type: "number" },
  squares: { type: "number" },
  largest: numbers,
  least: numbers,
});
const ends = list({ anyOf: [{ type: "number" }, { enum: ["inf", "-inf"] }] }, 2);
const ANY_COUNTER: Schema = {
  expected: "a counter's results",
  anyOf: [
    COUNTER,
    record({ form: { enum: ["rate", "mean"] }, mean: rate, interval, events: amount }),
    record({
      form: { enum: STATISTIC_FORMS },
      mean: rate,
      interval: ends,
      sums: record({ numerator: SAMPLE, denominator: SAMPLE, products: { type: "number" } }),
    }),
  ],
};
const RESULTS_SCHEMA = record({
  version: { enum: [1, 2, RESULTS_VERSION], expected: `1, 2 or ${RESULTS_VERSION}` },
  release: text,
  seed: count,
  title: text,
  points: list(
    record({
      curve: count,
      variants: list(text),
      values: record({}),
      frames: count,
      stop: { enum: [...STOP_REASONS, "unfinished"] },
      counters: { ...record({}), minProperties: 1, additionalProperties: ANY_COUNTER },
      snrPer: list({ enum: SNR_CONVENTIONS }),
      hash: text,
      ranges: list(list(count, 2)),
      failingFrames: list(count),
    }),
    1,
  ),
  curves: list(record({ name: text, graph: count, variants: list(text), set: record({}) }), 1),
  graphs: list(record({ name: text, reference: text, entry: text, files: record({}) }), 1),
});

export function readResults(path: string): Results {
  return parseResults(readText(path, undefined, RESULTS_BYTES), path);
}

/** `path` is what messages call it. */
export function parseResults(contents: string, path: string): Results {
  const refuse = (why: string): never =>
    fail({ file: path }, `this is not a results file (${why}); name one that --out wrote`);
  let results: Results;
  try {
    results = JSON.parse(contents);
  } catch (error) {
    return refuse(messageOf(error));
  }
  if (results?.version > RESULTS_VERSION) {
    fail(
      { file: path },
      `this file has format ${results.version}, and this release reads ${RESULTS_VERSION}; upgrade linkflow`,
    );
  }
  const [violation] = violationsOf(RESULTS_SCHEMA, results, "key");
  if (violation) refuse(violation.message.split(";")[0]);
  if (!results.points.every(({ curve }) => results.graphs[results.curves[curve]?.graph]))
    refuse("a point has no curve");
  for (const counter of results.points.flatMap(({ counters }) => Object.values(counters)))
    if (counter.interval) Object.assign(counter, { interval: counter.interval.map(readInfinity) });
  const isUnchecked = results.points.some(({ rare }) => isFromBeforeChecks(rare));
  return isUnchecked
    ? { ...results, warnings: [...new Set([...(results.warnings ?? []), UNCHECKED])] }
    : results;
}

/** One line for each point, curve and graph. */
export function resultsText(results: Results): string {
  const members = Object.entries(results).flatMap(([key, value]) => {
    const lines = Array.isArray(value)
      ? `[\n    ${value.map((item) => toJsonText(item)).join(",\n    ")}\n  ]`
      : toJsonText(value);
    return value === undefined ? [] : [`  "${key}": ${lines}`];
  });
  return `{\n${members.join(",\n")}\n}`;
}

/** A results file that this process alone may write, until it closes it. */
export class ResultsFile {
  readonly earlier?: Results;
  readonly #lock: FileLock;

  constructor(readonly path: string) {
    requireWritable(path, "--out");
    this.#lock = new FileLock(path);
    try {
      this.earlier = existsSync(path) && statSync(path).size > 0 ? readResults(path) : undefined;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  save(results: Results): void {
    this.#lock.renew();
    writeAtomically(this.path, `${resultsText(results)}\n`);
  }

  close(): void {
    this.#lock.release();
  }
}

/** Writes a file that `readResults` and the commands read. */
export function writeResults(path: string, results: Results): void {
  requireWritable(path, "writeResults");
  writeAtomically(path, `${resultsText(results)}\n`);
}
