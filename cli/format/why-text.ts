import type { Why } from "../../analysis/why.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { count, percent } from "../../runtime/text/numbers.js";
import { settingText } from "./frame-text.js";
import { indented, table } from "./table.js";

const decibels = (value: number): string => (Number(value.toFixed(1)) + 0).toFixed(1);

export function whyLines(answer: Why, graph: Graph, traceOf: (frame?: number) => string | undefined): string[] {
  const { counter, failedFrames, searchedFrames, isWeighted, causes, unexplained, fades, decoders } = answer;
  if (failedFrames === 0)
    return [
      `${counter} finds none of ${count(searchedFrames)} frames wrong; lower the SNR with --set, or add --rare.`,
    ];
  const section = (title: string, heading: string[], rows: [cells: string[], frame?: number][]): string[] =>
    rows.length > 0
      ? [
          "",
          title,
          ...indented(
            table([
              [...heading, "one such frame"],
              ...rows.map(([cells, frame]) => [...cells, traceOf(frame) ?? ""]),
            ]),
          ),
        ]
      : [];
  const blamed = [
    ...causes,
    ...(unexplained.frames > 0
      ? [{ ...unexplained, block: "no link or pair", saved: unexplained.frames }]
      : []),
  ];
  return [
    `${settingText(graph)}: ${counter} lost ${count(failedFrames)} of ${count(searchedFrames)} frames${isWeighted ? ` drawn under --rare, by ${answer.method}; shares go by their weights` : ""}`,
    ...section(
      "Lost frames that are saved when a link is made noiseless",
      ["link", "saved", "share"],
      blamed.map(({ block, saved, share, frame }) => [[block, count(saved), percent(share)], frame]),
    ),
    ...section(
      "Median |h|², in dB",
      ["link", "lost frames", "all frames"],
      fades.map(({ block, lost, all, frame }) => [[block, decibels(lost), decibels(all)], frame]),
    ),
    ...section(
      "Decoders in the lost frames",
      ["decoder", "it", "frames", "share"],
      decoders.map(({ block, fault, frames, share, frame }) => [
        [block, fault, count(frames), percent(share)],
        frame,
      ]),
    ),
  ];
}
