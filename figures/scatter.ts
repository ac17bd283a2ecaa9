import type { TopLevelSpec } from "vega-lite";
import { scalarReception } from "../math/channel/scalar-reception.js";
import type { Complex } from "../math/modem/modem.js";
import { range } from "../math/sequences.js";
import { ReceivedShape, type Reception, type Samples } from "../runtime/block/shapes.js";
import type { Frame } from "../runtime/engine/frame.js";
import type { Plan } from "../runtime/graph/plan.js";
import { FONT } from "./chart-style.js";

export interface Scatter {
  readonly caption: string;
  readonly points: Complex[];
}

/** A signal's samples. What one antenna sent is equalised, so that it lies round the points that were sent. */
export function scatterOf({ shape, data }: Frame<"signal" | "received">): Scatter {
  const all = (rows: readonly Samples[]): Complex[] =>
    rows.flatMap(({ re, im }) => Array.from(re, (real, use) => ({ re: real, im: im[use] })));
  if (shape.kind === "signal") return { caption: "as sent", points: all(data as Samples[]) };
  if (shape.signal.antennas > 1)
    return { caption: "y as received; several antennas sent", points: all((data as Reception).y) };
  const points = range(0, shape.signal.uses).map((use) => {
    const {
      sample,
      gains: [gain],
    } = scalarReception(data as Reception, use);
    const energy = gain.re ** 2 + gain.im ** 2 || 1;
    return {
      re: (sample.re * gain.re + sample.im * gain.im) / energy,
      im: (sample.im * gain.re - sample.re * gain.im) / energy,
    };
  });
  return { caption: "combined and equalised: hᴴy / ‖h‖²", points };
}

/** The port that holds what one antenna sent to a received port. */
export function signalBehind(plan: Plan, portId: string): string | undefined {
  const shape = plan.shapeOf(portId);
  if (!(shape instanceof ReceivedShape) || shape.signal.antennas > 1) return undefined;
  const source = plan.blockOf(portId).sources.get("in");
  return source && plan.shapeOf(source).kind !== "signal" ? signalBehind(plan, source) : source;
}

/** `sent` is drawn as crosses. Samples that a deep fade throws very far out are left out, and the chart says so. */
export function scatterChart(
  title: string,
  { caption, points }: Scatter,
  sent: readonly Complex[],
): TopLevelSpec {
  const sizes = [...points, ...sent]
    .map(({ re, im }) => Math.max(Math.abs(re), Math.abs(im)))
    .sort((a, b) => a - b);
  const usual = sizes[Math.floor(0.98 * (sizes.length - 1))] || 1;
  const reach = 1.05 * (sizes.findLast((size) => size <= 3 * usual) || 1);
  const beyond = points.filter(({ re, im }) => Math.max(Math.abs(re), Math.abs(im)) > reach).length;
  const axis = (field: string, name: string) => ({
    field,
    type: "quantitative" as const,
    title: name,
    scale: { domain: [-reach, reach], nice: false },
  });
  return {
    title: {
      text: title,
      subtitle: [caption, ...(beyond > 0 ? [`${beyond} of ${points.length} samples lie beyond the axes`] : [])],
    },
    width: 420,
    height: 420,
    padding: 12,
    encoding: { x: axis("re", "In phase"), y: axis("im", "Quadrature") },
    layer: [
      {
        data: { values: points },
        mark: {
          type: "circle",
          size: 14,
          color: "#0072b2",
          opacity: points.length > 500 ? 0.35 : 0.8,
          clip: true,
        },
      },
      {
        data: { values: [...new Map(sent.map((point) => [`${point.re} ${point.im}`, point])).values()] },
        mark: { type: "point", shape: "cross", filled: true, size: 70, color: "#d55e00", opacity: 1 },
      },
    ],
    config: { font: `${FONT}, Helvetica, Arial, sans-serif`, axis: { titleFontWeight: "normal" } },
  };
}
