import { useEffect, useState } from "react";

/** The lines of JSON that a route answers with. A line with `error` is thrown. */
export async function* stream<T>(route: string, body: object, signal?: AbortSignal): AsyncGenerator<T> {
  const response = await fetch(`/api/${route}${location.search}`, {
    method: "POST",
    body: JSON.stringify(body),
    signal,
  });
  const reader = (response.body as ReadableStream<BufferSource>)
    .pipeThrough(new TextDecoderStream())
    .getReader();
  let rest = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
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
  throw new Error("the server did not answer; is linkflow edit still running?");
}

/** Asks again whenever the question changes. The last answer stays until the next one comes. */
export function useAnswer<T>(
  route: string,
  body: object | undefined,
): { answer?: T; error?: string; isWaiting: boolean } {
  const question = JSON.stringify(body);
  const [state, setState] = useState<{ question?: string; answer?: T; error?: string }>({});
  useEffect(() => {
    if (!question) return;
    const superseded = new AbortController();
    ask<T>(route, JSON.parse(question), superseded.signal).then(
      (answer) => superseded.signal.aborted || setState({ question, answer }),
      (error) =>
        superseded.signal.aborted || setState(({ answer }) => ({ question, answer, error: error.message })),
    );
    return () => superseded.abort();
  }, [route, question]);
  return { answer: state.answer, error: state.error, isWaiting: state.question !== question };
}
