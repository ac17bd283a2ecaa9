import { type ReactElement, useCallback, useEffect, useState } from "react";
import type { Draft, FrameView, PaletteItem, Setup, View } from "../server/protocol.js";
import { badgeIn } from "./canvas/badges.js";
import type { Picked } from "./canvas/canvas.js";
import { wireId } from "./canvas/geometry.js";
import { usePositions } from "./canvas/use-positions.js";
import { commandsFor } from "./commands.js";
import { GraphArea } from "./graph-area.js";
import { Header, Messages } from "./header.js";
import { Palette } from "./palette.js";
import { DrawOptions } from "./panels/draw-options.js";
import { EditPanel } from "./panels/edit-panel.js";
import { Unsent } from "./panels/field-input.js";
import { FramePanel } from "./panels/frame-panel.js";
import { JsonPanel } from "./panels/json-panel.js";
import { PlayPanel } from "./panels/play-panel.js";
import { PointSlider } from "./panels/point-slider.js";
import { RunPanel } from "./panels/run-panel.js";
import { type Finding, subjectOf, WhyPanel } from "./panels/why-panel.js";
import { ResultsView } from "./results-view.js";
import { useAnswer } from "./server.js";
import { focusOn, usePaste, useShortcuts } from "./shortcuts.js";
import { useChoice } from "./use-choice.js";
import { useDocument } from "./use-document.js";
import { useRuns } from "./use-runs.js";

const TABS = ["Edit", "JSON", "Frames", "Play", "Why", "Run"] as const;
const HUES = { why: 2, ablate: 150 };

const PORTS: PaletteItem[] = ["input", "output"].map((type) => ({
  type,
  category: "block",
  family: "This part's ports",
  summary: `A new ${type} of the open part.`,
}));

