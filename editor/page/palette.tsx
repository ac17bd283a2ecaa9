import { type ReactElement, useState } from "react";
import type { Setup } from "../server/protocol.js";

type Item = Setup["palette"][number];

export function Palette({
  types,
  onAdd,
}: {
  types: Setup["palette"];
  onAdd(item: Item, name: string): void;
}): ReactElement {
  const [search, setSearch] = useState("");
  const [name, setName] = useState("");
  const found = types.filter(({ type, summary }) =>
    `${type} ${summary}`.toLowerCase().includes(search.toLowerCase()),
  );
  const add = (item: Item): void => {
    onAdd(item, name.trim());
    setName("");
  };
  return (
    <section className="palette" aria-label="Palette">
      <input
        type="search"
        aria-label="Search the palette"
        placeholder="Search"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
      <input
        aria-label="Name for the next one added"
        placeholder="Name (optional)"
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <div className="list">
        {(["block", "part", "resource"] as const).map((category) => (
          <div key={category}>
            <h2>{category}s</h2>
            {found
              .filter((item) => item.category === category)
              .map((item) => (
                <button
                  type="button"
                  className="entry"
                  key={item.type}
                  title={item.summary}
                  onClick={() => add(item)}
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
