import type { Graph } from "../graph/graph.js";
import { type Assignments, requireTarget } from "../graph/selection.js";
import { fail, type Place } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { parseNumber, writeInfinity } from "../text/infinity.js";
import { type Json, jsonOf } from "../text/json-tree.js";

/** The values of one swept variable: "0:2:20", "0,5,10", "slow,fast", or a list. */
export type Axis = Json;

/** Every combination of the swept values. The first variable changes fastest, so a curve's points are together. */
export function gridOf(graph: Graph, overrides: Readonly<Record<string, Axis>> = {}): Assignments[] {
  const axes = new Map(
    [...graph.document.sweep].map(([name, node]) => [name, { axis: jsonOf(node), place: node.place }]),
  );
  for (const [name, axis] of Object.entries(overrides)) {
    const place = { file: `--sweep ${name}` };
    if (Object.hasOwn(graph.set, name)) fail(place, `${name} is both set and swept; drop one of the two`);
    axes.set(name, { axis, place });
  }

  let grid: Assignments[] = [{}];
  for (const [name, { axis, place }] of axes) {
    requireTarget(graph.document, name, place);
    const values = valuesOf(axis, place);
    requireFewPoints(grid.length * values.length, place);
    grid = values.flatMap((value) => grid.map((point) => ({ ...point, [name]: value })));
  }
  return grid;
}

export function requireFewPoints(count: number, place?: Place): void {
  if (count > LIMITS.points)
    fail(place, `the sweep has ${count} points, above the limit of ${LIMITS.points}; use a coarser step`);
}

function valuesOf(axis: Axis, place: Place): Json[] {
  const items: readonly Json[] = Array.isArray(axis)
    ? axis
    : String(axis)
        .replace(/^\s*\[|\]\s*$/g, "")
        .split(",");
  const values = items.flatMap((item): Json[] => {
    if (typeof item !== "string") return [item];
    if (item.trim() === "") fail(place, 'a value is missing; write "0:2:10" or "0,2,4"');
    if (item.includes(":")) return steps(item, place);
    return [item.trim() === "true" || (item.trim() !== "false" && (parseNumber(item) ?? item.trim()))];
  });
  if (values.length === 0) fail(place, 'there are no values; write "0:2:10" or "0,2,4"');
  return [...new Map(values.map(writeInfinity).map((value) => [JSON.stringify(value), value])).values()];
}

/** start:step:end or start:end, as in MATLAB: the end is included when a step lands on it. */
function steps(text: string, place: Place): number[] {
  const numbers = text.split(":").map((part) => parseNumber(part) ?? Number.NaN);
  if (numbers.length > 3 || !numbers.every(Number.isFinite)) {
    fail(place, `"${text}" is not a range; write start:step:end with finite numbers, as in 0:0.5:10`);
  }
  const [start, step, end] = numbers.length === 3 ? numbers : [numbers[0], 1, numbers[1]];
  const count = Math.floor((end - start) / step + 1e-9) + 1;
  if (step === 0 || count < 1)
    fail(place, `steps of ${step} never lead from ${start} to ${end}; write start:step:end`);
  requireFewPoints(count, place);
  // Rounding makes 0:0.1:1 hold 0.3, not 0.30000000000000004.
  const decimals = Math.min(100, Math.max(0, 9 - Math.floor(Math.log10(Math.abs(step)))));
  return Array.from({ length: count }, (_, i) => Number((start + i * step).toFixed(decimals)) + 0);
}
