/** Long work that pauses often, so that whoever runs it can stop it, or let other work in. */
export type Steps<T> = Generator<void, T, void>;

/** Runs the work to its end. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** The same work, which gives undefined if it is still unfinished at `deadline`, on the clock of `performance.now`. */
export function* before<T>(deadline: number, steps: Steps<T>): Steps<T | undefined> {
  while (performance.now() < deadline) {
    const step = steps.next();
    if (step.done) return step.value;
    yield;
  }
  return undefined;
}