export function Page({ setup }: { setup: Setup }): ReactElement {
  const [document, runs, { choice, chips, choose, yieldTo }] = [
    useDocument(setup),
    useRuns(setup.id),
    useChoice(setup.start),
  ];
  const [name, setName] = useState(document.saved.file ?? setup.suggestedName);
  const [tab, setTab] = useState<(typeof TABS)[number]>("Edit");
  const [level, setLevel] = useState<Draft["level"]>([]);
  const [wantsNetwork, setNetwork] = useState<boolean>();
  const [chosen, setPicked] = useState<Picked>();
  const [index, setIndex] = useState(0);
  const [finding, setFinding] = useState<Finding>();
  const [unsent, setUnsent] = useState<Readonly<Record<string, (() => void) | undefined>>>({});
  const register = useCallback(
    (id: string, send?: () => void) => setUnsent((all) => (all[id] === send ? all : { ...all, [id]: send })),
    [],
  );

  const draft: Draft = {
    text: document.text,
    level,
    variants: choice.variants,
    set: choice.set,
    point: choice.point,
  };
  const { latest: view, answer, error, isWaiting } = useAnswer<View>("view", draft);
  const [sound, isSettled] = [error ? undefined : view?.sound, !isWaiting && !document.isBusy];
  // An undo may take away the part that is open.
  if (answer && answer.level.length < level.length) setLevel(answer.level);
  if (view && wantsNetwork === undefined) {
    // One link at the top level shows well enough among the blocks.
    const links = view.sound?.network.links ?? [];
    setNetwork(!setup.file && links.some(({ name }, i) => i > 0 || name.includes(".")));
  }
  const showsNetwork = Boolean(wantsNetwork && view?.sound);

  // An undo may take away what is picked, too.
  const picked =
    chosen?.kind === "blocks"
      ? { ...chosen, names: chosen.names.filter((each) => view?.nodes.some((node) => node.name === each)) }
      : chosen;
  if (error && !view && tab !== "JSON") setTab("JSON");
  const placement = usePositions(view, isSettled);
  const prefix = level.map((each) => `${each.replace(/\[\d+\]$/, "")}.`).join("");
  const commands = commandsFor({
    document,
    draft,
    view,
    placement,
    picked,
    pick: setPicked,
    onEdited: (edit) => yieldTo(edit, prefix),
  });
  const types = [
    ...(view?.isOwnPart ? PORTS : []),
    ...(view?.ownParts ?? []),
    ...setup.palette.filter(({ type }) => !view?.ownParts.some((own) => own.type === type)),
  ];
  const wire = view?.wires.find((each) => picked?.kind === "wire" && wireId(each) === picked.names[0]);
  const request = { ...draft, ...choice, level: [] };
  const frame = useAnswer<FrameView>(
    "frame",
    tab === "Frames" ? { ...request, index, port: wire?.source } : undefined,
  );
  const verdict =
    finding?.subject === subjectOf(finding?.route ?? "why", sound, request) && tab === "Why"
      ? finding.verdict
      : undefined;

  const open = (next: Draft["level"], block?: string): void => {
    setLevel(next);
    setNetwork(false);
    setPicked(block === undefined ? undefined : { kind: "blocks", names: [block] });
  };
  const showFrame = (at: number): void => {
    setIndex(at);
    setTab("Frames");
  };
  const save = (): void => {
    for (const send of Object.values(unsent)) send?.();
    document.save(name);
  };
  // After something is added from the keyboard, its form takes the keys.
  const [isAdding, setAdding] = useState(false);
  useEffect(() => {
    if (!isAdding || !isSettled) return;
    focusOn("aside .field input");
    setAdding(false);
  }, [isAdding, isSettled]);
  usePaste(commands.paste);
  useShortcuts({
    anywhere: {
      "Ctrl-s": save,
      "Ctrl-k": () => focusOn("#search"),
      "Ctrl-e": () => focusOn("aside .field input"),
      "Ctrl-b": () => focusOn(".react-flow__node.selected", ".react-flow__node", ".canvas"),
    },
    unlessTyping: {
      "Ctrl-z": () => document.step(-1),
      "Ctrl-Shift-z": () => document.step(1),
      "Ctrl-y": () => document.step(1),
      "/": () => focusOn("#search"),
    },
    onCanvas: {
      delete: commands.remove,
      backspace: commands.remove,
      "Ctrl-c": commands.copy,
      "Ctrl-x": () => commands.copy().then(commands.remove),
      "Ctrl-d": commands.duplicate,
      "Ctrl-a": () => setPicked({ kind: "blocks", names: view?.nodes.map((node) => node.name) ?? [] }),
    },
  });

  const hasPalette = tab === "Edit" && !showsNetwork;
  return (
    <Unsent value={register}>
      <div className={`page ${tab.toLowerCase()}-tab`} aria-busy={!isSettled}>
        <Header
          document={document}
          view={view}
          name={name}
          chips={chips}
          isTyping={Object.values(unsent).some(Boolean)}
          isFaulty={Boolean(error ?? view?.problems.length)}
          onName={setName}
          onLevel={open}
          onSave={save}
        />
        {hasPalette && (
          <Palette
            types={types}
            onAdd={({ type, category }) =>
              commands.add(type, category === "resource").then(() => setAdding(true))
            }
          />
        )}
        <main>
          {tab === "Run" ? (
            <ResultsView
              runs={runs.all}
              sweepHash={sound?.sweepHash}
              onOpenFrame={({ variants, values, failingFrames: [at], rare }, run) => {
                choose({ ...run.choice, variants, point: values, rare: rare !== undefined });
                setNetwork(false);
                showFrame(at);
              }}
            />
          ) : (
            view && (
              <GraphArea
                {...{ view, showsNetwork, placement, types, picked, commands }}
                isOld={error !== undefined}
                colours={setup.colours}
                frame={frame.answer}
                badgeOf={(id) => badgeIn(verdict, HUES[finding?.route ?? "why"], id)}
                onNetwork={setNetwork}
                onPick={setPicked}
                onOpen={(part) => open([...level, part])}
                onShow={(path) => open(path.slice(0, -1), path.at(-1))}
              />
            )
          )}
          <Messages
            document={document}
            problems={error ? [error] : (view?.problems ?? [])}
            warnings={view?.warnings ?? []}
          />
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
              {...{ view, picked, wire, types, commands }}
              onPick={setPicked}
              onOpen={(part) => open([...level, part])}
              onSaveVariant={async (variant) => {
                const isMade = await commands.edit({
                  action: "variant",
                  name: variant,
                  base: document.saved.text,
                });
                if (isMade) choose({ variants: [...choice.variants, variant] });
                return isMade;
              }}
            />
          )}
          {tab === "JSON" && (
            <JsonPanel text={document.text} isBusy={document.isBusy} onChange={document.replace} />
          )}
          <div className="panel" hidden={tab === "Edit" || tab === "JSON"}>
            {tab !== "Run" && (
              <PointSlider
                sliders={view?.sound?.sliders ?? []}
                point={choice.point}
                onChange={(point) => choose({ point })}
              />
            )}
            {tab !== "Play" && sound && (
              <DrawOptions counters={sound.counters} choice={choice} choose={choose} />
            )}
            {tab === "Frames" && (
              <FramePanel {...{ index, frame, request }} frameHash={sound?.frameHash} onGo={setIndex} />
            )}
            {tab === "Play" && sound && <PlayPanel sound={sound} request={request} pickedPort={wire?.source} />}
            {tab === "Why" && sound && (
              <WhyPanel {...{ sound, request, finding }} onFound={setFinding} onOpenFrame={showFrame} />
            )}
            {(tab === "Play" || tab === "Why") && !sound && <p className="note">Mend the graph first.</p>}
            {view && (
              <RunPanel
                {...{ view, request, runs, name }}
                isShown={tab === "Run"}
                plugins={setup.plugins}
                isSaved={document.isSaved && name === document.saved.file}
                onVariants={(variants) => choose({ variants })}
                onSeed={(seed) => choose({ seed })}
              />
            )}
          </div>
        </aside>
      </div>
    </Unsent>
  );
}
