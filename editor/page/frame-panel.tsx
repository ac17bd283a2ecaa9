import type { ReactElement } from "react";
import type { Draft, FrameView, PortDetail } from "../server/protocol.js";

interface FrameProps {
  readonly frame?: FrameView;
  readonly error?: string;
  readonly isWaiting: boolean;
  readonly visit?: Pick<Draft, "variants" | "set">;
  onLeaveVisit(): void;
  onGo(index: number, seeksFailure?: boolean): void;
}

export function FramePanel({ frame, error, isWaiting, visit, onLeaveVisit, onGo }: FrameProps): ReactElement {
  const index = frame?.index ?? 0;
  return (
    <div className="panel" aria-busy={isWaiting}>
      <div className="row">
        <button type="button" disabled={index === 0} onClick={() => onGo(index - 1)}>
          Previous
        </button>
        <input
          type="number"
          min={0}
          aria-label="Frame"
          key={index}
          defaultValue={index}
          onBlur={({ target }) => target.valueAsNumber !== index && onGo(target.valueAsNumber || 0)}
          onKeyDown={({ key, currentTarget }) => key === "Enter" && currentTarget.blur()}
        />
        <button type="button" onClick={() => onGo(index + 1)}>
          Next
        </button>
        <button type="button" className="primary" onClick={() => onGo(index + 1, true)}>
          Next failure
        </button>
      </div>
      {visit && (
        <p className="note">
          At{" "}
          {[...visit.variants, ...Object.entries(visit.set).map(([name, value]) => `${name}=${value}`)].join(
            ", ",
          )}{" "}
          <button type="button" onClick={onLeaveVisit}>
            Leave this point
          </button>
        </p>
      )}
      {error && <p className="problem">{error}</p>}
      <output>
        {frame?.counters.map(({ name, bits, bitErrors }) => (
          <p key={name} className={bitErrors > 0 ? "wrong" : ""}>
            {name}: {bitErrors} of {bits} bits wrong
          </p>
        ))}
        {frame?.outcomes.map((line) => (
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

function Detail({ port, shape, symbols, numbers, scatter, gains }: PortDetail): ReactElement {
  return (
    <section aria-label="Wire">
      <h2>{port}</h2>
      <p>{shape}</p>
      {symbols && (
        <ol className="symbols">
          {[...symbols.entries()].map(([at, { value, expected }]) => (
            <li key={at} title={`position ${at}`} className={expected === undefined ? "" : "wrong"}>
              {value}
              {expected !== undefined && <small>{expected}</small>}
            </li>
          ))}
        </ol>
      )}
      {symbols?.some(({ expected }) => expected !== undefined) && (
        <small>Under each wrong symbol is the right one.</small>
      )}
      {numbers && (
        <pre>
          {numbers
            .map((row) => row.map((value) => String(Number(value.toPrecision(3))).padStart(7)).join(""))
            .join("\n")}
        </pre>
      )}
      {scatter && <Scatter {...scatter} />}
      {gains && <Gains gains={gains} />}
    </section>
  );
}

function Scatter({ caption, points, sent }: NonNullable<PortDetail["scatter"]>): ReactElement {
  const reach = Math.min(
    4,
    1.15 * Math.max(1, ...[...points, ...sent].flatMap(({ re, im }) => [Math.abs(re), Math.abs(im)])),
  );
  const beyond = points.filter(({ re, im }) => Math.max(Math.abs(re), Math.abs(im)) > reach).length;
  const at = ({ re, im }: { re: number; im: number }): string => `${(100 * re) / reach},${(-100 * im) / reach}`;
  return (
    <figure>
      <svg viewBox="-100 -100 200 200" role="img" aria-label="Constellation" className="scatter">
        <path d="M-100,0H100M0,-100V100" stroke="#ccc" strokeWidth={0.5} />
        <path
          d={sent.map((point, i) => `M${at(point)}L${at(points[i])}`).join("")}
          stroke="#9bbdd3"
          strokeWidth={0.5}
        />
        <path d={sent.map((point) => `M${at(point)}m-3,0h6m-3,-3v6`).join("")} stroke="#d55e00" />
        <path
          d={points.map((point) => `M${at(point)}h0`).join("")}
          stroke="#0072b2"
          strokeWidth={3.5}
          strokeLinecap="round"
        />
      </svg>
      <figcaption>
        {caption}
        {sent.length > 0 && "; crosses are what was sent"}. The axes reach ±{reach.toFixed(1)}
        {beyond > 0 && `, and ${beyond} of ${points.length} samples lie beyond them`}.
      </figcaption>
    </figure>
  );
}

function Gains({ gains }: { gains: readonly number[] }): ReactElement {
  const heightOf = (decibels: number): number => 2 * (10 - Math.max(-30, Math.min(10, decibels)));
  const step = 340 / gains.length;
  return (
    <figure>
      <svg viewBox="-36 -6 380 94" role="img" aria-label="Channel gains">
        {[10, 0, -10, -20, -30].map((level) => (
          <g key={level}>
            <path d={`M0,${heightOf(level)}h340`} stroke="#ddd" />
            <text x={-5} y={heightOf(level) + 4} fontSize={11} textAnchor="end">
              {level}
            </text>
          </g>
        ))}
        <path
          d={gains.map((gain, use) => `${use ? "V" : "M0,"}${heightOf(gain)}h${step}`).join("")}
          fill="none"
          stroke="#b0338a"
          strokeWidth={1.6}
        />
      </svg>
      <figcaption>Mean |h|² in dB, over the channel uses.</figcaption>
    </figure>
  );
}
