import { sum } from "../../math/sequences.js";
import { ReceivedShape } from "../../runtime/block/shapes.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import type { CurveRequest } from "../../runtime/sweep/prepare.js";
import { table } from "./table.js";

/**
 * What each curve spends on a frame, so that different systems can be compared fairly.
 * A word that two nodes hear is sent once, and a choose's alternative is not sent as well.
 */
export function spendingLines(curves: readonly CurveRequest[]): string[] {
  const rows = curves.map(({ name, figure, graph, sweep }) => {
    const { plan } = graph.at(gridOf(graph, sweep)[0]);
    const sent = new Map<string | undefined, ReceivedShape>();
    for (const { outputs, sources } of plan.blocksFeeding([plan.counters[0].port], "alternative")) {
      const [shape, source] = [outputs.get("out"), sources.get("in")];
      if (shape instanceof ReceivedShape && source && plan.shapeOf(source).kind === "signal")
        sent.set(plan.blockOf(source).sources.get("in") ?? source, shape);
    }
    const signals = [...sent.values()].map(({ signal }) => signal);
    const [uses, energy, coded] = [
      signals.map((each) => each.uses),
      signals.map((each) => each.energy),
      signals.map((each) => each.payload.bits),
    ].map(sum);
    const { bits } = plan.counters[0].shape;
    return [
      [figure, name].filter(Boolean).join(": "),
      `${bits}/${coded}`,
      ...[bits / coded, bits / uses, energy / bits].map((value) => value.toFixed(3)),
      `per ${plan.snrConventions.join(", ")}`,
    ];
  });
  return table([["curve", "bits", "rate", "bits per channel use", "energy per bit", "SNR"], ...rows]);
}
