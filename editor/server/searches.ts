// The long searches. Each streams its progress, and ends when the page stops listening.
import { map, Observable } from "rxjs";
import { ablate } from "../../analysis/ablation/ablate.js";
import type { Ablation } from "../../analysis/ablation/ablation.js";
import { type Why, why } from "../../analysis/why.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { count, percent, plusOrMinus, targetText } from "../../runtime/text/numbers.js";
import { nextFailure } from "./frames.js";
import type { Progress, SearchRequest, Verdict } from "./protocol.js";

const REPORT_MS = 200;

function withProgress<T>(
  search: (report: (progress: string) => void, signal: AbortSignal) => Promise<T>,
): Observable<Progress<T>> {
  return new Observable((subscriber) => {
    const stop = new AbortController();
    let last = 0;
    const report = (progress: string): void => {
      if (performance.now() - last < REPORT_MS) return;
      last = performance.now();
      subscriber.next({ progress });
    };
    search(report, stop.signal).then(
      (answer) => {
        subscriber.next({ progress: "", answer });
        subscriber.complete();
      },
      (error) => subscriber.error(error),
    );
    return () => stop.abort();
  });
}

export function seekFailure(
  graph: Graph,
  { seed, index, rare = false, counter }: SearchRequest,
): Observable<Progress<number>> {
  return withProgress((report, signal) =>
    nextFailure(graph, {
      seed,
      first: index,
      rare,
      counter,
      signal,
      onProgress: (searched) => report(`${count(searched)} frames searched`),
    }),
  );
}

export function blame(
  graph: Graph,
  { seed, counter, rare = false }: SearchRequest,
): Observable<Progress<Verdict>> {
  return withProgress(async (report, signal) => {
    const onProgress = (searched: number, lost: number): void =>
      report(`${count(lost)} lost frames among ${count(searched)}`);
    return blameVerdict(await why(graph, { seed, counter, rare, signal, onProgress }));
  });
}

function blameVerdict({ counter, failedFrames, searchedFrames, causes, unexplained, warnings }: Why): Verdict {
  const rows = causes.map(({ block, share, frame }) => ({
    blocks: block.split(" + "),
    text: `saves ${percent(share)}`,
    weight: share,
    frame,
  }));
  return {
    heading:
      failedFrames === 0
        ? `None of ${count(searchedFrames)} frames is lost. Lower the SNR, or tick "rare".`
        : `Of ${count(failedFrames)} frames that ${counter} lost, the share that each link saves when it is noiseless:`,
    rows:
      failedFrames === 0
        ? []
        : [
            ...rows,
            ...(unexplained.frames > 0
              ? [
                  {
                    blocks: [],
                    text: `none saves ${percent(unexplained.share)}`,
                    weight: 0,
                    frame: unexplained.frame,
                  },
                ]
              : []),
          ],
    warnings,
  };
}

export function worth(
  graph: Graph,
  { seed, counter, rare, target }: SearchRequest,
): Observable<Progress<Verdict>> {
  return ablate(graph, { seed, counter, rare, target }).pipe(
    map(({ done, total, ablation }) => ({
      progress: `${done} of ${total} curves measured`,
      answer: ablation && worthVerdict(ablation),
    })),
  );
}

const OUTCOMES = { always: "no errors left", never: "never reaches it", unmeasured: "too few errors" };

function worthVerdict({ metric, target, baseline, rows, warnings }: Ablation): Verdict {
  const largest = Math.max(0.1, ...rows.map(({ gain }) => Math.abs(gain ?? 0)));
  return {
    heading: `It reaches ${targetText(metric, target)} at ${plusOrMinus(baseline)} dB. The dB that each change saves:`,
    rows: rows.map(({ block, change, gain, interval, reaches = "unmeasured" }) => ({
      blocks: block.split(" + "),
      text: `${change}: ${gain === null || !interval ? OUTCOMES[reaches] : `${plusOrMinus({ value: gain, interval })} dB`}`,
      weight: gain === null ? Number(reaches !== "unmeasured") : Math.abs(gain) / largest,
    })),
    warnings,
  };
}
