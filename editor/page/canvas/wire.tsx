import { BaseEdge, type Edge, type EdgeProps } from "@xyflow/react";
import type { ReactElement } from "react";
import type { Position, ViewWire } from "../../server/protocol.js";
import { wireId } from "./geometry.js";

export type WireEdge = Edge<{ wire: ViewWire; route: readonly Position[]; colour: string; isPicked: boolean }>;

const [RADIUS, ARROW, DOT] = [5, 7, 4];

/** Rounded corners tell a wire that turns from two that cross. */
function pathThrough(corners: readonly Position[]): string {
  const towards = ([x, y]: Position, [toX, toY]: Position): string => {
    const share = Math.min(0.5, RADIUS / (Math.hypot(toX - x, toY - y) || 1));
    return `${x + share * (toX - x)},${y + share * (toY - y)}`;
  };
  const turns = corners
    .slice(1, -1)
    .map((corner, i) => `L${towards(corner, corners[i])}Q${corner} ${towards(corner, corners[i + 2])}`);
  return `M${corners[0]}${turns.join("")}L${corners.at(-1)}`;
}

/** For a wire whose block is being dragged, until its route is known. */
export function elbow([x, y]: Position, [toX, toY]: Position): Position[] {
  return [
    [x, y],
    [x, (y + toY) / 2],
    [toX, (y + toY) / 2],
    [toX, toY],
  ];
}

export function Wire({ data }: EdgeProps<WireEdge>): ReactElement {
  const { wire, route, colour, isPicked } = data as NonNullable<WireEdge["data"]>;
  const [x, y] = route[route.length - 1];
  return (
    <g data-wire={wireId(wire)} data-route={JSON.stringify(route)} opacity={wire.isIdle ? 0.5 : 1}>
      <title>{[wire.label, ...wire.problems].join("\n")}</title>
      <BaseEdge
        path={pathThrough([...route.slice(0, -1), [x, y - DOT - 2]])}
        interactionWidth={10}
        style={{
          stroke: colour,
          strokeWidth: isPicked || wire.problems.length > 0 ? 3.2 : 1.5,
          strokeDasharray: wire.isIdle ? "3 4" : undefined,
        }}
      />
      <path className="arrow" d={`M${x},${y - DOT + 1}l-4,${-ARROW}h8z`} fill={colour} />
    </g>
  );
}
