// Runs shipped studies, and reads figures from their results.
import { existsSync, mkdirSync } from "node:fs";
import { compare, readResults, study, writeResults } from "linkflow";
import { lastValueFrom } from "rxjs";

const FOLDER = "measured";

/** With --reuse, results that an earlier run left in the folder are taken as they are. */
export async function measured(name, run) {
  const file = `${FOLDER}/${name}.json`;
  if (process.argv.includes("--reuse") && existsSync(file)) return readResults(file);
  const { results, seconds } = await lastValueFrom(await run());
  console.error(`${name}: ${Math.round(seconds)} s`);
  mkdirSync(FOLDER, { recursive: true });
  writeResults(file, results);
  return results;
}

export const signed = (value, digits) =>
  value
    .toFixed(digits)
    .replace(/^-(?=.*[1-9])/, "−")
    .replace("-", "");

/** "1.9 ± 0.2" */
export function decibels(estimate, shift = 0) {
  if (!estimate) return "not reached";
  return `${signed(estimate.value + shift, 1)} ± ${Math.max(0.1, estimate.interval[1] - estimate.value).toFixed(1)}`;
}

export const rateText = (rate) => rate.toExponential(1).replace(".0e", "e");

/** "a, b and c" */
export const listed = (items) => items.join(", ").replace(/, (?=[^,]*$)/, " and ");

/** Returns the function that gives one figure's readings. A study without figures has one, of no title. */
export async function figuresOf(name) {
  const results = await measured(name, () => study(name, { strict: true }));
  return (figure) => {
    const curveAt = (label, options) => {
      const { curves } = compare(results, options).find((each) => each.figure === figure);
      return curves.find((curve) => curve.label === label);
    };
    const ownCurves = results.curves.flatMap((curve, i) => (curve.figure === figure ? [[curve.name, i]] : []));
    const pointsOf = (label) =>
      results.points.filter(({ curve, frames }) => curve === new Map(ownCurves).get(label) && frames > 0);
    const berOf = ({ counters: { total } }) =>
      rateText(total.ber) + (total.weighted?.ber.isTrusted === false ? "?" : "");
    const gainOf = (label, baseline, target) => {
      const [own, theirs] = [label, baseline].map((each) => curveAt(each, { target }).snr);
      if (!own || !theirs) return undefined;
      const part = {
        ...results,
        points: results.points.filter(({ curve }) => results.curves[curve].figure === figure),
      };
      return compare(
        { ...part, curves: results.curves.map((curve) => ({ ...curve, figure })) },
        { target, baseline },
      )[0].curves.find((curve) => curve.label === label).gain;
    };
    return {
      labels: ownCurves.map(([label]) => label),
      pointsOf,
      crossing: (label, target) => curveAt(label, { target }).snr,
      snr: (label, target) => decibels(curveAt(label, { target }).snr),
      gain: (label, baseline, target) => decibels(gainOf(label, baseline, target)),
      ber: (label, snr) => berOf(pointsOf(label).find(({ values }) => values.snr === snr)),
      /** The BER at its last point, which is its floor where it has one. */
      last: (label) => berOf(pointsOf(label).at(-1)),
    };
  };
}
