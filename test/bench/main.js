// npm run bench [-- section ...]. The exit status is 1 if a target is missed. Run it on a quiet machine.
import { cpus } from "node:os";
import { codes } from "./codes.js";
import { decoders } from "./decoders.js";
import { earlier } from "./earlier.js";
import { memory } from "./memory.js";
import { overheads } from "./overheads.js";
import { peers } from "./peers.js";
import { protocols } from "./protocols.js";
import { queue } from "./queue.js";
import { depths, rare } from "./rare.js";
import { scaling } from "./scaling.js";
import { searches } from "./searches.js";
import { systems } from "./systems.js";
import { ROUNDS } from "./trials.js";

const SECTIONS = {
  peers,
  codes,
  systems,
  decoders,
  protocols,
  rare,
  depths,
  searches,
  overheads,
  scaling,
  memory,
  queue,
  earlier,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS);
if (!chosen.every((name) => Object.hasOwn(SECTIONS, name))) {
  console.error(`The sections are: ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}; medians of ${ROUNDS} interleaved rounds`,
);
console.log("It needs: sudo apt-get install g++ libitpp-dev libfec-dev redis-server");
for (const name of chosen) await SECTIONS[name]();
