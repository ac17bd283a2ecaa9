import { type ReactElement, useState } from "react";
import { count } from "../../runtime/text/numbers.js";
import type { PlotRequest, PlotView } from "../server/protocol.js";
import { Problems } from "./panels/field-input.js";
import { useAnswer } from "./server.js";
import { download } from "./storage.js";
import type { Run } from "./use-runs.js";

interface ResultsProps {
  readonly runs: readonly Run[];
  readonly sweepHash?: string;
  onOpenFrame(point: PlotView["points"][number], run: Run): void;
}

/** The latest run's curves, with the earlier ones that are laid over it. */
export function ResultsView({ runs, sweepHash, onOpenFrame }: ResultsProps): ReactElement {
  const [chosen, setChosen] = useState<string>();
  const [metric, setMetric] = useState<PlotRequest["metric"]>("ber");
  const [target, setTarget] = useState("");
  const [latest] = runs;
  const shown = runs.filter((run) => run === latest || run.isShown);
  const counters: string[] = latest ? Object.keys(JSON.parse(latest.resultsText).points[0].counters) : [];
  const counter = [chosen, latest?.choice.counter, counters[0]].find((name) => name && counters.includes(name));
  const labelOf = (run: Run): string =>
    [shown.length > 1 && `run ${run.number}`, run.sweepHash !== sweepHash && "old"].filter(Boolean).join(", ");
  const request = latest && {
    runs: shown.map((run) => ({ label: labelOf(run), resultsText: run.resultsText })),
    counter,
    metric,
    target: Number(target) || undefined,
  };
  const { latest: drawn, error, isWaiting } = useAnswer<PlotView>("plot", request);
  if (!latest) return <p className="hint">Press Start to run the sweep.</p>;
  const [plot, isOld] = [error ? undefined : drawn, latest.sweepHash !== sweepHash];
  return (
    <section className="results" aria-label="Results" aria-busy={isWaiting}>
      <div className="row">
        <select
          aria-label="Counter to draw"
          value={counter}
          onChange={({ target: list }) => setChosen(list.value)}
        >
          {counters.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <select
          aria-label="Rate to draw"
          hidden={!/^[BF]ER$/.test(plot?.quantity ?? "")}
          value={metric}
          onChange={({ target: list }) => setMetric(list.value as typeof metric)}
        >
          <option value="ber">BER</option>
          <option value="fer">FER</option>
        </select>
        <label>
          Gains at{" "}
          <input
            className="short"
            placeholder="lowest"
            value={target}
            onChange={({ target: input }) => setTarget(input.value)}
          />
        </label>
        <button
          type="button"
          disabled={!plot}
          onClick={() => download("plot.svg", plot?.svg ?? "", "image/svg+xml")}
        >
          Download the plot
        </button>
        <button type="button" onClick={() => download("results.json", latest.resultsText, "application/json")}>
          Download the results
        </button>
      </div>
      <small>
        Run {latest.number}: {latest.description}
      </small>
      {isOld && <p className="warning">These curves are old: the graph has changed since they were run.</p>}
      <Problems problems={[error]} />
      {latest.warnings.map((warning) => (
        <p className="warning" key={warning}>
          warning: {warning}
        </p>
      ))}
      {plot && (
        <div className="columns">
          <img
            className={isOld ? "old" : ""}
            src={`data:image/svg+xml,${encodeURIComponent(plot.svg)}`}
            alt="The curves with their 95% intervals"
          />
          <div>
            {plot.gainsHeading && (
              <table aria-label="Gains">
                <thead>
                  <tr>
                    <th>curve</th>
                    <th>{plot.gainsHeading}</th>
                    <th>gain in dB</th>
                  </tr>
                </thead>
                <tbody>
                  {plot.gains.map(({ label, reaches, gain }) => (
                    <tr key={label}>
                      <td>{label}</td>
                      <td>{reaches}</td>
                      <td>{gain}</td>
                    </tr>
                  ))}
                </tbody>
              </table>
            )}
            <table aria-label="Points">
              <thead>
                <tr>
                  <th>point</th>
                  <th>frames</th>
                  <th>{plot.quantity}</th>
                  <th />
                </tr>
              </thead>
              <tbody>
                {plot.points
                  .filter(({ frames }) => frames > 0)
                  .map((point) => (
                    <tr key={`${point.curve} ${point.label}`}>
                      <td>{point.label}</td>
                      <td>{count(point.frames)}</td>
                      <td title={point.interval}>{point.value}</td>
                      <td>
                        {point.failingFrames.length > 0 && !isOld && (
                          <button type="button" className="compact" onClick={() => onOpenFrame(point, latest)}>
                            Failed frame
                          </button>
                        )}
                      </td>
                    </tr>
                  ))}
              </tbody>
            </table>
          </div>
        </div>
      )}
    </section>
  );
}
