import type { ReactElement } from "react";
import type { PortDetail } from "../../server/protocol.js";

/** What one port holds. */
export function Detail({ port, shape, kind, symbols, numbers, scatter, gains }: PortDetail): ReactElement {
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
      {numbers && kind === "llrs" && <Histogram llrs={numbers.flat()} />}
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

export function Scatter({
  caption,
  points,
  sent,
  isPaired = true,
}: NonNullable<PortDetail["scatter"]> & { isPaired?: boolean }): ReactElement {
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
          d={(isPaired ? sent : []).map((point, i) => `M${at(point)}L${at(points[i])}`).join("")}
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

export function Gains({
  gains,
  over = "channel uses",
}: {
  gains: readonly number[];
  over?: string;
}): ReactElement {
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
      <figcaption>Mean |h|² in dB, over the {over}.</figcaption>
    </figure>
  );
}

const BINS = 41;

export function Histogram({ llrs }: { llrs: readonly number[] }): ReactElement {
  const sizes = llrs.map(Math.abs).sort((a, b) => a - b);
  const reach = Number((sizes[Math.floor(0.98 * (sizes.length - 1))] * 1.2 || 1).toPrecision(2));
  const counts = new Array<number>(BINS).fill(0);
  for (const llr of llrs) counts[Math.round(((Math.max(-1, Math.min(1, llr / reach)) + 1) / 2) * (BINS - 1))]++;
  const [step, most] = [340 / BINS, Math.max(...counts)];
  return (
    <figure>
      <svg viewBox="-20 -4 380 90" role="img" aria-label="LLR histogram">
        <path
          d={counts.map((count, i) => `M${i * step},70v${(-70 * count) / most}h${step - 1}V70z`).join("")}
          fill="#6b7d00"
        />
        <path d="M0,70h340M170,0v74" stroke="#888" />
        {[-reach, 0, reach].map((llr, i) => (
          <text key={llr} x={170 * i} y={84} fontSize={11} textAnchor="middle">
            {llr}
          </text>
        ))}
      </svg>
      <figcaption>{llrs.length} LLRs. The end bars hold all beyond them.</figcaption>
    </figure>
  );
}

/** Values in the order in which they came. Rates get a logarithmic axis, which leaves zeros out. */
export function Trend({
  label,
  values,
  isRate,
}: {
  label: string;
  values: readonly number[];
  isRate: boolean;
}): ReactElement {
  const shown = values.map((value) => (isRate ? Math.log10(value) : value)).filter(Number.isFinite);
  const [least, most] = shown.length > 0 ? [Math.min(...shown), Math.max(...shown)] : [-1, 0];
  const [bottom, top] = isRate
    ? [Math.ceil(least) - 1, Math.ceil(most)]
    : [Math.min(0, least), most > 0 ? 1.2 * most : 1];
  const heightOf = (value: number): number => (50 * (top - value)) / (top - bottom);
  return (
    <svg viewBox="-44 -7 388 64" role="img" aria-label={label}>
      {[bottom, top].map((level) => (
        <g key={level}>
          <path d={`M0,${heightOf(level)}h340`} stroke="#ddd" />
          <text x={-5} y={heightOf(level) + 4} fontSize={11} textAnchor="end">
            {isRate ? `1e${level}` : Number(level.toPrecision(2))}
          </text>
        </g>
      ))}
      <path
        d={shown
          .map((value, i) => `${i ? "L" : "M"}${(340 * i) / Math.max(20, shown.length - 1)},${heightOf(value)}`)
          .join("")}
        fill="none"
        stroke="#0072b2"
        strokeWidth={1.6}
      />
    </svg>
  );
}
