import { fail } from "../../runtime/input-error.js";
import type { Results } from "../../runtime/results/results.js";
import { quoted } from "../../runtime/text/phrases.js";
import type { Figure, Measure } from "./figure.js";
import { figuresAsMeasured } from "./results-figures.js";
import { onOneSnrScale } from "./snr-scale.js";
/** Results in memory, figures from `readFigures` or a study, or a list of either. */
export type Curves = Results | Figure | readonly (Results | Figure)[];

/** The figures of one file, or of one run. */
export interface Layer {
  readonly name: string;
  /** True for curves that linkflow did not simulate. They give the titles only where there are no others. */
  readonly isForeign?: boolean;
  readonly figures: readonly Figure[];
}

export function figuresIn(curves: Curves, measure: Measure): Figure[] {
  if (typeof measure !== "object")
    fail(undefined, `options are an object, not ${quoted(measure)}; write them like { target: 1e-4 }`);
  const all = [curves].flat();
  if (!all.every((each) => Array.isArray(each?.curves)))
    fail(
      undefined,
      'these are neither results nor figures; of what "sweep" or "merge" gives, pass the member "results"',
    );
  if (
    all.every((each): each is Figure => !("points" in each)) &&
    new Set(all.map(({ figure }) => figure)).size === all.length
  )
    return all.map((figure) => ({ ...figure, scale: measure.scale ?? figure.scale }));
  return overlaid(
    all.map((each, i) => ({
      name: `${i + 1}`,
      figures: "points" in each ? figuresAsMeasured(each, measure) : [each],
    })),
  );
}

/** All layers' curves on one figure, or on each of a study's. */
export function overlaid(read: readonly Layer[]): Figure[] {
  const named = [...new Set(read.flatMap(({ figures }) => figures.flatMap(({ figure }) => figure ?? [])))];

  return (named.length > 0 ? named : [undefined]).map((figure) => {
    const layers = read.flatMap((source) =>
      source.figures.filter((own) => (own.figure ?? figure) === figure).map((own) => ({ ...source, own })),
    );
    const simulated = layers.filter(({ isForeign }) => !isForeign).map(({ own }) => own);
    const leaders = simulated.length > 0 ? simulated : layers.map(({ own }) => own);
    const axisOf = ({ axis, isInDecibels }: Figure): string =>
      isInDecibels ? "an SNR in dB" : (axis ?? "nothing");
    const odd = simulated.find((own) => axisOf(own) !== axisOf(simulated[0]));
    if (odd)
      fail(
        undefined,
        `one file sweeps ${axisOf(simulated[0])} and another ${axisOf(odd)}, so they share no axis; give files that sweep the same variable`,
      );
    const joined = (pick: (own: Figure) => string): string => [...new Set(leaders.map(pick))].join("; ");
    const labels = layers.flatMap(({ own }) => own.curves.map(({ label }) => label));
    const isRepeated = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
    const curves = layers.flatMap(({ name, own }) =>
      own.curves.map((curve) =>
        isRepeated(curve.label) ? { ...curve, label: `${curve.label} (${name})` } : curve,
      ),
    );
    return onOneSnrScale({
      ...leaders[0],
      figure,
      title: joined(({ title }) => title),
      subtitle: joined(({ subtitle }) => subtitle),
      xLabel: joined(({ xLabel }) => xLabel),
      yLabel: joined(({ yLabel }) => yLabel),
      curves,
    });
  });
}
