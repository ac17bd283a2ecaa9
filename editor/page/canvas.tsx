import {
  BaseEdge,
  Controls,
  type Edge,
  EdgeLabelRenderer,
  type EdgeProps,
  Handle,
  type Node,
  type NodeProps,
  Position,
  ReactFlow,
  useReactFlow,
  useUpdateNodeInternals,
} from "@xyflow/react";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import type { FrameView, Setup, View, ViewNode, ViewWire } from "../server/protocol.js";
import { type Box, isLabelled, type Layout, layoutOf, type Spot } from "./layout.js";

export type Picked = { readonly kind: "blocks" | "resources" | "wire"; readonly name: string };

const endName = (node: string, port?: string | null): string =>
  port && port !== "." ? `${node}.${port}` : node;

/** An input takes one wire, so it names that wire. */
export const wireId = ({ to }: ViewWire): string => endName(to.node, to.port);

type BlockNode = Node<{ block: ViewNode; spare: Box["spare"]; isPicked: boolean }>;
type WireEdge = Edge<{
  wire: ViewWire;
  route: Layout["routes"][number];
  colour: string;
  wrong: number;
  isPicked: boolean;
  pick(): void;
}>;

function Block({ id, data: { block, spare, isPicked } }: NodeProps<BlockNode>): ReactElement {
  const update = useUpdateNodeInternals();
  const handles = [block.inputs, block.outputs, spare.inputs, spare.outputs, isPicked].join(";");
  useEffect(() => void (handles && update(id)), [handles, id, update]);
  const side = (ports: readonly string[], type: "target" | "source", isSpare = false): ReactElement => (
    <div className={`ports ${type}${isSpare ? " spare" : ""}`}>
      {ports.map((port) => (
        <span key={port}>
          {isLabelled(ports) && port}
          <Handle
            id={port || "."}
            type={type}
            position={type === "target" ? Position.Top : Position.Bottom}
            data-end={endName(block.name, port)}
          />
        </span>
      ))}
    </div>
  );
  const classes = ["block", block.role, isPicked && "picked", block.problems.length > 0 && "faulty"];
  return (
    <div
      className={classes.filter(Boolean).join(" ")}
      data-block={block.name}
      title={[block.summary, ...block.problems].join("\n")}
    >
      {side(block.inputs, "target")}
      <div className="name">
        <b>{block.name}</b>{" "}
        <i>
          {block.type}
          {block.repetition?.text}
        </i>
      </div>
      {side(block.outputs, "source")}
      {isPicked && spare.inputs.length > 0 && side(spare.inputs, "target", true)}
      {isPicked && spare.outputs.length > 0 && side(spare.outputs, "source", true)}
      {block.problems.length > 0 && <mark>{isPicked ? block.problems[0] : "!"}</mark>}
    </div>
  );
}

/** Leaves and meets each spot vertically. */
function curveThrough([start, ...rest]: readonly Spot[]): string {
  const bends = rest.map(({ x, y }, i) => {
    const from = rest[i - 1] ?? start;
    return `C${from.x},${(from.y + y) / 2} ${x},${(from.y + y) / 2} ${x},${y}`;
  });
  return `M${start.x},${start.y}${bends.join("")}`;
}

function Wire({ sourceX, sourceY, targetX, targetY, data }: EdgeProps<WireEdge>): ReactElement {
  const { wire, route, colour, wrong, isPicked, pick } = data as NonNullable<WireEdge["data"]>;
  const path = curveThrough([{ x: sourceX, y: sourceY }, ...route.via, { x: targetX, y: targetY }]);
  const style = {
    stroke: colour,
    strokeWidth: isPicked ? 3.5 : 1.6,
    strokeDasharray: wire.isIdle ? "3 4" : undefined,
    opacity: wire.isIdle ? 0.45 : 1,
  };
  const classes = ["wire-label nodrag nopan", wire.isIdle && "idle", wire.problems.length > 0 && "faulty"];
  return (
    <>
      <BaseEdge path={path} style={style} />
      <EdgeLabelRenderer>
        <button
          type="button"
          className={classes.filter(Boolean).join(" ")}
          data-wire={wireId(wire)}
          title={wire.problems.join("\n")}
          onClick={pick}
          style={{
            color: colour,
            transform: `translate(-50%, -50%) translate(${route.label.x}px, ${route.label.y}px)`,
          }}
        >
          {wire.problems[0] ?? wire.label}
          {wrong > 0 && <em> {wrong} wrong</em>}
        </button>
      </EdgeLabelRenderer>
    </>
  );
}

