import {
  Controls,
  type NodeChangeset,
  ReactFlow,
  SelectionMode,
  useReactFlow,
  useViewportStore,
} from "@xyflow/react";
import { type ReactElement, useEffect, useRef, useState } from "react";
import type { FrameView, Position, RouteRequest, Setup, View, ViewWire } from "../../server/protocol.js";
import { useAnswer } from "../server.js";
import { type Badge, Block, type BlockNode } from "./block.js";
import { boxOf, endName, type Positions, wireId } from "./geometry.js";
import type { Placement } from "./use-positions.js";
import { elbow, Wire, type WireEdge } from "./wire.js";

/** Some blocks, one wire, or one resource. */
export interface Picked {
  readonly kind: "blocks" | "resources" | "wire";
  readonly names: readonly string[];
}

export const DRAGGED_TYPE = "application/x-linkflow-type";

const NODE_TYPES = { block: Block };
const EDGE_TYPES = { wire: Wire };

interface CanvasProps {
  readonly view: View;
  readonly placement: Placement;
  readonly colours: Setup["colours"];
  readonly picked?: Picked;
  readonly frame?: FrameView;
  badgeOf(id: string): Badge | undefined;
  onPick(change: (picked?: Picked) => Picked | undefined): void;
  onOpen(part: string): void;
  onWire(from: string, to: string): void;
  onMove(moved: Positions, byKeyboard: boolean): void;
  onDrop(type: string, at: Position): void;
}

/** Shows the whole graph when it is laid out, or the window changes. Edits leave the view alone, unless they add a block out of sight. */
function useFit(nodes: readonly BlockNode[], { layoutKey, isSettled }: Placement): void {
  const { setViewport, getViewport } = useReactFlow();
  const [width, height] = [useViewportStore((state) => state.width), useViewportStore((state) => state.height)];
  const fitted = useRef("");
  const seen = useRef(new Set<string>());
  useEffect(() => {
    if (!width || !isSettled) return;
    const shown = getViewport();
    const isHidden = ({ position: { x, y }, data: { box } }: BlockNode): boolean =>
      Math.min(shown.x + shown.zoom * x, shown.y + shown.zoom * y) < -20 ||
      shown.x + shown.zoom * (x + box.width) > width + 20 ||
      shown.y + shown.zoom * (y + box.height) > height + 20;
    const hasHidden = nodes.some((node) => !seen.current.has(node.id) && isHidden(node));
    seen.current = new Set(nodes.map(({ id }) => id));
    if (fitted.current === `${layoutKey} ${width}` && !hasHidden) return;
    fitted.current = `${layoutKey} ${width}`;
    if (nodes.length === 0) return void setViewport({ zoom: 1, x: 40, y: 30 });
    const [xs, ys] = [
      nodes.flatMap(({ position: { x }, width = 0 }) => [x - 30, x + width + 50]),
      nodes.flatMap(({ position: { y }, height = 0 }) => [y - 14, y + height + 14]),
    ];
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const zoom = Math.max(0.1, Math.min(1.15, width / (right - left), height / (bottom - top)));
    void setViewport({ zoom, x: (width - zoom * (left + right)) / 2, y: (height - zoom * (top + bottom)) / 2 });
  });
}

