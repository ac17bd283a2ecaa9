import { defer, map, type Observable, timer } from "rxjs";
import { signalBehind } from "../../figures/scatter.js";
import { ErrorsShape } from "../../runtime/block/shapes.js";
import { Tracer } from "../../runtime/engine/tracer.js";
import type { Graph } from "../../runtime/graph/graph.js";
import { tallier } from "../../runtime/sweep/tallier.js";
import { count, rate, significant } from "../../runtime/text/numbers.js";
import { detailOf } from "./frames.js";
import type { PlayRequest, PlayUpdate } from "./protocol.js";

const TICK_MS = 120;
/** The rest of a tick is left for other requests. */
const WORK_MS = 40;

/** Runs frames from 0 on without end. The counters take them all, and the scopes the last of each tick. */
export function play(graph: Graph, { seed, ports }: PlayRequest): Observable<PlayUpdate> {
  return defer(() => {
    const { plan } = graph;
    const probes = ports.map((port) => plan.resolvePort(port)).map((port) => [port, signalBehind(plan, port)]);
    const tracer = new Tracer(graph, {
      seed,
      rare: false,
      probes: probes.flat().flatMap((port) => port ?? []),
    });
    const tally = tallier(plan, { seed });
    const sums = plan.counters.map(() => ({ above: 0, below: 0, wrong: 0 }));
    let [frames, size] = [0, 1];
    return timer(0, TICK_MS).pipe(
      map(() => {
        const started = performance.now();
        for (const [i, counts] of tally(frames, size).counts.entries()) {
          const { shape } = plan.counters[i];
          if ("hits" in counts) continue;
          sums[i].above += "numerator" in counts ? counts.numerator.sum : counts.bitErrors;
          sums[i].below +=
            "numerator" in counts
              ? counts.denominator.sum
              : size * (shape instanceof ErrorsShape ? shape.bits : 1);
          sums[i].wrong += "numerator" in counts ? Number.NaN : counts.frameErrors;
        }
        frames += size;
        size = Math.ceil(size * Math.min(4, WORK_MS / (performance.now() - started)));
        const traced = tracer.trace(frames - 1).ports;
        return {
          frames,
          counters: sums.map(({ above, below, wrong }, i) => {
            const value = above / below || 0;
            const text = Number.isNaN(wrong)
              ? significant(value)
              : `${wrong ? rate(value) : "0"}, from ${count(wrong)} lost frames`;
            return { name: plan.counters[i].name, value, text };
          }),
          details: probes.flatMap((pair) => {
            const [own, sender] = pair.map((port) => traced.find((each) => each.port === port));
            return own ? detailOf(own, sender) : [];
          }),
        };
      }),
    );
  });
}