/** Keeps the whole graph in sight as it or the window changes. */
function Fit({ layout }: { layout: Layout }): null {
  const { setViewport } = useReactFlow();
  const [{ width, height }, setSize] = useState({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setSize(contentRect));
    observer.observe(document.querySelector(".react-flow") as Element);
    return () => observer.disconnect();
  }, []);
  const spots = [
    ...layout.boxes.flatMap((box) => [box, { x: box.x + box.width, y: box.y + box.height }]),
    ...layout.routes.map(({ label }) => ({ ...label, x: label.x + 40 })),
  ];
  const [right, bottom] = [Math.max(1, ...spots.map(({ x }) => x)), Math.max(1, ...spots.map(({ y }) => y))];
  useEffect(() => {
    const zoom = Math.max(0.1, Math.min(1.2, (width - 40) / right, (height - 30) / bottom));
    void setViewport({ zoom, x: (width - zoom * right) / 2, y: (height - zoom * bottom) / 2 });
  }, [right, bottom, width, height, setViewport]);
  return null;
}

const NODE_TYPES = { block: Block };
const EDGE_TYPES = { wire: Wire };

interface CanvasProps {
  readonly view: View;
  readonly colours: Setup["colours"];
  readonly picked?: Picked;
  readonly frame?: FrameView;
  onPick(picked?: Picked): void;
  onOpen(part: string): void;
  onWire(from: string, to: string): void;
}

export function Canvas({ view, colours, picked, frame, onPick, onOpen, onWire }: CanvasProps): ReactElement {
  const layout = useMemo(() => layoutOf(view), [view]);
  const nodes = view.nodes.map((block, i): BlockNode => {
    const { x, y, width, height, inputs, outputs, spare } = layout.boxes[i];
    const isPicked = picked?.kind === "blocks" && picked.name === block.name;
    return {
      id: block.name,
      type: "block",
      position: { x, y },
      width,
      height,
      measured: { width, height },
      zIndex: isPicked ? 10 : 0,
      data: { block: { ...block, inputs, outputs }, spare, isPicked },
    };
  });
  const edges = view.wires.map((wire, i): WireEdge => {
    const { from, to, kind, source = "", problems } = wire;
    const data = {
      wire,
      route: layout.routes[i],
      colour: problems.length > 0 ? "#c1121f" : kind ? colours[kind] : "#999",
      wrong: frame && Object.hasOwn(frame.wrong, source) ? frame.wrong[source] : 0,
      isPicked: picked?.kind === "wire" && picked.name === wireId(wire),
      pick: () => onPick({ kind: "wire", name: wireId(wire) }),
    };
    return {
      id: wireId(wire),
      type: "wire",
      source: from.node,
      sourceHandle: from.port || ".",
      target: to.node,
      targetHandle: to.port || ".",
      data,
    };
  });
  return (
    <ReactFlow
      nodes={nodes}
      edges={edges}
      nodeTypes={NODE_TYPES}
      edgeTypes={EDGE_TYPES}
      nodesDraggable={false}
      deleteKeyCode={null}
      zoomOnDoubleClick={false}
      minZoom={0.1}
      onNodeClick={(_, { id }) => onPick({ kind: "blocks", name: id })}
      onNodeDoubleClick={(_, { id, data }) =>
        data.block.role === "part" && onOpen(data.block.repetition?.names[0] ?? id)
      }
      onEdgeClick={(_, { data }) => data?.pick()}
      onPaneClick={() => onPick(undefined)}
      onConnect={({ source, sourceHandle, target, targetHandle }) =>
        onWire(endName(source, sourceHandle), endName(target, targetHandle))
      }
    >
      <Fit layout={layout} />
      <Controls showInteractive={false} position="top-right" />
      {nodes.length === 0 && (
        <p className="hint">Add blocks from the palette. Drag from an output to an input to wire them.</p>
      )}
    </ReactFlow>
  );
}
