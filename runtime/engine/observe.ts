import { asyncScheduler, concatMap, defer, generate, map, mergeMap, type Observable, range } from "rxjs";
import type { Kind } from "../block/shapes.js";
import type { Graph } from "../graph/graph.js";
import { copyOut, type Frame, type FrameRange, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";

const FRAMES_PER_TURN = 256;

/**
 * The frames of any port, such as "detect" or "first.decode.failed". Between batches the event loop gets a
 * turn, so a timer can end an endless stream; unsubscribing stops the work.
 */
export function observe<K extends Kind = Kind>(
  graph: Graph,
  port: string,
  frames: FrameRange = {},
): Observable<Frame<K>> {
  const { seed, first, count } = readRange(frames);
  const portId = graph.plan.resolvePort(port);
  return defer(() => {
    const pipeline = new Pipeline(graph.plan, { seed, watched: [portId] });
    const terminal = pipeline.terminal(portId);
    const starts = generate({
      initialState: first,
      condition: (start) => start < first + count,
      iterate: (start) => start + FRAMES_PER_TURN,
      scheduler: asyncScheduler,
    });
    return starts.pipe(
      concatMap((start) => pipeline.run(start, Math.min(FRAMES_PER_TURN, first + count - start))),
      mergeMap((batch) =>
        range(0, batch.count).pipe(
          map((slot) => copyOut(terminal, slot, { seed, index: batch.first + slot }) as Frame<K>),
        ),
      ),
    );
  });
}
