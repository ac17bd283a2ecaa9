import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runCommand } from "./memory.js";
import { judged, printTable } from "./report.js";
import { median, scratch } from "./trials.js";

const LEVEL = { atMost: 1.3 };
const SYMBOLS = 2e8;

/** A chain of uncoded 16-QAM hops, each of three blocks, run for the same number of symbols whatever its size. */
function cost({ bits = 400, hops = 3, points = 10 }) {
  const names = Array.from({ length: hops }, (_, i) => `hop${i}`);
  const file = join(scratch, "chain.json");
  writeFileSync(
    file,
    JSON.stringify({
      version: 1,
      variables: { snr: 10, nr: 1, fading: "fast", per: "symbol" },
      resources: { modem: { type: "qam", order: 16 } },
      blocks: {
        source: { type: "bit-source", bits },
        ...Object.fromEntries(names.map((name) => [name, { type: "hop" }])),
        total: { type: "error-counter" },
      },
      wires: [["source", ...names, "total.received"].join(" -> "), "source -> total.sent"],
      sweep: { snr: Array.from({ length: points }, (_, i) => 10 + i / points) },
    }),
  );
  const frames = Math.round((4 * SYMBOLS) / (bits * hops * points));
  return runCommand("run", file, "--errors", "inf", "--workers", "0", "--max-frames", String(frames));
}

export function scaling() {
  const sizes = { "frame length": { bits: 4000 }, blocks: { hops: 30 }, points: { points: 100 } };
  const rounds = [1, 2, 3].map(() => [{}, ...Object.values(sizes)].map(cost));
  const growth = (i, key) => median(rounds.map((round) => round[i + 1][key] / round[0][key]));
  printTable(
    "Growth at ten times the size",
    ["of", "time per symbol", "target", "", "memory", "target", ""],
    Object.keys(sizes).map((name, i) => [
      name,
      ...judged(growth(i, "seconds"), LEVEL),
      ...judged(growth(i, "megabytes"), LEVEL),
    ]),
  );
}
