import { useEffect, useState } from "react";
import type { Draft, RunRequest, RunUpdate } from "../server/protocol.js";
import { stream } from "./server.js";
import { keep, recall } from "./storage.js";

export interface Run extends Pick<RunUpdate, "resultsText" | "warnings" | "status" | "finished"> {
  readonly number: number;
  /** Of the graph that was run. */
  readonly sweepHash: string;
  readonly choice: Pick<Draft, "set"> & Pick<RunRequest, "seed" | "counter">;
  /** When it was started, and with which flags. */
  readonly description: string;
  /** Whether it is laid over the latest. */
  readonly isShown: boolean;
}

export interface Runs {
  /** The latest first. */
  readonly all: readonly Run[];
  readonly error?: string;
  /** Present while one runs. */
  readonly stop?: () => void;
  start(request: RunRequest, sweepHash: string, flags: string): void;
  show(number: number, isShown: boolean): void;
  forget(number: number): void;
}

const MOST_RUNS = 12;

/** Runs outlive a reload. A start that is refused adds none, and drops none. */
export function useRuns(id: string): Runs {
  const [all, setAll] = useState<readonly Run[]>(() => recall(`runs ${id}`) ?? []);
  const [running, setRunning] = useState<AbortController>();
  const [error, setError] = useState<string>();
  useEffect(() => {
    let kept = all.length;
    while (!keep(`runs ${id}`, all.slice(0, kept)) && kept > 0) kept--;
    if (kept < all.length) setError("The browser has no room to keep every run; download those that you need.");
  }, [all, id]);

  const start = async (request: RunRequest, sweepHash: string, flags: string): Promise<void> => {
    const [stop, number] = [new AbortController(), (all[0]?.number ?? 0) + 1];
    const choice = { set: request.set, seed: request.seed, counter: request.counter };
    const description = `${new Date().toLocaleString([], { dateStyle: "short", timeStyle: "short" })}${flags}`;
    setRunning(stop);
    setError(undefined);
    try {
      for await (const { resultsText, warnings, status, finished } of stream<RunUpdate>(
        "run",
        { ...request, isBare: true },
        stop.signal,
      )) {
        const run = {
          number,
          sweepHash,
          description,
          choice,
          resultsText,
          warnings,
          status,
          finished,
          isShown: false,
        };
        setAll((earlier) => [run, ...earlier.filter((each) => each.number !== number)].slice(0, MOST_RUNS));
      }
    } catch (thrown) {
      if (!stop.signal.aborted) setError((thrown as Error).message);
    }
    setRunning(undefined);
  };
  return {
    all,
    error,
    stop: running && (() => running.abort()),
    start,
    show: (number, isShown) => setAll(all.map((run) => (run.number === number ? { ...run, isShown } : run))),
    forget: (number) => setAll(all.filter((run) => run.number !== number)),
  };
}
