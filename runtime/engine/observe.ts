import {
  asyncScheduler,
  defer,
  endWith,
  generate,
  ignoreElements,
  map,
  mergeMap,
  type Observable,
  range,
  takeUntil,
  tap,
} from "rxjs";
import type { Kind } from "../block/shapes.js";
import type { Graph } from "../graph/graph.js";
import { copyOut, type Frame, type FrameRange, readRange } from "./frame.js";
import { Pipeline } from "./pipeline.js";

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
    const starts = generate({
      initialState: first,
      condition: (start) => start < first + count,
      iterate: (start) => start + pipeline.capacity,
      scheduler: asyncScheduler,
    });
    const clock = starts.pipe(
      tap((start) => pipeline.run(start, Math.min(pipeline.capacity, first + count - start))),
    );
    return pipeline.port(portId).pipe(
      mergeMap((batch) => range(0, batch.count).pipe(map((slot) => copyOut(batch, slot, seed) as Frame<K>))),
      takeUntil(clock.pipe(ignoreElements(), endWith(true))),
    );
  });
}
