import dagre from "@dagrejs/dagre";
import type { Position, View, ViewNode, ViewPort, ViewWire } from "../../server/protocol.js";

export interface PlacedPort extends ViewPort {
  /** From the block's left edge. */
  readonly x: number;
  /** A port that nothing needs is a small dot at the right, named only when it matters. */
  readonly isSpare: boolean;
}

export interface Box {
  readonly width: number;
  readonly height: number;
  readonly lines: readonly string[];
  readonly inputs: readonly PlacedPort[];
  readonly outputs: readonly PlacedPort[];
}

export type Positions = Readonly<Record<string, Position>>;

const [LINE, PORT_ROW, SPARE_WIDTH, LONGEST_LINE] = [13, 12, 12, 40];
const [GAP_ACROSS, GAP_DOWN] = [44, 38];

export const endName = (node: string, port?: string | null): string =>
  port && port !== "." ? `${node}.${port}` : node;

/** An input takes one wire, so it names that wire. */
export const wireId = ({ to }: ViewWire): string => endName(to.node, to.port);

/** A lone `in` or `out` needs no name. */
export const isLabelled = (ports: readonly PlacedPort[]): boolean =>
  ports.some(({ name, isSpare }) => !isSpare && !["in", "out", ""].includes(name));

function linesOf({ settings, place, role, isRadio }: ViewNode): string[] {
  const lines: string[] = [];
  for (const text of role === "bypassed" ? ["bypassed"] : settings) {
    const isRoom = lines.length > 0 && `${lines.at(-1)}, ${text}`.length <= LONGEST_LINE;
    lines.push(
      isRoom
        ? `${lines.pop()}, ${text}`
        : text.length > LONGEST_LINE
          ? `${text.slice(0, LONGEST_LINE - 1)}…`
          : text,
    );
  }
  return place && isRadio ? [...lines, place] : lines;
}

/** Wired ports stand in the order of the blocks at their far ends, so that their wires do not cross. */
export function boxOf(
  node: ViewNode,
  wires: readonly ViewWire[],
  centreOf: (name: string) => number = () => 0,
): Box {
  const sideOf = (ports: readonly ViewPort[], end: "from" | "to") => {
    const all = ports.map((port) => {
      const wire = wires.find((each) => each[end].node === node.name && each[end].port === port.name);
      const isSpare = !wire && (port.isOptional || (ports.length > 4 && port !== ports[0] && end === "from"));
      const room = Math.max(
        5.8 * port.name.length + 12,
        wire && end === "from" ? 5.4 * wire.label.length + 14 : 0,
      );
      return {
        ...port,
        isSpare,
        room,
        heading: wire ? centreOf(wire[end === "from" ? "to" : "from"].node) : 1e9,
      };
    });
    const [main, spare] = [
      all.filter(({ isSpare }) => !isSpare).sort((a, b) => a.heading - b.heading),
      all.filter(({ isSpare }) => isSpare),
    ];
    const [used, spared] = [main.reduce((total, { room }) => total + room, 0), SPARE_WIDTH * spare.length];
    const placed = (width: number): PlacedPort[] => {
      let left = Math.min((width - used) / 2, width - used - spared - 4);
      return [
        ...main.map((port) => {
          left += port.room;
          return { ...port, x: Math.round(left - port.room / 2) };
        }),
        ...spare.map((port, i) => ({ ...port, x: width - spared + SPARE_WIDTH * i + 2 })),
      ];
    };
    return { needed: used + spared + 8, placed };
  };
  const [top, bottom, lines] = [sideOf(node.inputs, "to"), sideOf(node.outputs, "from"), linesOf(node)];
  const title =
    8.4 * node.name.length +
    6.2 * (node.type + (node.repetition?.text ?? "")).length +
    (node.isChanged ? 40 : 24);
  const width =
    2 *
    Math.ceil(Math.max(title, top.needed, bottom.needed, ...lines.map(({ length }) => 6 * length + 14)) / 2);
  const [inputs, outputs] = [top.placed(width), bottom.placed(width)];
  return {
    width,
    height: 26 + LINE * lines.length + PORT_ROW * [inputs, outputs].filter(isLabelled).length,
    lines,
    inputs,
    outputs,
  };
}

/** From top to bottom. */
export function tidyPositions({ nodes, wires }: View): Positions {
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ nodesep: GAP_ACROSS, edgesep: 10, ranksep: GAP_DOWN });
  for (const node of nodes) graph.setNode(`#${node.name}`, { ...boxOf(node, wires) });
  for (const { from, to } of wires)
    if (from.node !== to.node) graph.setEdge(`#${from.node}`, `#${to.node}`, {});
  dagre.layout(graph);
  return Object.fromEntries(
    nodes.map(({ name }) => {
      const { x = 0, y = 0, width, height } = graph.node(`#${name}`);
      return [name, [Math.round(x - width / 2), Math.round(y - height / 2)]];
    }),
  );
}

/** The first place from `near` on, down a column and then in the next, where a new block covers no other. */
export function freePosition({ nodes, wires }: View, positions: Positions, near: Position = [0, 0]): Position {
  const boxes = nodes.flatMap((node) =>
    Object.hasOwn(positions, node.name) ? { at: positions[node.name], ...boxOf(node, wires) } : [],
  );
  for (let step = 0; ; step++) {
    const [x, y] = [near[0] + 250 * Math.floor(step / 28), near[1] + 20 * (step % 28)];
    const covers = ({ at: [left, top], width, height }: (typeof boxes)[number]): boolean =>
      x < left + width + GAP_ACROSS && left < x + 200 && y < top + height + GAP_DOWN + 12 && top < y + 90;
    if (!boxes.some(covers)) return [x, y];
  }
}
