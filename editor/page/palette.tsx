import { type KeyboardEvent, type ReactElement, useState } from "react";
import type { PaletteItem } from "../server/protocol.js";
import { DRAGGED_TYPE } from "./canvas/canvas.js";

/** Types by family. One is dragged to the canvas, clicked, or found by name and added with Enter. */
export function Palette({
  types,
  onAdd,
}: {
  types: readonly PaletteItem[];
  onAdd(item: PaletteItem): void;
}): ReactElement {
  const [search, setSearch] = useState("");
  const words = search.trim().toLowerCase();
  const found = types.filter(({ type, summary, family }) =>
    `${type} ${summary} ${family}`.toLowerCase().includes(words),
  );
  const best =
    found.find(({ type }) => type === words) ?? found.find(({ type }) => type.startsWith(words)) ?? found[0];
  const step = (event: KeyboardEvent<HTMLElement>): void => {
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>("input, button")];
    stops[stops.indexOf(event.target as HTMLElement) + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    event.preventDefault();
  };
  return (
    <section className="palette" aria-label="Palette" onKeyDown={step}>
      <input
        type="search"
        id="search"
        aria-label="Search the palette"
        placeholder="Search ( / )"
        value={search}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => setSearch(target.value)}
        onKeyDown={({ key }) => key === "Enter" && words && best && onAdd(best)}
      />
      <div className="list" tabIndex={-1}>
        {[...new Set(found.map(({ family }) => family))].map((family) => (
          <div key={family}>
            <h2>{family}</h2>
            {found
              .filter((item) => item.family === family)
              .map((item) => (
                <button
                  type="button"
                  className={`entry ${item.category}-entry${words && item === best ? " best" : ""}`}
                  key={item.type}
                  tabIndex={-1}
                  title={item.summary}
                  draggable
                  onDragStart={({ dataTransfer }) => dataTransfer.setData(DRAGGED_TYPE, item.type)}
                  onClick={() => onAdd(item)}
                >
                  {item.type}
                </button>
              ))}
          </div>
        ))}
      </div>
    </section>
  );
}
