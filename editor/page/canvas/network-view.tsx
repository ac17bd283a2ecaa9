import dagre from "@dagrejs/dagre";
import type { KeyboardEvent, ReactElement } from "react";
import type { SoundGraph } from "../../server/protocol.js";
import type { Badge } from "./block.js";

interface NetworkProps {
  readonly network: SoundGraph["network"];
  badgeOf(id: string): Badge | undefined;
  /** Gets a block's path. */
  onShow(id: string): void;
}

const LINE = 14;
const widthOf = (lines: readonly string[]): number => 6.9 * Math.max(...lines.map(({ length }) => length)) + 16;

function smoothPath([first, ...rest]: readonly { x: number; y: number }[]): string {
  const middle = (i: number): string =>
    i === rest.length - 2
      ? `${rest[i + 1].x},${rest[i + 1].y}`
      : `${(rest[i].x + rest[i + 1].x) / 2},${(rest[i].y + rest[i + 1].y) / 2}`;
  return `M${first.x},${first.y}${rest
    .slice(0, -1)
    .map(({ x, y }, i) => `Q${x},${y} ${middle(i)}`)
    .join("")}`;
}

/** The stations and the radio links between them. Each leads to its blocks. */
export function NetworkView({ network: { stations, links }, badgeOf, onShow }: NetworkProps): ReactElement {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ nodesep: 50, edgesep: 24, ranksep: 56, marginx: 30, marginy: 30 });
  for (const { name, settings } of stations)
    graph.setNode(`#${name}`, {
      width: Math.max(150, widthOf([name, ...settings])),
      height: 42 + LINE * settings.length,
    });
  const labels = links.map(({ name, settings }) =>
    [name, settings.slice(0, 2).join(", "), ...settings.slice(2), ...(badgeOf(name)?.texts ?? [])].filter(
      Boolean,
    ),
  );
  for (const [i, { from, to }] of links.entries())
    graph.setEdge(
      `#${from}`,
      `#${to}`,
      { width: widthOf(labels[i]), height: LINE * labels[i].length + 8, labelpos: "c" },
      `${i}`,
    );
  dagre.layout(graph);
  const { width = 1, height = 1 } = graph.graph();

  const leadsTo = (id: string, label: string) => ({
    role: "button",
    tabIndex: 0,
    "aria-label": label,
    onClick: () => onShow(id),
    onKeyDown: ({ key }: KeyboardEvent) => key === "Enter" && onShow(id),
  });
  const texts = (lines: readonly string[], x: number, top: number): ReactElement[] =>
    [...lines.entries()].map(([i, line]) => (
      <text key={i} x={x} y={top + LINE * i} textAnchor="middle">
        {line}
      </text>
    ));
  return (
    <svg
      className="network"
      viewBox={`0 0 ${width} ${height}`}
      style={{ maxWidth: 1.35 * width }}
      aria-label="Stations and radio links"
    >
      <marker
        id="tip"
        viewBox="0 0 8 8"
        refX={7}
        refY={4}
        markerWidth={12}
        markerHeight={12}
        markerUnits="userSpaceOnUse"
        orient="auto"
      >
        <path d="M0,0L8,4L0,8Z" fill="context-stroke" />
      </marker>
      {[...links.entries()].map(([i, { name, from, to, isIdeal }]) => {
        const {
          x = 0,
          y = 0,
          width: across = 0,
          height: down = 0,
          points = [],
        } = graph.edge(`#${from}`, `#${to}`, `${i}`);
        return (
          <g
            key={i}
            className={isIdeal ? "link ideal" : "link"}
            data-link={name}
            {...leadsTo(name, `${name}, from ${from} to ${to}`)}
          >
            <path d={smoothPath(points)} markerEnd="url(#tip)" />
            <rect
              x={x - across / 2}
              y={y - down / 2}
              width={across}
              height={down}
              rx={5}
              style={{ fill: badgeOf(name)?.colour }}
            />
            {texts(labels[i], x, y - down / 2 + LINE)}
          </g>
        );
      })}
      {stations.map(({ name, settings, blocks }) => {
        const { x = 0, y = 0, width: across, height: down } = graph.node(`#${name}`);
        return (
          <g key={name} className="station" {...leadsTo(blocks[0], name)}>
            <rect x={x - across / 2} y={y - down / 2} width={across} height={down} rx={18} />
            {texts([name], x, y - down / 2 + 24)}
            <g>{texts(settings, x, y - down / 2 + 42)}</g>
          </g>
        );
      })}
    </svg>
  );
}
