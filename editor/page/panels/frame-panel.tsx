import type { ReactElement } from "react";
import type { FrameView, SearchRequest } from "../../server/protocol.js";
import { type Answer, useSearch } from "../server.js";
import { Problems } from "./field-input.js";
import { Detail } from "./scopes.js";
import { SearchStatus } from "./search-status.js";

interface FrameProps {
  readonly index: number;
  readonly frame: Answer<FrameView>;
  readonly request: SearchRequest;
  readonly frameHash?: string;
  onGo(index: number): void;
}

/** One frame of the graph as it is now. While that is worked out, the old one is not shown. */
export function FramePanel({
  index,
  frame: { answer: frame, error, isWaiting },
  request,
  frameHash,
  onGo,
}: FrameProps): ReactElement {
  const search = useSearch(frameHash);
  const seek = async (): Promise<void> => {
    const found = await search.start<number>("seek", { ...request, index: index + 1 });
    if (found !== undefined) onGo(found);
  };
  return (
    <div aria-busy={isWaiting}>
      <div className="row">
        <button type="button" disabled={index === 0} onClick={() => onGo(index - 1)}>
          Previous
        </button>
        <input
          type="number"
          min={0}
          aria-label="Frame"
          value={index}
          onChange={({ target }) => onGo(Math.max(0, Math.floor(target.valueAsNumber) || 0))}
        />
        <button type="button" onClick={() => onGo(index + 1)}>
          Next
        </button>
        <button type="button" className="primary" onClick={seek}>
          Next failure
        </button>
      </div>
      <SearchStatus search={search} />
      <Problems problems={[error]} />
      <output aria-label="Outcome">
        {frame?.counters.map(({ name, bits, bitErrors }) => (
          <p key={name} className={bitErrors > 0 ? "wrong" : ""}>
            {name}: {bitErrors} of {bits} bits wrong
          </p>
        ))}
        {[...new Set([...(frame?.outcomes ?? []), ...(frame?.story ?? [])])].map((line) => (
          <p key={line}>{line}</p>
        ))}
      </output>
      {frame?.detail ? (
        <Detail {...frame.detail} />
      ) : (
        <p className="note">Click a wire to see what it carries. Open a hop to see its signals.</p>
      )}
      {frame && frame.flags.length > 0 && <h2>Flags</h2>}
      {frame?.flags.map(({ port, isRaised }) => (
        <p key={port} className={isRaised ? "wrong" : ""}>
          {port}: {isRaised ? "raised" : "not raised"}
        </p>
      ))}
    </div>
  );
}
