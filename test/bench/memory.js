import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { judged, printTable } from "./report.js";

export const MAIN = fileURLToPath(new URL("../../dist/bundle/main.js", import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))`;

/** The CPU time and the peak resident memory of a command, workers included. */
export function runCommand(...args) {
  // A child's peak starts at its parent's size, so a shell stands between this process and the command.
  const command = [process.execPath, "--import", REPORT_USAGE, MAIN, ...args];
  const { stderr, status } = spawnSync("sh", ["-c", '"$@"; exit', "sh", ...command], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
  return { megabytes: (maxRSS * 1024) / 1e6, seconds: (userCPUTime + systemCPUTime) / 1e6 };
}

export function memory() {
  const [short, long] = ["1e7", "1e8"].map(
    (frames) =>
      runCommand(...`run rs-link --set snr=16 --errors inf --workers 2 --max-frames ${frames}`.split(" "))
        .megabytes,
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
