import type { Draft, Edit, Fragment, Position, View } from "../server/protocol.js";
import type { Picked } from "./canvas/canvas.js";
import { boxOf, freePosition, type Positions } from "./canvas/geometry.js";
import type { Placement } from "./canvas/use-positions.js";
import { ask } from "./server.js";
import { keep, recall } from "./storage.js";
import type { EditedDocument } from "./use-document.js";

/** What can be done to the graph, by mouse or by keyboard. */
export interface Commands {
  /** Resolves to whether it was taken. */
  edit(edit: Edit): Promise<boolean>;
  add(type: string, isResource: boolean, at?: Position): Promise<void>;
  move(moved: Positions, byKeyboard: boolean): void;
  rename(to: string): Promise<boolean>;
  group(name: string): Promise<boolean>;
  remove(): void;
  copy(): Promise<void>;
  /** From the clipboard's text, which may come from another editor; or else what was last copied here. */
  paste(text?: string): void;
  duplicate(): void;
  tidy(): void;
}

interface Subject {
  readonly document: EditedDocument;
  readonly draft: Draft;
  readonly view?: View;
  readonly placement: Placement;
  readonly picked?: Picked;
  pick(picked?: Picked): void;
  /** Is told of every edit that is taken. */
  onEdited(edit: Edit): void;
}

const CLIPBOARD = "copied blocks";

function fragmentIn(text = ""): Fragment | undefined {
  try {
    const fragment = JSON.parse(text);
    return fragment.blocks && fragment.layout && fragment.parts ? fragment : undefined;
  } catch {
    return undefined;
  }
}

export function commandsFor({ document, draft, view, placement, picked, pick, onEdited }: Subject): Commands {
  const [{ level }, { positions }, names] = [draft, placement, picked?.names ?? []];
  // Once one block has a position in the file, all need one, or they would move round it at the next opening.
  const pin = (moved: Positions = {}): Edit => {
    const loose = (view?.nodes ?? [])
      .filter(({ position }) => !position)
      .map(({ name }) => [name, positions[name]]);
    return { action: "place", positions: { ...Object.fromEntries(loose), ...moved } };
  };
  const andPick = async (edits: Edit[], kind: Picked["kind"] = "blocks"): Promise<boolean> => {
    const answer = await document.edit(edits, level);
    if (answer) pick({ kind, names: answer.allAdded });
    return answer !== undefined;
  };
  const fragmentOf = async (): Promise<Fragment | undefined> =>
    picked?.kind === "blocks"
      ? {
          ...(await ask<Fragment>("copy", { ...draft, names })),
          layout: Object.fromEntries(names.map((name) => [name, positions[name]])),
        }
      : undefined;
  /** To the right of all that stands level with it. */
  const paste = (fragment?: Fragment): void => {
    if (!fragment || !view) return;
    const [xs, ys] = [0, 1].map((axis) => Object.values(fragment.layout).map((position) => position[axis]));
    const beside = view.nodes.filter(
      ({ name }) => positions[name][1] > Math.min(...ys) - 90 && positions[name][1] < Math.max(...ys) + 90,
    );
    const shift =
      Math.max(
        Math.min(...xs),
        ...beside.map((node) => positions[node.name][0] + boxOf(node, view.wires).width + 50),
      ) - Math.min(...xs);
    const layout = Object.fromEntries(
      Object.entries(fragment.layout).map(([name, [x, y]]) => [name, [x + shift, y] as const]),
    );
    void andPick([pin(), { action: "paste", fragment: { ...fragment, layout } }]);
  };
  const section = picked?.kind === "resources" ? "resources" : "blocks";

  return {
    edit: async (edit) => {
      const isTaken = (await document.edit(edit, level)) !== undefined;
      if (isTaken) onEdited(edit);
      return isTaken;
    },
    add: async (type, isResource, at) => {
      const near =
        picked?.kind === "blocks" && Object.hasOwn(positions, names[0]) ? positions[names[0]] : undefined;
      if (isResource) await andPick([{ action: "add", type }], "resources");
      else if (view)
        await andPick([pin(), { action: "add", type, at: at ?? freePosition(view, positions, near) }]);
    },
    move: (moved, byKeyboard) =>
      void document.edit(pin(moved), level, byKeyboard ? `moving ${names}` : undefined),
    rename: (to) =>
      andPick(
        [...(section === "blocks" ? [pin()] : []), { action: "rename", section, name: names[0], to }],
        section,
      ),
    group: (name) => andPick([pin(), { action: "group", names, name }]),
    remove: () => {
      if (!picked) return;
      void document.edit(
        names.map(
          (name): Edit =>
            picked.kind === "wire" ? { action: "unwire", to: name } : { action: "remove", section, name },
        ),
        level,
      );
      pick(undefined);
    },
    copy: async () => {
      const fragment = await fragmentOf();
      if (!fragment) return;
      keep(CLIPBOARD, fragment);
      await navigator.clipboard.writeText(JSON.stringify(fragment)).catch(() => {});
    },
    paste: (text) => {
      const fragment = fragmentIn(text) ?? recall<Fragment>(CLIPBOARD);
      if (fragment) paste(fragment);
      else
        document.notify(
          "No blocks have been copied here. To paste from another editor, click the canvas and press Ctrl-V.",
        );
    },
    duplicate: () => void fragmentOf().then(paste),
    tidy: () => void document.edit({ action: "place" }, level).then(placement.forget),
  };
}
