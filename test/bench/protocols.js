import { loadGraph } from "linkflow";
import { judged, printTable } from "./report.js";
import { linkflowTrial, pairedRatio } from "./trials.js";

/** The time of a frame of one graph over that of another. */
async function costRatio(graph, other) {
  const [own, theirs] = [await linkflowTrial(graph), await linkflowTrial(other)];
  const cost = (trial) => async (seed) => {
    const { seconds, frames } = await trial(seed);
    return seconds / frames;
  };
  return pairedRatio(cost(own), cost(theirs), 15);
}

export async function protocols() {
  const relays = (count) => loadGraph("best-relay", { set: { snr: 10, relays: count } });
  const rounds = (count, ...variants) => loadGraph("harq", { variants, set: { snr: 25, rounds: count } });
  const plain = await loadGraph("classic-relay", { set: { snr: 15 } });
  const bare = plain.patched({ blocks: { meter: null, lost: null, outage: null } });
  const withChoice = plain.patched({
    blocks: { choice: { type: "choose" } },
    wires: ["combine -> choice -> detect", "combine -> choice.alternative", "lost -> choice.flag"],
  });
  const rows = [
    ["best-relay: 8 relays over 1", await relays(8), await relays(1), 8],
    ["best-relay: 64 relays over 8", await relays(64), await relays(8), 8],
    ["harq at 25 dB: 16 rounds over 2", await rounds(16), await rounds(2), 2],
    ["the same with a real code", await rounds(16, "coded"), await rounds(2, "coded"), 2],
    ["classic-relay with a meter, a formula, a choice and a counter, over none", withChoice, bare, 1.1],
  ];
  const cells = [];
  for (const [name, graph, other, atMost] of rows)
    cells.push([name, ...judged(await costRatio(graph, other), { atMost })]);
  printTable("Copies, rounds and numbers: time for a frame", ["work", "ratio", "target", ""], cells);
}
