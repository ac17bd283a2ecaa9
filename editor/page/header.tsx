import type { ReactElement } from "react";
import type { View } from "../server/protocol.js";
import { download } from "./storage.js";
import type { EditedDocument } from "./use-document.js";

/** A variant or assignment that applies on top of the file. */
export interface Chip {
  readonly text: string;
  drop(): void;
}

interface HeaderProps {
  readonly document: EditedDocument;
  readonly view?: View;
  readonly name: string;
  readonly chips: readonly Chip[];
  /** True while a field holds text that the graph has not taken. */
  readonly isTyping: boolean;
  readonly isFaulty: boolean;
  onName(name: string): void;
  onLevel(level: readonly string[]): void;
  onSave(): void;
}

export function Header({
  document,
  view,
  name,
  chips,
  isTyping,
  isFaulty,
  onName,
  onLevel,
  onSave,
}: HeaderProps): ReactElement {
  const level = view?.level ?? [];
  const isSaved = document.isSaved && name === document.saved.file && !isTyping && !document.isBusy;
  return (
    <header>
      <nav aria-label="Open parts">
        {[view?.title ?? name, ...level].map((crumb, depth) => (
          <button
            type="button"
            className="crumb"
            key={level.slice(0, depth).join(".")}
            onClick={() => onLevel(level.slice(0, depth))}
          >
            {crumb}
          </button>
        ))}
      </nav>
      {chips.map(({ text, drop }) => (
        <button
          type="button"
          className="chip"
          key={text}
          title="This applies on top of the file. Click to drop it."
          onClick={drop}
        >
          {text} ×
        </button>
      ))}
      <button type="button" disabled={!document.canUndo} onClick={() => document.step(-1)}>
        Undo
      </button>
      <button type="button" disabled={!document.canRedo} onClick={() => document.step(1)}>
        Redo
      </button>
      <input aria-label="File name" value={name} onChange={({ target }) => onName(target.value)} />
      <button type="button" className="primary" disabled={isSaved} onClick={onSave}>
        {isSaved
          ? isFaulty
            ? "Saved, but it cannot run"
            : "Saved"
          : name === document.saved.file
            ? "Save"
            : "Save a copy"}
      </button>
      <button type="button" onClick={() => download(name, document.text, "application/json")}>
        Download
      </button>
    </header>
  );
}

/** What went wrong, what may mislead, and what the last edit did beside what was asked. */
export function Messages({
  document,
  problems,
  warnings,
}: {
  document: EditedDocument;
  problems: readonly (string | undefined)[];
  warnings: readonly string[];
}): ReactElement {
  const all = [...new Set([document.error, ...problems])].filter(Boolean);
  return (
    <div className="messages">
      {document.conflict && (
        <div className="row problem">
          The file has changed on disk. Whichever you give up stays one undo away.
          <button type="button" onClick={() => document.resolve("mine")}>
            Save mine over it
          </button>
          <button type="button" onClick={() => document.resolve("theirs")}>
            Take the file's
          </button>
        </div>
      )}
      {document.notice && (
        <div className="row warning">
          {document.notice}{" "}
          <button type="button" className="compact" aria-label="Dismiss" onClick={() => document.notify()}>
            ×
          </button>
        </div>
      )}
      {all.length > 0 && (
        <ul role="alert">
          {all.map((problem) => (
            <li key={problem}>{problem}</li>
          ))}
        </ul>
      )}
      {warnings.length > 0 && (
        <ul role="status" aria-label="Warnings">
          {warnings.map((warning) => (
            <li key={warning}>warning: {warning}</li>
          ))}
        </ul>
      )}
    </div>
  );
}
