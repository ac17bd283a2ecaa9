import { useEffect, useRef, useState } from "react";
import type { Draft, Edit, Setup } from "../server/protocol.js";
import { ask } from "./server.js";

export interface EditedDocument {
  readonly text: string;
  readonly file?: string;
  readonly isSaved: boolean;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Resolves to the name of what was added. */
  edit(edit: Edit, level: Draft["level"]): Promise<string | undefined>;
  step(by: 1 | -1): void;
  save(name: string): void;
}

/** The graph's text, with its history. Edits and saves are applied in the order made, each to the text before it. */
export function useDocument(setup: Setup, report: (message: string) => void): EditedDocument {
  const [history, setHistory] = useState({ texts: [setup.text], at: 0 });
  const [saved, setSaved] = useState({
    file: setup.file,
    digest: setup.digest,
    text: setup.digest && setup.text,
  });
  const latest = useRef({ history, saved, turn: Promise.resolve<unknown>(undefined) });
  const text = history.texts[history.at];

  const inTurn = <T>(action: (now: string) => Promise<T> | T): Promise<T | undefined> => {
    const { current } = latest;
    const turn = current.turn
      .then(() => action(current.history.texts[current.history.at]))
      .catch((error) => void report(error.message));
    current.turn = turn;
    return turn;
  };
  const move = (next: typeof history): void => {
    latest.current.history = next;
    setHistory(next);
    report("");
  };

  const hasChanges = text !== (saved.text ?? setup.text);
  useEffect(() => {
    const warn = (event: Event): void => void (hasChanges && event.preventDefault());
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [hasChanges]);

  return {
    text,
    file: saved.file,
    isSaved: text === saved.text,
    canUndo: history.at > 0,
    canRedo: history.at < history.texts.length - 1,
    edit: (edit, level) =>
      inTurn(async (now) => {
        const answer = await ask<{ text: string; added?: string }>("edit", {
          text: now,
          variants: [],
          set: {},
          level,
          edit,
        });
        const { texts, at } = latest.current.history;
        if (answer.text !== now) move({ texts: [...texts.slice(0, at + 1), answer.text], at: at + 1 });
        return answer.added;
      }),
    step: (by) =>
      void inTurn(() => {
        const { texts, at } = latest.current.history;
        if (at + by in texts) move({ texts, at: at + by });
      }),
    save: (name) =>
      void inTurn(async (now) => {
        const { digest } = await ask<{ digest: string }>("save", {
          name,
          text: now,
          digest: latest.current.saved.digest,
        });
        latest.current.saved = { file: name, digest, text: now };
        setSaved(latest.current.saved);
        report("");
      }),
  };
}
