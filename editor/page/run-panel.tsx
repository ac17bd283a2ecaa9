import { type ReactElement, useEffect, useState } from "react";
import { commandLine } from "../../runtime/text/command-line.js";
import { count } from "../../runtime/text/numbers.js";
import type { Draft, RunUpdate, Setup, View } from "../server/protocol.js";
import { stream } from "./server.js";

interface RunProps {
  /** It stays mounted, so that a run goes on while another tab is shown. */
  readonly isShown: boolean;
  readonly view: View;
  readonly draft: Draft;
  readonly seed: number;
  readonly plugins: readonly string[];
  /** The file that holds the draft, if it is saved. */
  readonly file?: string;
  readonly name: string;
  onChoose(choice: Partial<Setup["start"]>): void;
  onOpenFrame(point: RunUpdate["points"][number]): void;
}

function useObjectUrl(contents: string | undefined, type: string): string | undefined {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const made = contents && URL.createObjectURL(new Blob([contents], { type }));
    setUrl(made);
    return () => void (made && URL.revokeObjectURL(made));
  }, [contents, type]);
  return url;
}

export function RunPanel({
  isShown,
  view,
  draft,
  seed,
  plugins,
  file,
  name,
  onChoose,
  onOpenFrame,
}: RunProps): ReactElement {
  const [versus, setVersus] = useState<readonly string[]>([]);
  const [limits, setLimits] = useState({ errors: 100, maxFrames: 1_000_000 });
  const [running, setRunning] = useState<AbortController>();
  const [update, setUpdate] = useState<RunUpdate>();
  const [error, setError] = useState("");
  const plot = useObjectUrl(update?.svg, "image/svg+xml");
  const results = useObjectUrl(update?.resultsText, "application/json");

  const run = async (): Promise<void> => {
    const stop = new AbortController();
    setRunning(stop);
    setUpdate(undefined);
    setError("");
    try {
      for await (const next of stream<RunUpdate>("run", { ...draft, versus, seed, ...limits }, stop.signal))
        setUpdate(next);
    } catch (thrown) {
      if (!stop.signal.aborted) setError((thrown as Error).message);
    }
    setRunning(undefined);
  };
  const number = (label: string, value: number, change: (value: number) => void): ReactElement => (
    <label>
      {label}{" "}
      <input
        type="number"
        min={0}
        defaultValue={value}
        onChange={({ target }) => change(target.valueAsNumber)}
      />
    </label>
  );
  const flags = {
    versus: versus.join(",") || undefined,
    plugin: plugins,
    seed,
    errors: limits.errors,
    "max-frames": limits.maxFrames,
  };

  return (
    <div className="panel" hidden={!isShown}>
      <VariantList
        label="Variants"
        variants={view.variants}
        chosen={draft.variants}
        onChange={(variants) => onChoose({ variants })}
      />
      <VariantList label="Versus" variants={view.variants} chosen={versus} onChange={setVersus} />
      <div className="row">
        {number("Errors", limits.errors, (errors) => setLimits({ ...limits, errors }))}
        {number("Most frames", limits.maxFrames, (maxFrames) => setLimits({ ...limits, maxFrames }))}
        {number("Seed", seed, (next) => onChoose({ seed: next }))}
      </div>
      <div className="row">
        <button type="button" className="primary" onClick={() => (running ? running.abort() : run())}>
          {running ? "Stop" : "Start"}
        </button>
        <output>
          {update &&
            `${update.finished ? "Done in" : running ? "Running for" : "Stopped after"} ${update.status}`}
        </output>
      </div>
      <code>{commandLine("run", file ?? name, draft, flags)}</code>
      {!file && <small>Save first to run this from the graph's folder.</small>}
      {error && <p className="problem">{error}</p>}
      {update && (
        <>
          {update.warnings.map((warning) => (
            <p className="warning" key={warning}>
              warning: {warning}
            </p>
          ))}
          <img src={plot} alt="The curves with their 95% intervals" />
          <div className="row">
            <a href={plot} download="plot.svg">
              Download the plot
            </a>
            <a href={results} download="results.json">
              Download the results
            </a>
          </div>
          <table>
            <thead>
              <tr>
                <th>point</th>
                <th>frames</th>
                <th>{update.quantity}</th>
                <th />
              </tr>
            </thead>
            <tbody>
              {update.points
                .filter(({ frames }) => frames > 0)
                .map((point) => (
                  <tr key={`${point.curve} ${point.label}`}>
                    <td>{point.label}</td>
                    <td>{count(point.frames)}</td>
                    <td title={point.interval}>{point.value}</td>
                    <td>
                      {point.failingFrames.length > 0 && (
                        <button type="button" className="compact" onClick={() => onOpenFrame(point)}>
                          Failed frame
                        </button>
                      )}
                    </td>
                  </tr>
                ))}
            </tbody>
          </table>
        </>
      )}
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
