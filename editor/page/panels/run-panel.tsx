import { type ReactElement, useState } from "react";
import { commandLine } from "../../../runtime/text/command-line.js";
import type { SearchRequest, View } from "../../server/protocol.js";
import type { Runs } from "../use-runs.js";
import { Problems } from "./field-input.js";

interface RunProps {
  /** It stays mounted, so that its settings stay. */
  readonly isShown: boolean;
  readonly view: View;
  readonly request: SearchRequest;
  readonly runs: Runs;
  readonly plugins: readonly string[];
  readonly name: string;
  readonly isSaved: boolean;
  onVariants(variants: string[]): void;
  onSeed(seed: number): void;
}

export function RunPanel({
  isShown,
  view,
  request,
  runs,
  plugins,
  name,
  isSaved,
  onVariants,
  onSeed,
}: RunProps): ReactElement {
  const [ticked, setVersus] = useState<readonly string[]>([]);
  const [{ errors, maxFrames }, setLimits] = useState<{ errors?: number; maxFrames?: number }>({});
  const { point: _, rare: isRare, ...draft } = request;
  const [rare, versus] = [
    isRare || undefined,
    ticked.filter((each) => view.variants.some((variant) => variant.name === each)),
  ];
  const limit = (label: string, key: "errors" | "maxFrames"): ReactElement => (
    <label>
      {label}{" "}
      <input
        type="number"
        min={1}
        placeholder="as usual"
        onChange={({ target }) =>
          setLimits({ errors, maxFrames, [key]: target.value ? target.valueAsNumber : undefined })
        }
      />
    </label>
  );
  const flags = {
    versus: versus.join(",") || undefined,
    plugin: plugins,
    seed: draft.seed,
    counter: draft.counter,
    rare,
    errors,
    "max-frames": maxFrames,
  };
  const command = commandLine("run", name, draft, flags);
  const [latest, ...earlier] = runs.all;
  return (
    <div hidden={!isShown}>
      <VariantList label="Variants" variants={view.variants} chosen={draft.variants} onChange={onVariants} />
      <VariantList label="Versus" variants={view.variants} chosen={versus} onChange={setVersus} />
      <div className="row">
        {limit("Errors", "errors")}
        {limit("Most frames", "maxFrames")}
        <label>
          Seed{" "}
          <input
            type="number"
            min={0}
            value={draft.seed}
            onChange={({ target }) => onSeed(target.valueAsNumber || 0)}
          />
        </label>
      </div>
      <div className="row">
        <button
          type="button"
          className="primary"
          onClick={
            runs.stop ??
            (() =>
              runs.start(
                { ...draft, rare, versus, errors, maxFrames },
                view.sound?.sweepHash ?? "",
                command.slice(commandLine("run", name, {}, {}).length),
              ))
          }
        >
          {runs.stop ? "Stop" : "Start"}
        </button>
        <output>
          {latest &&
            `${latest.finished ? "Done in" : runs.stop ? "Running for" : "Stopped after"} ${latest.status}`}
        </output>
      </div>
      <Problems problems={[runs.error]} />
      <code>{command}</code>
      {!isSaved && <small>Save first to run this from the graph's folder.</small>}
      {earlier.length > 0 && <h2>Lay earlier runs over</h2>}
      {earlier.map(({ number, isShown: isLaidOver, sweepHash, description }) => (
        <div className="row" key={number}>
          <label>
            <input
              type="checkbox"
              checked={isLaidOver}
              onChange={({ target }) => runs.show(number, target.checked)}
            />{" "}
            run {number}
            {sweepHash !== view.sound?.sweepHash && ", of another graph"}
          </label>
          <button
            type="button"
            className="compact"
            aria-label={`Forget run ${number}`}
            onClick={() => runs.forget(number)}
          >
            ×
          </button>
          <small>{description}</small>
        </div>
      ))}
    </div>
  );
}

/** Variants apply in the order in which they are ticked. */
function VariantList({
  label,
  variants,
  chosen,
  onChange,
}: {
  label: string;
  variants: View["variants"];
  chosen: readonly string[];
  onChange(chosen: string[]): void;
}): ReactElement {
  return (
    <details hidden={variants.length === 0} aria-label={label}>
      <summary>
        {label}: {chosen.join(", ") || "none"}
      </summary>
      <div className="row">
        {variants.map(({ name, description }) => (
          <label key={name} title={description}>
            <input
              type="checkbox"
              checked={chosen.includes(name)}
              onChange={({ target }) =>
                onChange(target.checked ? [...chosen, name] : chosen.filter((other) => other !== name))
              }
            />
            {name}
          </label>
        ))}
      </div>
    </details>
  );
}
