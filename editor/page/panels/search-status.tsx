import type { ReactElement } from "react";
import type { Search } from "../server.js";
import { Problems } from "./field-input.js";

export function SearchStatus({ search: { progress, error, cancel } }: { search: Search }): ReactElement {
  if (progress === undefined) return <Problems problems={[error]} />;
  return (
    <div className="row">
      <progress aria-label="Searching" />
      <output>{progress}</output>
      <button type="button" onClick={cancel}>
        Cancel
      </button>
    </div>
  );
}
