import { Observable, Subject } from "rxjs";
import { lazy } from "../math/lazy.js";
import { EXIT } from "./exit-status.js";

/** Wrappers such as npx pass on a signal that this process gets too. One that comes later is meant to force the end. */
const ECHO_MS = 3000;

/** The handlers stay until the process ends, so that no second signal kills it while it saves. */
const signals = lazy(() => {
  const subject = new Subject<void>();
  let firstAt: number | undefined;
  const handle = (): void => {
    process.exitCode = EXIT.interrupted;
    const isEcho = firstAt !== undefined && performance.now() - firstAt < ECHO_MS;
    firstAt ??= performance.now();
    if (subject.observed) subject.next();
    else if (!isEcho) process.exit();
  };
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, handle);
  return subject;
});

/** Emits on Ctrl-C or a request to end, and sets the exit status. */
export function interruptions(): Observable<void> {
  return new Observable((subscriber) => signals().subscribe(subscriber));
}
