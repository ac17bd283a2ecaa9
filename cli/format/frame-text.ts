import { range } from "../../math/sequences.js";
import type { Reception, Samples, WordShape } from "../../runtime/block/shapes.js";
import type { TracedFrame, TracedPort } from "../../runtime/engine/tracer.js";
import { outcomeLines, termsText } from "../../runtime/engine/tracer.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { pointLabel } from "../../runtime/sweep/point.js";
import { plural } from "../../runtime/text/phrases.js";
import { indented, table } from "./table.js";

const WIDTH = 96;
const SAMPLES_IN_A_LINE = 6;
/** What an overview shows of a long port. Lines with errors are always shown. */
const OVERVIEW = { wordLines: 3, sampleRows: 2 };
const STORY_LINES = 12;
const MORE = "(--probe shows all)";

/** A frame for people to read. `inFull` shows every sample and symbol. */
export function frameText(frame: TracedFrame, graph: Graph, inFull: boolean): string {
  const { index, seed, counters } = frame;
  const ports = frame.ports.filter(({ isSkipped }) => inFull || !isSkipped);
  const heading = `Frame ${index} of ${settingText(graph)}, seed ${seed}`;
  const verdicts = counters.map(
    ({ name, shape, bitErrors }) => `${name}: ${bitErrors} of ${shape.bits} bits wrong`,
  );
  return [
    heading,
    ...indented(storyLines(frame)),
    "",
    ...ports.flatMap((port) => portLines(port, inFull)),
    "",
    ...outcomeLines(frame),
    ...verdicts,
  ].join("\n");
}

function storyLines({ story, counters }: TracedFrame): string[] {
  const lost = counters
    .slice(0, 1)
    .flatMap(({ name, shape, bitErrors }) =>
      bitErrors > 0 ? `${name} lost ${bitErrors} of ${shape.bits} bits` : `${name} lost nothing`,
    );
  const more = story.length - STORY_LINES;
  return story.length > 0
    ? [...story.slice(0, STORY_LINES), ...(more > 0 ? [`... and ${plural(more, "more event")}`] : []), ...lost]
    : [];
}

function errorsText({ wrong, made }: TracedPort): string {
  if (made.length === 0) return wrong.length > 0 ? `, ${wrong.length} wrong, all inherited` : "";
  return `, ${wrong.length} WRONG, ${String(made) === String(wrong) ? "all" : made.length} made here`;
}

function portLines(traced: TracedPort, inFull: boolean): string[] {
  const { port, type, frame } = traced;
  const { shape, data } = frame;
  const heading = `${port} (${type})${traced.isSkipped ? ", as the last round left it" : ""}: `;
  switch (shape.kind) {
    case "flag":
      return [`${heading}${(data as Uint16Array)[0] ? "RAISED" : "not raised"}`];
    case "errors":
      return [`${heading}${plural((data as Uint32Array)[0], "wrong bit")}`];
    case "number":
      return [`${heading}${Number((data as Float64Array)[0].toPrecision(6))}`];
    case "statistic":
      return [`${heading}${termsText(shape, ...(data as unknown as [number, number]))}`];
    case "fade": {
      const h = data as Samples[][];
      const gains = h.map((row, receiver): NamedRows => [`h${receiver + 1},`, row]);
      return [
        `${heading}${shape}, mean |h|² = ${meanEnergy(h.flat()).toPrecision(3)}`,
        ...sampleLines(gains, inFull),
      ];
    }
    case "signal":
      return [`${heading}${shape}`, ...sampleLines([["x", data as Samples[]]], inFull)];
    case "received": {
      const { y, h, n0 } = data as Reception;
      const gains = h.map((row, receiver): NamedRows => [`h${receiver + 1},`, row]);
      const groups: NamedRows[] = [["y", y], ...(inFull ? gains : gains.slice(0, 1))];
      return [
        `${heading}${shape}, N0 = ${n0.toPrecision(3)}, mean |h|² = ${meanEnergy(h.flat()).toPrecision(3)}`,
        ...sampleLines(groups, inFull),
      ];
    }
    case "llrs":
      return [`${heading}${shape}`, ...numberLines([data as Float32Array], inFull)];
    case "metrics":
      return [`${heading}${shape}, one label a row`, ...numberLines(data as Float32Array[], inFull)];
    default:
      return [`${heading}${shape}${errorsText(traced)}`, ...wordLines(traced, shape, inFull)];
  }
}

