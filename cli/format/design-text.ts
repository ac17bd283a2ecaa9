import type { CriticalSnr } from "../../analysis/design/critical-snr.js";
import type { GraphDesign } from "../../analysis/design/design.js";
import type { DesignTarget } from "../../analysis/design/design-target.js";
import type { SimulatedScore } from "../../analysis/design/simulated-design.js";
import type { LabelingDesign, LabelingScore } from "../../math/design/labeling.js";
import type { Score } from "../../math/design/score.js";
import { count, rate } from "../../runtime/text/numbers.js";
import { table } from "./table.js";

const WEIGHTS_SHOWN = 5;

export function designLines(
  { ranking, ties, notes, cost, published }: GraphDesign,
  { problem, written }: DesignTarget,
): string[] {
  const row = (label: string, score: Score | SimulatedScore): string[] => {
    const { lower, upper } = score.minDistance;
    const counts = Object.entries(score.spectrum).map(([weight, words]) => `${weight}:${words}`);
    const simulated = "ber" in score ? [score.berInterval.map(rate).join("..")] : [];
    return [
      label,
      String(written(score.choice)),
      ...simulated,
      score.exact ? `${lower}` : `${lower} to ${upper}`,
      counts.slice(0, WEIGHTS_SHOWN).join(" ") || "not known",
    ];
  };
  const heading = ["", problem.noun, ...("ber" in ranking[0] ? ["BER"] : []), "distance", "spectrum begins"];
  const large = (value: number): string => (value < 1e15 ? count(value) : value.toExponential(1));
  return [
    `${problem.code1} and ${problem.code2}`,
    "",
    ...table([
      heading,
      ...ranking.map((score, i) => row(`${i + 1}`, score)),
      ...(published ? [row("paper", published)] : []),
    ]),
    "",
    ...(ties > 1 ? [`${count(ties)} ${problem.noun}s tie for best; the first is given.`] : []),
    ...notes,
    ...(cost
      ? [
          `By the papers' count, ${large(cost.choices)} ${problem.noun}s and ${large(cost.messages)} messages take ${large(cost.operations)} operations.`,
        ]
      : []),
  ];
}

export function labelingLines({ own, best }: LabelingDesign): string[] {
  const score = ({ leastProduct, pairs }: LabelingScore): string =>
    `least product distance ${Number(leastProduct.toPrecision(6))}, in ${pairs} pairs`;
  const found =
    best === own
      ? ["The search found none better."]
      : [`The best found: ${score(best)}`, `"tables": ${JSON.stringify(best.tables)}`];
  return [`The graph's mappers: ${score(own)}`, ...found];
}

export function criticalSnrLines({ delta, interval, observations }: CriticalSnr): string[] {
  const rows = observations.toSorted((a, b) => a.x - b.x).map(({ x, y }) => [`${x}`, Math.exp(y).toFixed(3)]);
  const verdict =
    delta === null
      ? "The curves have not crossed yet."
      : `delta = ${delta.toFixed(2)} dB (95% interval ${interval?.map((end) => end.toFixed(2)).join(" to ")})`;
  return [...table([["snr", "BER of code 1 / BER of code 2"], ...rows], "right"), "", verdict];
}