export function Canvas({
  view,
  placement,
  colours,
  picked,
  frame,
  badgeOf,
  ...handlers
}: CanvasProps): ReactElement {
  const [{ onPick, onOpen, onWire, onMove, onDrop }, { positions }] = [handlers, placement];
  const { screenToFlowPosition } = useReactFlow();
  const [isDragging, setDragging] = useState(false);
  const indexOf = (name: string): number => view.nodes.findIndex((node) => node.name === name);
  const wires = view.wires.filter(({ from, to }) => indexOf(from.node) >= 0 && indexOf(to.node) >= 0);
  const centres = view.nodes.map((node) => positions[node.name][0] + boxOf(node, wires).width / 2);

  const nodes = view.nodes.map((block): BlockNode => {
    const [[x, y], box] = [positions[block.name], boxOf(block, wires, (name) => centres[indexOf(name)])];
    const { width, height } = box;
    const labels = wires
      .filter(({ from }) => from.node === block.name)
      .map(
        ({ from, label, source = "" }) =>
          [
            from.port,
            { text: label, wrong: frame && Object.hasOwn(frame.wrong, source) ? frame.wrong[source] : 0 },
          ] as const,
      );
    return {
      id: block.name,
      type: "block",
      position: { x, y },
      width,
      height,
      measured: { width, height },
      selected: picked?.kind === "blocks" && picked.names.includes(block.name),
      ariaLabel: `${block.name}, ${block.type}`,
      data: { block, box, colours, labels: new Map(labels), badge: badgeOf(block.id) },
    };
  });
  useFit(nodes, placement);

  const pinOf = ({ node, port }: ViewWire["from"], side: "inputs" | "outputs"): number =>
    nodes[indexOf(node)].data.box[side].find(({ name }) => name === port)?.x ?? 0;
  const request: RouteRequest = {
    boxes: nodes.map(({ position, data: { box } }) => ({ ...position, width: box.width, height: box.height })),
    wires: wires.map(({ from, to }) => ({
      from: indexOf(from.node),
      fromX: pinOf(from, "outputs"),
      to: indexOf(to.node),
      toX: pinOf(to, "inputs"),
    })),
  };
  const routing = useAnswer<{ routes: Position[][] }>("route", isDragging ? undefined : request);
  const edges = wires.map((wire, i): WireEdge => {
    const { from, fromX, to, toX } = request.wires[i];
    const [source, target] = [request.boxes[from], request.boxes[to]];
    const ends: [Position, Position] = [
      [source.x + fromX, source.y + source.height],
      [target.x + toX, target.y],
    ];
    const isAt = ([x, y]: Position, end: Position): boolean => Math.hypot(x - end[0], y - end[1]) < 1;
    const route = routing.latest?.routes.find(
      (each) => isAt(each[0], ends[0]) && isAt(each[each.length - 1], ends[1]),
    );
    return {
      id: wireId(wire),
      type: "wire",
      source: wire.from.node,
      sourceHandle: wire.from.port || ".",
      target: wire.to.node,
      targetHandle: wire.to.port || ".",
      data: {
        wire,
        route: route ?? elbow(...ends),
        colour: wire.problems.length > 0 ? "#c1121f" : wire.kind ? colours[wire.kind] : "#999",
        isPicked: picked?.kind === "wire" && picked.names[0] === wireId(wire),
      },
    };
  });

  const change = (changeset: NodeChangeset<BlockNode>): void => {
    const changes = nodes.flatMap(({ id }) => changeset.getForNode(id));
    const selections = changes.filter((each) => each.type === "select");
    if (selections.length > 0)
      onPick((before) => {
        const kept = (before?.kind === "blocks" ? before.names : []).filter(
          (name) => !selections.some(({ id }) => id === name),
        );
        const names = [...kept, ...selections.flatMap(({ id, selected }) => (selected ? id : []))];
        return names.length > 0 ? { kind: "blocks", names } : before?.kind === "blocks" ? undefined : before;
      });
    const moves = changes.filter((each) => each.type === "position");
    if (moves.length === 0) return;
    const moved = Object.fromEntries(
      moves.flatMap(({ id, position }) =>
        position ? [[id, [Math.round(position.x), Math.round(position.y)] as const]] : [],
      ),
    );
    placement.hold(moved);
    setDragging(moves[0].dragging === true);
    if (!moves[0].dragging) onMove(moved, !isDragging);
  };
  return (
    <ReactFlow
      aria-busy={routing.isWaiting}
      nodes={nodes}
      edges={edges}
      nodeTypes={NODE_TYPES}
      edgeTypes={EDGE_TYPES}
      deleteKeyCode={null}
      edgesFocusable={false}
      zoomOnDoubleClick={false}
      autoPanOnConnect={false}
      selectionMode={SelectionMode.Partial}
      minZoom={0.1}
      nodeDragThreshold={3}
      connectionRadius={14}
      onNodesChange={change}
      onNodeClick={({ ctrlKey, metaKey, shiftKey }, { id }) =>
        ctrlKey || metaKey || shiftKey || onPick(() => ({ kind: "blocks", names: [id] }))
      }
      onNodeDoubleClick={(_, { id, data }) =>
        data.block.role === "part" && onOpen(data.block.repetition?.names[0] ?? id)
      }
      onEdgeClick={(_, { id }) => onPick(() => ({ kind: "wire", names: [id] }))}
      onPaneClick={() => onPick(() => undefined)}
      onConnect={({ source, sourceHandle, target, targetHandle }) =>
        onWire(endName(source, sourceHandle), endName(target, targetHandle))
      }
      onDragOver={(event) => event.dataTransfer.types.includes(DRAGGED_TYPE) && event.preventDefault()}
      onDrop={(event) => {
        const { x, y } = screenToFlowPosition({ x: event.clientX, y: event.clientY });
        event.preventDefault();
        onDrop(event.dataTransfer.getData(DRAGGED_TYPE), [x - 60, y - 14]);
      }}
    >
      <Controls showInteractive={false} position="bottom-right" />
      {nodes.length === 0 && (
        <p className="hint">Drag blocks here from the palette. Drag from an output to an input to wire them.</p>
      )}
    </ReactFlow>
  );
}
