import { json } from "@codemirror/lang-json";
import { basicSetup, EditorView } from "codemirror";
import { type ReactElement, useEffect, useRef, useState } from "react";
import { useUnsent } from "./field-input.js";

const PAUSE_MS = 300;

/** The file's text. What is typed reaches the graph after a short pause. */
export function JsonPanel({
  text,
  isBusy,
  onChange,
}: {
  text: string;
  isBusy: boolean;
  onChange(text: string): void;
}): ReactElement {
  const holder = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(undefined);
  const [typed, setTyped] = useState<string>();
  const send = useRef(() => {});
  send.current = () => {
    if (typed !== undefined) onChange(typed);
    setTyped(undefined);
  };
  useUnsent(typed !== undefined, () => send.current());
  useEffect(() => {
    const timer = typed === undefined ? undefined : setTimeout(() => send.current(), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);

  const isFollowing = useRef(false);
  useEffect(() => {
    const view = new EditorView({
      parent: holder.current as HTMLElement,
      extensions: [
        basicSetup,
        json(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The graph as JSON" }),
        EditorView.domEventHandlers({ blur: () => send.current() }),
        EditorView.updateListener.of(
          ({ docChanged, state }) => docChanged && !isFollowing.current && setTyped(state.doc.toString()),
        ),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useEffect(() => {
    const shown = editor.current?.state.doc.toString() ?? "";
    if (typed !== undefined || isBusy || shown === text) return;
    // Only what differs is replaced, so the cursor and the scroll stay.
    let [from, tail] = [0, 0];
    while (from < text.length && text[from] === shown[from]) from++;
    while (tail < Math.min(text.length, shown.length) - from && text.at(-1 - tail) === shown.at(-1 - tail))
      tail++;
    isFollowing.current = true;
    editor.current?.dispatch({
      changes: { from, to: shown.length - tail, insert: text.slice(from, text.length - tail) },
    });
    isFollowing.current = false;
  }, [text, typed, isBusy]);
  return <div className="json" ref={holder} />;
}
