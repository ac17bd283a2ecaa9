import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { judged, printTable } from "./report.js";

export const MAIN = fileURLToPath(new URL("../../dist/bundle/main.js", import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))`;

/** The peak resident memory of a command, workers included, in MB. */
export function peakMegabytes(line) {
  const { stderr, status } = spawnSync(process.execPath, ["--import", REPORT_PEAK, MAIN, ...line.split(" ")], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(stderr);
  return (
    (Math.max(...Array.from(stderr.matchAll(/peak (\d+)/g), ([, kibibytes]) => Number(kibibytes))) * 1024) / 1e6
  );
}

export function memory() {
  const [short, long] = ["1e7", "1e8"].map((frames) =>
    peakMegabytes(`run rs-link --set snr=16 --errors inf --workers 2 --max-frames ${frames}`),
  );
  printTable(
    "Peak memory of rs-link with two workers",
    ["", "value", "target", ""],
    [
      ["MB at 1e7 frames", ...judged(short, { atMost: 300 })],
      ["MB at 1e8 frames", ...judged(long, { atMost: 300 })],
      ["the second over the first", ...judged(long / short, { atMost: 1.1 })],
    ],
  );
}