/** Each line starts with its first position; under it, carets mark errors and the right values follow. */
function wordLines(
  { frame, expected, wrong }: TracedPort,
  { m, length }: WordShape,
  inFull: boolean,
): string[] {
  const word = frame.data as Uint16Array;
  const digits = String(2 ** m - 1).length;
  const perLine = m === 1 ? 64 : 8 * Math.floor(WIDTH / (8 * (digits + 1)));
  const isWrong = new Set(wrong);
  const lines = range(0, Math.ceil(length / perLine)).map((line) =>
    range(line * perLine, Math.min(length, (line + 1) * perLine)),
  );
  const hasErrors = (positions: number[]): boolean => positions.some((i) => isWrong.has(i));
  const shown = lines.filter((positions, line) => inFull || line < OVERVIEW.wordLines || hasErrors(positions));

  const text = shown.flatMap((positions) => {
    const row = (label: string, cell: (i: number) => unknown): string => {
      const cells = positions.map((i) => (m > 1 || i % 8 === 0 ? " " : "") + String(cell(i)).padStart(digits));
      return `${label.padStart(7)} ${cells.join("")}`.trimEnd();
    };
    const marks = [
      row("", (i) => (isWrong.has(i) ? "^".repeat(digits) : "")),
      row("sent", (i) => (isWrong.has(i) ? expected?.[i] : "")),
    ];
    return [row(`[${positions[0]}]`, (i) => word[i]), ...(hasErrors(positions) ? marks : [])];
  });
  return shown.length < lines.length ? [...text, `    ... ${MORE}`] : text;
}

function numberLines(rows: readonly Float32Array[], inFull: boolean): string[] {
  const [rowLimit, limit] = inFull ? [Infinity, Infinity] : [OVERVIEW.sampleRows, 2 * SAMPLES_IN_A_LINE];
  const cells = rows
    .slice(0, rowLimit)
    .map((row, i) => [
      `[${i}]`,
      ...Array.from(row.slice(0, limit), (value) =>
        Math.abs(value) < 1e4 ? value.toFixed(1) : value.toExponential(0),
      ),
      ...(row.length > limit || rows.length > rowLimit ? ["..."] : []),
    ]);
  return indented(table(cells, "right"));
}

type NamedRows = readonly [prefix: string, rows: readonly Samples[]];

function sampleLines(groups: readonly NamedRows[], inFull: boolean): string[] {
  const named = groups.flatMap(([prefix, rows]) =>
    rows.map((row, i) => ({ name: `${prefix}${i + 1}`, row, rank: i })),
  );
  const rows = named.filter(({ rank }) => inFull || rank < OVERVIEW.sampleRows);
  const uses = rows[0].row.re.length;
  const starts = range(0, inFull ? Math.ceil(uses / SAMPLES_IN_A_LINE) : 1).map(
    (line) => line * SAMPLES_IN_A_LINE,
  );
  const isCut = !inFull && (uses > SAMPLES_IN_A_LINE || rows.length < named.length);
  const cells = rows.flatMap(({ name, row: { re, im } }) =>
    starts.map((start) => [
      `${name}[${start}]`,
      ...range(start, Math.min(uses, start + SAMPLES_IN_A_LINE)).map(
        (i) => `${re[i].toFixed(2)}${im[i] < 0 ? "-" : "+"}${Math.abs(im[i]).toFixed(2)}i`,
      ),
      ...(isCut ? ["..."] : []),
    ]),
  );
  return indented(table(cells, "right"));
}

function meanEnergy(rows: readonly Samples[]): number {
  let energy = 0;
  for (const { re, im } of rows) for (let i = 0; i < re.length; i++) energy += re[i] ** 2 + im[i] ** 2;
  return energy / (rows.length * rows[0].re.length);
}

/** "dgc-gsm naive snr=6": the graph, with the values that its swept variables have outside a sweep. */
export function settingText(graph: Graph): string {
  const swept = [...graph.document.sweep.keys()].filter((name) => graph.document.variables.has(name));
  const values = {
    ...Object.fromEntries(swept.map((name) => [name, graph.value(name) as number])),
    ...graph.set,
  };
  return `${graph.name} ${pointLabel({ variants: graph.variants, values })}`.trim();
}
