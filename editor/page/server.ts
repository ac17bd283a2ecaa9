import { useEffect, useRef, useState } from "react";
import type { Progress } from "../server/protocol.js";

export class ServerGone extends Error {
  constructor() {
    super(
      "The server does not answer. Download gives the graph as it is drawn. Edits that are not drawn yet wait in this browser until you start linkflow edit again.",
    );
  }
}

/** The lines of JSON that a route answers with. A line with `error` is thrown. */
export async function* stream<T>(route: string, body: object, signal?: AbortSignal): AsyncGenerator<T> {
  const gone = (): never => {
    throw new ServerGone();
  };
  const response = await fetch(`/api/${route}${location.search}`, {
    method: "POST",
    body: JSON.stringify(body),
    signal,
  }).catch(gone);
  const reader = (response.body as ReadableStream<BufferSource>)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let rest = "";
  for (let piece = await reader.read().catch(gone); !piece.done; piece = await reader.read().catch(gone)) {
    const lines = (rest + piece.value).split("\n");
    rest = lines.pop() ?? "";
    for (const line of lines.map((text) => JSON.parse(text))) {
      if (line.error) throw new Error(line.error);
      yield line;
    }
  }
}

export async function ask<T>(route: string, body: object, signal?: AbortSignal): Promise<T> {
  for await (const answer of stream<T>(route, body, signal)) return answer;
  throw new ServerGone();
}

export interface Answer<T> {
  /** The answer to the present question, once it has come. */
  readonly answer?: T;
  /** The last that came, to this question or an earlier one. */
  readonly latest?: T;
  readonly error?: string;
  readonly isWaiting: boolean;
}

/** Asks again whenever the question changes, and follows an answer that is streamed. */
export function useAnswer<T>(route: string, body: object | undefined, isEndless = false): Answer<T> {
  const question = JSON.stringify(body);
  const [state, setState] = useState<{ question?: string; latest?: T; error?: string }>({});
  useEffect(() => {
    if (!question) return;
    const superseded = new AbortController();
    const follow = async (): Promise<void> => {
      for await (const latest of stream<T>(route, JSON.parse(question), superseded.signal))
        if (!superseded.signal.aborted) setState({ question, latest });
      if (isEndless) throw new ServerGone();
    };
    follow().catch(
      (error) =>
        superseded.signal.aborted || setState(({ latest }) => ({ question, latest, error: error.message })),
    );
    return () => superseded.abort();
  }, [route, question, isEndless]);
  const isCurrent = question !== undefined && state.question === question;
  return {
    answer: isCurrent && !state.error ? state.latest : undefined,
    latest: state.latest,
    error: isCurrent ? state.error : undefined,
    isWaiting: question !== undefined && !isCurrent,
  };
}

export interface Search {
  /** Present while it runs. */
  readonly progress?: string;
  readonly error?: string;
  /** Resolves to nothing if it fails or is cancelled. */
  start<T>(route: string, body: object): Promise<T | undefined>;
  cancel(): void;
}

/** One long search at a time. It is cancelled when `subject` changes, since its answer would be stale. */
export function useSearch(subject: string | undefined): Search {
  const [state, setState] = useState<Pick<Search, "progress" | "error">>({});
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(subject), [subject]);
  return {
    ...state,
    cancel: () => running.current?.abort(),
    async start<T>(route: string, body: object): Promise<T | undefined> {
      running.current?.abort();
      const own = new AbortController();
      running.current = own;
      setState({ progress: "Starting" });
      let [found, error]: [T?, string?] = [];
      try {
        for await (const { progress, answer } of stream<Progress<T>>(route, body, own.signal)) {
          setState({ progress });
          found = answer;
        }
      } catch (thrown) {
        error = own.signal.aborted ? undefined : (thrown as Error).message;
      }
      if (running.current === own) setState({ error });
      return found;
    },
  };
}
