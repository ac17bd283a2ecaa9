import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildGraph, loadGraph, sweep } from "linkflow";
import { lastValueFrom } from "rxjs";
import { count, judged, printTable } from "./report.js";
import { cpuSeconds, linkflowTrial } from "./trials.js";

const REFERENCE = JSON.parse(readFileSync(new URL("../graphs/rare-error-rates.json", import.meta.url)));

/** Each scenario, and the SNRs at which its published decoder is just under 1e-8 and joint-soft just under 1e-7. */
const DEPTHS = [
  ["nc-rscc-mimo", "m1", 22.5, 13],
  ["nc-rscc-mimo", "m2", 26.2, 16],
  ["nc-rscc-mimo", "m3", 29.7, 22.9],
  ["dgrsc-gsm", "case1", 15.1, -1],
  ["dgrsc-gsm", "case2", 15.1, 3.7],
  ["dgrsc-gsm", "case3", 17.9, 5.3],
  ["dgc-gsm", "code1", 19.9, 6.4],
  ["dgc-gsm", "code2", 16.6, 3.6],
  ["drscc-ld", "qam16", 11.2, 6.2],
  ["drscc-ld", "qam64", 7.6, 3.3],
];

const faultInput = (name, set) => () =>
  loadGraph(fileURLToPath(new URL(`../faults/inputs/rare/${name}.json`, import.meta.url)), { set });
const FADES_AND_FORMULAS = {
  "the best of 4 links, then a hop": faultInput("best-of-4-then-backhaul"),
  "the mean of a BER": faultInput("mean-of-ber", { snr: 40 }),
  "two fades that cancel": () =>
    buildGraph({
      blocks: {
        link: { type: "fade", copies: 2 },
        difference: { type: "squared-error-meter" },
        lost: { type: "formula", value: "in < 1e-8" },
        outage: { type: "rate-counter" },
      },
      wires: ["link[1] -> difference.in -> lost -> outage", "link[2] -> difference.reference"],
    }),
};

const run = (graph, options) => lastValueFrom(sweep(graph, { rare: true, ...options }));
const halfWidth = ({ ber, berInterval: [lower, upper] }) => (upper - lower) / 2 / ber;

/** A plain run needs (1.96/0.1)²·E[e²]/E[e]² frames, and E[e²] is at least E[e]²/FER. */
async function savingOf({ graph: name, variants, set }) {
  const graph = await loadGraph(name, { variants, set });
  const plain = await (await linkflowTrial(graph))(1);
  const { result, seconds } = await cpuSeconds(() => run(graph, { precision: 0.1, workers: 0 }));
  const { ber, fer } = result.results.points[0].counters.total;
  const saving = ((19.6 ** 2 / fer) * plain.seconds) / plain.frames / seconds;
  return [
    `${name} ${variants} ${set.fading}`,
    ber.toExponential(2),
    seconds.toFixed(1),
    ...judged(saving, { atLeast: 1e4 }),
  ];
}

export async function rare() {
  const rows = [];
  for (const row of REFERENCE) rows.push(await savingOf(row));
  printTable(
    "--rare to ±10%: a plain run's CPU time over its own",
    ["work", "BER", "seconds", "ratio", "target", ""],
    rows,
  );
  const curve = await run(await loadGraph("nc-rscc-mimo", { variants: ["m2"] }), { sweep: { snr: "6:2:32" } });
  const lowest = curve.results.points.at(-1).counters.total.ber.toExponential(1);
  printTable(
    "The slow-fading curve of m2, on all cores",
    ["down to", "seconds", "target", ""],
    [[lowest, ...judged(curve.seconds, { atMost: 60 })]],
  );
  const points = [];
  for (const [name, graph] of Object.entries(FADES_AND_FORMULAS)) {
    const { results, seconds } = await run(await graph());
    points.push([name, results.points[0].rare.method, ...judged(seconds, { atMost: 10 })]);
  }
  printTable(
    "A point with only fades and formulas, on all cores",
    ["graph", "method", "seconds", "target", ""],
    points,
  );
}

export async function depths() {
  const rows = [];
  for (const [name, scenario, ...snrs] of DEPTHS) {
    for (const [i, snr] of snrs.entries()) {
      const variants = [scenario, ...(i ? ["joint-soft"] : [])];
      const graph = await loadGraph(name, { variants, set: { snr } });
      const { results, seconds } = await run(graph, { precision: 0.2, maxSeconds: 61, maxFrames: 1e9 });
      const [
        {
          frames,
          rare: { method },
          counters: { total },
        },
      ] = results.points;
      rows.push([
        `${name} ${variants}`,
        `${snr}`,
        `${total.ber?.toExponential(1) ?? "none"}${total.weighted?.ber.isTrusted === false ? "?" : ""}`,
        method,
        `${Math.round(100 * halfWidth(total))}%`,
        count(frames),
        ...judged(total.weighted?.ber.isTrusted ? seconds : Infinity, { atMost: 60 }),
      ]);
    }
  }
  printTable(
    "--rare to ±20%, on all cores",
    ["work", "SNR", "BER", "method", "±", "frames", "seconds", "target", ""],
    rows,
  );
}
