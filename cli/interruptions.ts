import { fromEvent, merge, type Observable, tap } from "rxjs";
import { EXIT } from "./exit-status.js";

/** Emits on Ctrl-C or a request to end, and sets the exit status. */
export function interruptions(): Observable<unknown> {
  return merge(fromEvent(process, "SIGINT"), fromEvent(process, "SIGTERM")).pipe(
    tap(() => {
      process.exitCode = EXIT.interrupted;
    }),
  );
}
