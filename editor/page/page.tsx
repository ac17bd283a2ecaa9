import { type ReactElement, useEffect, useState } from "react";
import type { Draft, Edit, FrameRequest, FrameView, Setup, View } from "../server/protocol.js";
import { Canvas, type Picked, wireId } from "./canvas.js";
import { EditPanel } from "./edit-panel.js";
import { FramePanel } from "./frame-panel.js";
import { Palette } from "./palette.js";
import { RunPanel } from "./run-panel.js";
import { useAnswer } from "./server.js";
import { useDocument } from "./use-document.js";

const TABS = ["Edit", "Frames", "Run"] as const;

export function Page({ setup }: { setup: Setup }): ReactElement {
  const [message, setMessage] = useState("");
  const document = useDocument(setup, setMessage);
  const [name, setName] = useState(setup.suggestedName);
  const [tab, setTab] = useState<(typeof TABS)[number]>("Edit");
  const [level, setLevel] = useState<Draft["level"]>([]);
  const [picked, setPicked] = useState<Picked>();
  const [choice, setChoice] = useState(setup.start);
  /** The point of a run whose failed frame is being looked at. */
  const [visit, setVisit] = useState<Pick<Draft, "variants" | "set">>();
  const [frameAt, setFrameAt] = useState<Pick<FrameRequest, "index" | "seeksFailure">>({ index: 0 });

  const draft: Draft = { text: document.text, level, variants: choice.variants, set: choice.set };
  const shown = tab === "Frames" ? { ...draft, ...visit } : draft;
  const { answer: view, error: viewError, isWaiting } = useAnswer<View>("view", shown);
  const wire = view?.wires.find((each) => picked?.kind === "wire" && wireId(each) === picked.name);
  const frame = useAnswer<FrameView>(
    "frame",
    tab === "Frames" ? { ...shown, level: [], seed: choice.seed, ...frameAt, port: wire?.source } : undefined,
  );

  const edit = (change: Edit): Promise<string | undefined> => document.edit(change, level);
  const removePicked = (): void => {
    if (picked)
      void edit(
        picked.kind === "wire"
          ? { action: "unwire", to: picked.name }
          : { action: "remove", section: picked.kind, name: picked.name },
      );
    setPicked(undefined);
  };
  const open = (next: Draft["level"]): void => {
    setLevel(next);
    setPicked(undefined);
  };
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const isTyping = (event.target as Element).matches("input, select");
      const key = `${event.ctrlKey || event.metaKey ? "Ctrl-" : ""}${event.key.toLowerCase()}`;
      if (key === "Ctrl-s") document.save(name);
      else if (!isTyping && key === "Ctrl-z") document.step(event.shiftKey ? 1 : -1);
      else if (!isTyping && tab === "Edit" && (key === "delete" || key === "backspace")) removePicked();
      else return;
      event.preventDefault();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });

  const problems = [message, viewError, ...(view?.problems ?? [])].flatMap((problem) => problem || []);
  return (
    <div className="page" aria-busy={isWaiting}>
      <header>
        <nav aria-label="Open parts">
          {[view?.title ?? name, ...level].map((crumb, depth) => (
            <button
              type="button"
              className="crumb"
              key={level.slice(0, depth).join(".")}
              onClick={() => open(level.slice(0, depth))}
            >
              {crumb}
            </button>
          ))}
        </nav>
        <button type="button" disabled={!document.canUndo} onClick={() => document.step(-1)}>
          Undo
        </button>
        <button type="button" disabled={!document.canRedo} onClick={() => document.step(1)}>
          Redo
        </button>
        <input aria-label="File name" value={name} onChange={({ target }) => setName(target.value)} />
        <button
          type="button"
          className="primary"
          disabled={document.isSaved && name === document.file}
          onClick={() => document.save(name)}
        >
          {name !== document.file ? "Save a copy" : document.isSaved ? "Saved" : "Save"}
        </button>
      </header>
      <Palette
        types={setup.palette}
        onAdd={async ({ type, category }, given) => {
          const added = await edit({ action: "add", type, name: given || undefined });
          if (added) setPicked({ kind: category === "resource" ? "resources" : "blocks", name: added });
          setTab("Edit");
        }}
      />
      <main>
        {view && (
          <Canvas
            view={view}
            colours={setup.colours}
            picked={picked}
            frame={tab === "Frames" ? frame.answer : undefined}
            onPick={setPicked}
            onOpen={(part) => open([...level, part])}
            onWire={(from, to) => edit({ action: "wire", from, to })}
          />
        )}
        {problems.length > 0 && (
          <ul role="alert">
            {[...new Set(problems)].map((problem) => (
              <li key={problem}>{problem}</li>
            ))}
          </ul>
        )}
        {view && view.warnings.length > 0 && (
          <ul role="status" aria-label="Warnings">
            {view.warnings.map((warning) => (
              <li key={warning}>warning: {warning}</li>
            ))}
          </ul>
        )}
      </main>
      <aside>
        <div role="tablist">
          {TABS.map((each) => (
            <button
              type="button"
              role="tab"
              key={each}
              aria-selected={tab === each}
              onClick={() => setTab(each)}
            >
              {each}
            </button>
          ))}
        </div>
        {view && tab === "Edit" && (
          <EditPanel
            view={view}
            picked={picked}
            wire={wire}
            types={setup.palette}
            variants={choice.variants}
            onEdit={edit}
            onPick={setPicked}
            onRemove={removePicked}
            onOpen={(part) => open([...level, part])}
          />
        )}
        {tab === "Frames" && (
          <FramePanel
            {...frame}
            frame={frame.answer}
            visit={visit}
            onLeaveVisit={() => setVisit(undefined)}
            onGo={(index, seeksFailure) => setFrameAt({ index, seeksFailure })}
          />
        )}
        {view && (
          <RunPanel
            isShown={tab === "Run"}
            view={view}
            draft={draft}
            seed={choice.seed}
            plugins={setup.plugins}
            file={document.isSaved ? document.file : undefined}
            name={name}
            onChoose={(change) => {
              setChoice({ ...choice, ...change });
              setVisit(undefined);
            }}
            onOpenFrame={({ variants, values, failingFrames: [index] }) => {
              setVisit({ variants, set: { ...choice.set, ...values } });
              setFrameAt({ index });
              setTab("Frames");
            }}
          />
        )}
      </aside>
    </div>
  );
}
