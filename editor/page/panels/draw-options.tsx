import type { ReactElement } from "react";
import type { Choosing } from "../use-choice.js";

/** The counter that runs and searches go by, and whether they use importance sampling. */
export function DrawOptions({
  counters,
  choice,
  choose,
}: Pick<Choosing, "choice" | "choose"> & { counters: readonly string[] }): ReactElement {
  return (
    <div className="row">
      <label hidden={counters.length < 2}>
        Go by{" "}
        <select
          className="narrow"
          value={choice.counter ?? counters[0]}
          onChange={({ target }) =>
            choose({ counter: target.value === counters[0] ? undefined : target.value })
          }
        >
          {[...new Set([...counters, choice.counter ?? counters[0]])].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </label>
      <label title="Importance sampling or annealing, for errors too rare to wait for">
        <input
          type="checkbox"
          checked={choice.rare ?? false}
          onChange={({ target }) => choose({ rare: target.checked })}
        />{" "}
        rare
      </label>
    </div>
  );
}
