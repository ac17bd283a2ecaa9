import dagre from "@dagrejs/dagre";
import { fail } from "../../runtime/input-error.js";
import { type Diagram, type DiagramEdge, type DiagramNode, KIND_COLOURS } from "./diagram.js";

interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface Route extends Box {
  points: { x: number; y: number }[];
}

const MARGIN = { x: 16, y: 44 };
const CHARACTER_WIDTH = 0.62;
const PAGE_WIDTH = 1400;
const NODE_HEIGHT = 44;
const LINE_HEIGHT = 14;

/** What stands under a block's type. A wire between its own copies or rounds is written there too. */
const detailLines = ({ id, details = [] }: DiagramNode, edges: readonly DiagramEdge[]): string[] => [
  ...details,
  ...edges.filter(({ from, to }) => from === id && to === id).map(({ label }) => `↻ ${label.split("\n")[0]}`),
];

const isOpen = ({ form }: DiagramNode): boolean => form === "open";
const escaped = (text: string): string =>
  text
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\t\n\u0020-\uFFFD]/g, "\uFFFD");
const widthOf = (lines: readonly string[], size: number): number =>
  Math.max(...lines.map(({ length }) => length)) * size * CHARACTER_WIDTH;
const textAt = (x: number, y: number, text: string, attributes: string): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${attributes}>${escaped(text)}</text>`;

function laidOut({ nodes, edges }: Diagram, runsDown: boolean): InstanceType<typeof dagre.graphlib.Graph> {
  const layout = new dagre.graphlib.Graph({ compound: true, multigraph: true });
  layout.setGraph({
    rankdir: runsDown ? "TB" : "LR",
    nodesep: 26,
    ranksep: runsDown ? 44 : 24,
    marginx: MARGIN.x,
    marginy: MARGIN.y,
  });
  for (const node of nodes) {
    const { id, name, type, parent } = node;
    const details = detailLines(node, edges);
    const width = Math.max(widthOf([name], 14), widthOf([type, ...details], 11)) + 20;
    layout.setNode(`#${id}`, isOpen(node) ? {} : { width, height: NODE_HEIGHT + LINE_HEIGHT * details.length });
    if (parent) layout.setParent(`#${id}`, `#${parent}`);
  }
  for (const [i, { from, to, label }] of edges.entries()) {
    if (from === to) continue;
    const lines = label.split("\n");
    layout.setEdge(
      `#${from}`,
      `#${to}`,
      { width: widthOf(lines, 10), height: 12 * lines.length, labelpos: "c" },
      `${i}`,
    );
  }
  try {
    dagre.layout(layout);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    fail(
      undefined,
      `${nodes.length} blocks are too many to lay out; leave parts closed, or give --format dot and use Graphviz`,
    );
  }
  return layout;
}

/** A graph runs left to right if it then fits a page, and otherwise down it. */
export function toSvg(diagram: Diagram): string {
  const { title, nodes, edges } = diagram;
  const across = nodes.some(isOpen) ? undefined : laidOut(diagram, false);
  const layout = across && across.graph().width <= PAGE_WIDTH ? across : laidOut(diagram, true);
  const { width: needed = 0, height = 0 } = layout.graph();
  const width = Math.ceil(Math.max(needed, widthOf([title], 16) + 2 * MARGIN.x));
  const arrowheads = Object.entries(KIND_COLOURS).map(
    ([kind, colour]) =>
      `<marker id="${kind}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0,0L8,4L0,8Z" fill="${colour}"/></marker>`,
  );
  const boxes = (isFrame: boolean): string[] =>
    nodes
      .filter(({ form }) => (form === "open") === isFrame)
      .map((node) => nodeSvg(node, layout.node(`#${node.id}`) as Box, detailLines(node, edges)));
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="DejaVu Sans, Helvetica, Arial, sans-serif">`,
    `<defs>${arrowheads.join("")}</defs><rect width="100%" height="100%" fill="white"/>`,
    textAt(MARGIN.x, 24, title, 'font-size="15" font-weight="bold"'),
    ...boxes(true),
    ...edges.flatMap((edge, i) =>
      edge.from === edge.to ? [] : edgeSvg(edge, layout.edge(`#${edge.from}`, `#${edge.to}`, `${i}`) as Route),
    ),
    ...boxes(false),
    "</svg>",
  ].join("\n");
}

function nodeSvg(
  { name, type, form, isRadio }: DiagramNode,
  { x, y, width, height }: Box,
  details: readonly string[],
): string {
  const [left, top] = [x - width / 2, y - height / 2];
  const rectangle = (paint: string): string =>
    `<rect x="${left}" y="${top}" width="${width}" height="${height}" rx="6" ${paint}/>`;
  if (form === "open") {
    return (
      rectangle('fill="#0072b2" fill-opacity="0.04" stroke="#8aa" stroke-dasharray="4 3"') +
      textAt(left + 6, top + 13, name, 'font-size="11" fill="#456"')
    );
  }
  return [
    rectangle(
      `fill="${isRadio ? "#fdebdc" : form === "part" ? "#e6f0f7" : "white"}" stroke="#222" stroke-width="${form === "part" ? 2 : 1}"`,
    ),
    textAt(x, top + 20, name, 'font-size="13" font-weight="bold" text-anchor="middle"'),
    ...[type, ...details].map((line, i) =>
      textAt(x, top + 35 + LINE_HEIGHT * i, line, 'font-size="11" fill="#555" text-anchor="middle"'),
    ),
  ].join("");
}

function edgeSvg({ kind, label }: DiagramEdge, { points, x, y, width, height }: Route): string {
  const colour = KIND_COLOURS[kind];
  const path = points.map((point) => `${point.x.toFixed(1)},${point.y.toFixed(1)}`).join(" ");
  return [
    `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="1.3" stroke-linejoin="round" marker-end="url(#${kind})"/>`,
    `<rect x="${x - width / 2}" y="${y - height / 2}" width="${width}" height="${height}" fill="white" fill-opacity="0.9"/>`,
    ...label
      .split("\n")
      .map((line, i) =>
        textAt(x, y - height / 2 + 10 + 12 * i, line, `font-size="10" fill="${colour}" text-anchor="middle"`),
      ),
  ].join("");
}
