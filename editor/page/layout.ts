import dagre from "@dagrejs/dagre";
import type { View, ViewNode } from "../server/protocol.js";

export interface Spot {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Spot {
  readonly width: number;
  readonly height: number;
  /** Ports from left to right, in the order of their wires, so that these do not cross. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** Unwired ports that are shown only while the block is picked. */
  readonly spare: Pick<ViewNode, "inputs" | "outputs">;
}

export interface Layout {
  readonly boxes: readonly Box[];
  /** For each wire: where its label is, and the spots that lead it round the blocks. */
  readonly routes: readonly { readonly label: Spot; readonly via: readonly Spot[] }[];
}

const PORT_ROW = 12;
/** A side with more ports than this shows only its main one and those in use. */
const MOST_PORTS_SHOWN = 3;

/** A lone `in` or `out` needs no name. */
export const isLabelled = (ports: readonly string[]): boolean =>
  ports.some((port) => !["in", "out", ""].includes(port));

function sizeOf({ name, type, repetition, inputs, outputs }: ViewNode): { width: number; height: number } {
  const portsWidth = (ports: readonly string[]): number =>
    ports.reduce((width, port) => width + 6.2 * port.length + 14, 0);
  return {
    width: Math.max(
      8.6 * name.length + 6.6 * (type + (repetition?.text ?? "")).length + 34,
      portsWidth(inputs),
      portsWidth(outputs),
    ),
    height: 28 + PORT_ROW * [inputs, outputs].filter(isLabelled).length,
  };
}

/** Top to bottom, in the order of the view's nodes and wires. */
export function layoutOf({ nodes: whole, wires }: View): Layout {
  const shown = (name: string, ports: readonly string[], end: "from" | "to"): string[] =>
    ports.filter(
      (port, i) =>
        ports.length <= MOST_PORTS_SHOWN ||
        /^(in|out)\d*$/.test(port) ||
        (i === 0 && !ports.includes("in")) ||
        wires.some((wire) => wire[end].node === name && wire[end].port === port),
    );
  const nodes = whole.map((node) => ({
    ...node,
    inputs: shown(node.name, node.inputs, "to"),
    outputs: shown(node.name, node.outputs, "from"),
  }));
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ nodesep: 28, edgesep: 14, ranksep: 26 });
  for (const node of nodes) graph.setNode(`#${node.name}`, sizeOf(node));
  for (const [i, { from, to, label }] of wires.entries()) {
    graph.setEdge(
      `#${from.node}`,
      `#${to.node}`,
      { width: 6.4 * label.length + 8, height: 14, labelpos: "c" },
      `${i}`,
    );
  }
  dagre.layout(graph);
  const routes = wires.map(({ from, to }, i) => {
    const { x = 0, y = 0, points = [] } = graph.edge(`#${from.node}`, `#${to.node}`, `${i}`);
    return { label: { x, y }, via: points.slice(1, -1) };
  });
  const boxes = nodes.map(({ name, inputs, outputs }, i) => {
    const { x = 0, y = 0, width, height } = graph.node(`#${name}`);
    const inOrder = (ports: readonly string[], end: "from" | "to"): string[] => {
      const heading = (port: string): number => {
        const route = routes[wires.findIndex((wire) => wire[end].node === name && wire[end].port === port)];
        return route?.via.at(end === "from" ? 0 : -1)?.x ?? Number.MAX_SAFE_INTEGER;
      };
      return ports.toSorted((a, b) => heading(a) - heading(b));
    };
    return {
      x: x - width / 2,
      y: y - height / 2,
      width,
      height,
      inputs: inOrder(inputs, "to"),
      outputs: inOrder(outputs, "from"),
      spare: {
        inputs: whole[i].inputs.filter((port) => !inputs.includes(port)),
        outputs: whole[i].outputs.filter((port) => !outputs.includes(port)),
      },
    };
  });
  return { boxes, routes };
}
