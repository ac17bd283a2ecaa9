// npm run bench [-- section ...]. The exit status is 1 if a target is missed. Run it on a quiet machine.
import { cpus } from "node:os";
import { memory } from "./memory.js";
import { peers } from "./peers.js";
import { searches } from "./searches.js";
import { ROUNDS } from "./trials.js";

const SECTIONS = { peers, memory, searches };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => Object.hasOwn(SECTIONS, name))) {
  console.error(`The sections are: ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}; medians of ${ROUNDS} interleaved rounds`,
);
console.log("The peers need: sudo apt-get install g++ libitpp-dev libfec-dev");
for (const name of chosen) await SECTIONS[name]();
