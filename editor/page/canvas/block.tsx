import {
  Handle,
  type Node,
  type NodeProps,
  Position,
  useConnection,
  useUpdateNodeInternals,
} from "@xyflow/react";
import { type CSSProperties, type ReactElement, useEffect } from "react";
import type { Setup, ViewNode } from "../../server/protocol.js";
import { type Box, endName, isLabelled, type PlacedPort } from "./geometry.js";

/** What `why` or `ablate` says of a block. */
export interface Badge {
  readonly texts: readonly string[];
  readonly colour: string;
}

export type BlockNode = Node<{
  block: ViewNode;
  box: Box;
  colours: Setup["colours"];
  /** For each wired output: its shape, and its wrong symbols in the frame being looked at. */
  labels: ReadonlyMap<string, { text: string; wrong: number }>;
  badge?: Badge;
}>;

export const kindsFit = (a: PlacedPort["kinds"], b: PlacedPort["kinds"]): boolean =>
  a.length === 0 || b.length === 0 || a.some((kind) => b.includes(kind));

/** A port that takes several kinds shows up to three of their colours. */
function paintOf({ kinds }: PlacedPort, colours: Setup["colours"]): string {
  const shown = kinds.length === 0 || kinds.length > 3 ? ["white"] : kinds.map((kind) => colours[kind]);
  return `conic-gradient(${shown.map((colour, i) => `${colour} ${i / shown.length}turn ${(i + 1) / shown.length}turn`)})`;
}

export function Block({
  id,
  selected,
  data: { block, box, colours, labels, badge },
}: NodeProps<BlockNode>): ReactElement {
  const update = useUpdateNodeInternals();
  const handles = [...box.inputs, ...box.outputs].map(({ name, x }) => `${name} ${x}`).join();
  useEffect(() => void (handles && update(id)), [handles, id, update]);
  const { fromNode, fromHandle } = useConnection<BlockNode>();
  const held = fromNode?.data.box[fromHandle?.type === "source" ? "outputs" : "inputs"].find(
    ({ name }) => (name || ".") === fromHandle?.id,
  );

  const side = (ports: readonly PlacedPort[], type: "target" | "source"): ReactElement[] =>
    ports.map((port) => {
      const fit = held && fromHandle?.type !== type && fromNode?.id !== id && kindsFit(held.kinds, port.kinds);
      const classes = ["terminal", type, port.isSpare && "spare", held && (fit ? "fits" : "unfit")];
      const label = type === "source" ? labels.get(port.name) : undefined;
      return (
        <div key={port.name} className={classes.filter(Boolean).join(" ")} style={{ left: port.x }}>
          <Handle
            id={port.name || "."}
            type={type}
            position={type === "target" ? Position.Top : Position.Bottom}
            data-end={endName(block.name, port.name)}
            title={`${port.name}: ${port.kinds.join(" or ") || "anything"}. ${port.description}`}
            style={{ background: paintOf(port, colours) }}
          />
          {(port.isSpare || isLabelled(ports)) && <span>{port.name}</span>}
          {label && (
            <small style={{ color: colours[port.kinds[0]] }}>
              {label.wrong > 0 ? <em>{label.wrong} wrong</em> : label.text}
            </small>
          )}
        </div>
      );
    });
  const classes = [
    "block",
    block.role,
    block.isRadio && "radio",
    selected && "picked",
    block.problems.length > 0 && "faulty",
  ];
  const style: CSSProperties = { paddingTop: isLabelled(box.inputs) ? 13 : 3, background: badge?.colour };
  return (
    <div
      className={classes.filter(Boolean).join(" ")}
      style={style}
      data-block={block.name}
      title={[block.summary, block.place, ...block.problems].filter(Boolean).join("\n")}
    >
      <div className="name">
        <b>{block.name}</b>{" "}
        <i>
          {block.type}
          {block.repetition?.text}
        </i>
        {block.isChanged && <abbr title="Something inside is changed"> ✎</abbr>}
      </div>
      {box.lines.map((line) => (
        <div className="setting" key={line}>
          {line}
        </div>
      ))}
      {side(box.inputs, "target")}
      {side(box.outputs, "source")}
      {block.problems.length > 0 && <mark>!</mark>}
      {badge && <output className="badge">{badge.texts.join("\n")}</output>}
    </div>
  );
}
