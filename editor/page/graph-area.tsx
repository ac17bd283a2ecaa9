import { ReactFlowProvider } from "@xyflow/react";
import type { ReactElement } from "react";
import type { FrameView, PaletteItem, Setup, View } from "../server/protocol.js";
import type { Badge } from "./canvas/block.js";
import { Canvas, type Picked } from "./canvas/canvas.js";
import { NetworkView } from "./canvas/network-view.js";
import type { Placement } from "./canvas/use-positions.js";
import type { Commands } from "./commands.js";

interface GraphAreaProps {
  readonly view: View;
  readonly showsNetwork: boolean;
  /** True if the text has an error that leaves no graph to draw, so that this is the last one that had none. */
  readonly isOld: boolean;
  readonly placement: Placement;
  readonly colours: Setup["colours"];
  readonly types: readonly PaletteItem[];
  readonly picked?: Picked;
  readonly frame?: FrameView;
  readonly commands: Commands;
  badgeOf(id: string): Badge | undefined;
  onNetwork(showsNetwork: boolean): void;
  onPick(change: (picked?: Picked) => Picked | undefined): void;
  onOpen(part: string): void;
  /** Gets the level that shows a block, and then its name. */
  onShow(path: readonly string[]): void;
}

/** The graph, as its stations and links or as its blocks. */
export function GraphArea({
  showsNetwork,
  isOld,
  types,
  commands,
  onNetwork,
  onShow,
  ...canvas
}: GraphAreaProps): ReactElement {
  const [{ sound, isOwnPart }, hasBlocks] = [canvas.view, canvas.picked?.kind === "blocks"];
  const tools: [label: string, keys: string, action: () => void, isUseful: boolean][] = [
    ["Copy", "Ctrl-C", commands.copy, hasBlocks],
    ["Paste", "Ctrl-V", () => commands.paste(), true],
    ["Duplicate", "Ctrl-D", commands.duplicate, hasBlocks],
    ["Tidy", "Lays the blocks out again", commands.tidy, true],
  ];
  return (
    <div className="graph-area">
      <div className="toolbar">
        <button
          type="button"
          aria-pressed={showsNetwork}
          disabled={!sound?.network.links.length}
          onClick={() => onNetwork(true)}
        >
          Network
        </button>
        <button type="button" aria-pressed={!showsNetwork} onClick={() => onNetwork(false)}>
          Blocks
        </button>
        <small>
          {showsNetwork
            ? "Click a station or a link to see its blocks."
            : isOwnPart && "Edits here change every use of this part."}
        </small>
        {!showsNetwork &&
          tools.map(([label, keys, action, isUseful]) => (
            <button type="button" key={label} title={keys} disabled={!isUseful} onClick={() => action()}>
              {label}
            </button>
          ))}
      </div>
      {showsNetwork && sound ? (
        <NetworkView
          network={sound.network}
          badgeOf={canvas.badgeOf}
          onShow={(id) => onShow(sound.paths[id])}
        />
      ) : (
        <div className={isOld ? "canvas old" : "canvas"} tabIndex={-1}>
          <ReactFlowProvider>
            <Canvas
              {...canvas}
              onWire={(from, to) => commands.edit({ action: "wire", from, to })}
              onMove={commands.move}
              onDrop={(type, at) =>
                commands.add(type, types.find((item) => item.type === type)?.category === "resource", at)
              }
            />
          </ReactFlowProvider>
        </div>
      )}
    </div>
  );
}
