import { design, loadGraph } from "linkflow";
import { lastValueFrom } from "rxjs";
import { designTarget } from "../../dist/analysis/design/design-target.js";
import { spectrumOver } from "../../dist/math/design/message-set.js";
import { count, judged, printTable } from "./report.js";
import { cpuSeconds, median } from "./trials.js";

const NAIVE_CHOICES_TIMED = 10;

/** Every message through the encoder kernels, for the first few choices; the time is scaled to all choices. */
async function naiveSeconds(problem) {
  const { m } = problem.code1;
  const messages = Array.from({ length: 2 ** (m * problem.dimension) }, (_, index) =>
    Array.from({ length: problem.dimension }, (_, i) => (index >> (m * i)) & (2 ** m - 1)),
  );
  const spectrumOf = spectrumOver(problem, messages);
  const choices = [...problem.choices()].slice(0, NAIVE_CHOICES_TIMED);
  return ((await cpuSeconds(() => choices.map(spectrumOf))).seconds * problem.choiceCount) / choices.length;
}

export async function searches() {
  const rows = [];
  for (const [name, variant] of [
    ["nc-rscc-mimo", "m1"],
    ["dgrsc-gsm", "case1"],
    ["dgc-gsm", "code2"],
  ]) {
    const graph = await loadGraph(name, { variants: [variant] });
    const { problem } = designTarget(graph);
    const [ours, naive] = [[], []];
    for (let round = 0; round < 3; round++) {
      ours.push(
        (await cpuSeconds(async () => (await lastValueFrom(design(graph, { method: "exhaustive" }))).result()))
          .seconds,
      );
      naive.push(await naiveSeconds(problem));
    }
    rows.push([
      `${name} ${variant}`,
      count(problem.choiceCount),
      median(ours).toFixed(3),
      median(naive).toFixed(1),
      ...judged(median(naive) / median(ours), { atLeast: 50 }),
    ]);
  }
  printTable(
    "Exhaustive search against encoding every message for every choice, in CPU seconds",
    ["graph", "choices", "search", "encoding", "ratio", "target", ""],
    rows,
  );
}
