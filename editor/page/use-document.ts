import { useEffect, useRef, useState } from "react";
import type { Draft, Edit, Edited, Setup } from "../server/protocol.js";
import { ask, ServerGone } from "./server.js";
import { keep, recall, tabKey } from "./storage.js";

const RESTORED = "Your unsaved edits are back. Undo shows the file as it is.";

/** The file as this tab last read or wrote it. A new or shipped one has no digest. */
interface Saved {
  readonly file?: string;
  readonly digest?: string;
  readonly text: string;
}

interface State {
  readonly texts: readonly string[];
  readonly at: number;
  readonly saved: Saved;
  /** Edits of this kind that follow each other are one step to undo. */
  readonly series?: string;
  readonly error?: string;
  readonly notice?: string;
  /** The file on disk, where a save found that it had changed. */
  readonly conflict?: Saved;
}

export interface EditedDocument extends Pick<State, "saved" | "error" | "notice" | "conflict"> {
  readonly text: string;
  readonly isSaved: boolean;
  readonly isBusy: boolean;
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  /** Resolves to nothing if it was refused. */
  edit(edit: Edit | Edit[], level: Draft["level"], series?: string): Promise<Edited | undefined>;
  replace(text: string): void;
  step(by: 1 | -1): void;
  save(name: string): void;
  /** Ends a conflict. The version that loses stays one undo away. */
  resolve(winner: "mine" | "theirs"): void;
  notify(notice?: string): void;
}

interface Request {
  readonly edit: Edit | Edit[];
  readonly level: Draft["level"];
}

/** What the browser keeps of unsaved work. */
interface Kept {
  readonly text: string;
  readonly saved: Saved;
  /** The edits that the server was not there to apply. */
  readonly unanswered: readonly Request[];
}

function startOf({ file, digest, text }: Setup, draft?: Kept): State {
  if (!draft || draft.text === text) return { texts: [text], at: 0, saved: { file, digest, text } };
  // The draft keeps the digest that it started from, so a file that has changed since is not overwritten unasked.
  const saved = draft.saved.file === file ? draft.saved : { file, digest, text };
  return { texts: [text, draft.text], at: 1, saved, notice: RESTORED };
}

function withText({ texts, at, saved, series: last }: State, text: string, series?: string): State {
  if (text === texts[at]) return { texts, at, saved };
  const kept = texts.slice(0, series !== undefined && series === last ? at : at + 1);
  return { texts: [...kept, text], at: kept.length, saved, series };
}

/** The graph's text, with its history. Edits and saves are applied in the order made, each to the text before it. */
export function useDocument(setup: Setup): EditedDocument {
  const [key] = useState(() => tabKey(`draft ${setup.id}`));
  const [left] = useState(() => recall<Kept>(key));
  const [state, setState] = useState(() => startOf(setup, left));
  const [waiting, setWaiting] = useState(0);
  const latest = useRef({
    state,
    unanswered: [...(left?.unanswered ?? [])],
    turn: Promise.resolve<unknown>(undefined),
  });
  const text = state.texts[state.at];

  const keepDraft = (): void => {
    const [{ texts, at, saved }, { unanswered }] = [latest.current.state, latest.current];
    keep(
      key,
      texts[at] === saved.text && unanswered.length === 0 ? undefined : { text: texts[at], saved, unanswered },
    );
  };
  const commit = (next: State): void => {
    latest.current.state = next;
    setState(next);
    keepDraft();
  };
  /** Applies the edits that wait, in order. */
  const catchUp = async (series?: string, notice?: string): Promise<Edited | undefined> => {
    const { current } = latest;
    let answer: Edited | undefined;
    while (current.unanswered.length > 0) {
      const body = {
        text: current.state.texts[current.state.at],
        variants: [],
        set: {},
        ...current.unanswered[0],
      };
      answer = await ask<Edited>("edit", body).catch((error) => {
        if (!(error instanceof ServerGone)) current.unanswered.shift();
        throw error;
      });
      current.unanswered.shift();
      commit({ ...withText(current.state, answer.text, series), notice: answer.notice ?? notice });
    }
    return answer;
  };
  const inTurn = <T>(action: (now: State) => Promise<T> | T): Promise<T | undefined> => {
    const { current } = latest;
    setWaiting((count) => count + 1);
    const turn = current.turn
      .then(() => action(current.state))
      .catch((error) => void commit({ ...current.state, error: error.message }))
      .finally(() => setWaiting((count) => count - 1));
    current.turn = turn;
    return turn;
  };
  const write = async (now: State, file: string, digest?: string): Promise<void> => {
    const own = now.texts[now.at];
    try {
      const answer = await ask<{ digest: string }>("save", { name: file, text: own, digest });
      commit({
        texts: now.texts,
        at: now.at,
        saved: { file, text: own, ...answer },
        error: now.conflict ? undefined : now.error,
      });
    } catch (error) {
      const theirs = await ask<Saved>("read", { name: file }).catch(() => undefined);
      commit({
        ...now,
        error: (error as Error).message,
        conflict: theirs && theirs.digest !== digest ? { ...theirs, file } : undefined,
      });
    }
  };

  // Another tab may have taken the draft over, so it is kept once more on leaving.
  const atEnds = useRef({ start: () => inTurn(() => catchUp(undefined, RESTORED)), leave: keepDraft });
  useEffect(() => {
    const { start, leave } = atEnds.current;
    void start();
    addEventListener("pagehide", leave);
    return () => removeEventListener("pagehide", leave);
  }, []);

  const hasChanges = text !== state.saved.text;
  useEffect(() => {
    const warn = (event: Event): void => void (hasChanges && event.preventDefault());
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [hasChanges]);

  return {
    ...state,
    text,
    isSaved: !hasChanges && state.saved.digest !== undefined,
    isBusy: waiting > 0,
    canUndo: state.at > 0,
    canRedo: state.at < state.texts.length - 1,
    edit: (edit, level, series) =>
      inTurn(() => {
        latest.current.unanswered.push({ edit, level });
        return catchUp(series);
      }),
    replace: (next) => void inTurn((now) => commit(withText(now, next, "typing"))),
    step: (by) =>
      void inTurn(({ texts, at, saved }) => at + by in texts && commit({ texts, at: at + by, saved })),
    save: (name) => void inTurn((now) => write(now, name, now.saved.digest)),
    resolve: (winner) =>
      void inTurn(async (now) => {
        const { conflict } = now;
        if (!conflict?.file) return;
        const theirs = { ...withText(now, conflict.text), saved: conflict };
        if (winner === "theirs") commit(theirs);
        else await write(withText(theirs, now.texts[now.at]), conflict.file, conflict.digest);
      }),
    notify: (notice) => void inTurn((now) => commit({ ...now, notice })),
  };
}
