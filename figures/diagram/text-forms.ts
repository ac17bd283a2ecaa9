import { type Diagram, type DiagramNode, KIND_COLOURS } from "./diagram.js";

// Nodes are numbered, so users' names appear only inside escaped labels.

interface Dialect {
  node(key: string, node: DiagramNode): string;
  frame(key: string, node: DiagramNode): [opening: string, closing: string];
}

function nodeLines(nodes: readonly DiagramNode[], dialect: Dialect, parent?: string): string[] {
  const lines = nodes.flatMap((node, i) => {
    if (node.parent !== parent) return [];
    if (node.form !== "open") return [dialect.node(`n${i}`, node)];
    const [opening, closing] = dialect.frame(`n${i}`, node);
    return [opening, ...nodeLines(nodes, dialect, node.id), closing];
  });
  return lines.map((line) => `  ${line}`);
}

const keyOf = ({ nodes }: Diagram, id: string): string => `n${nodes.findIndex((node) => node.id === id)}`;

export function toDot(diagram: Diagram): string {
  const text = (value: string): string =>
    `"${value
      .replace(/["\\]/g, "\\$&")
      .replaceAll("&", "&amp;")
      .replace(/\r?\n|\r/g, "\\n")}"`;
  const nodes = nodeLines(diagram.nodes, {
    node: (key, { name, type, form, details = [] }) =>
      `${key} [label=${text([name, type, ...details].join("\n"))}${form === "part" ? ", peripheries=2" : ""}];`,
    frame: (key, { name, type }) => [`subgraph cluster_${key} { label=${text(`${name} (${type})`)};`, "}"],
  });
  const edges = diagram.edges.map(
    ({ from, to, label, kind }) =>
      `  ${keyOf(diagram, from)} -> ${keyOf(diagram, to)} [label=${text(label)}, color="${KIND_COLOURS[kind]}"];`,
  );
  return [
    "digraph {",
    `  label=${text(diagram.title)}; labelloc=t; rankdir=LR; node [shape=box];`,
    ...nodes,
    ...edges,
    "}",
  ].join("\n");
}

export function toMermaid(diagram: Diagram): string {
  const entity = (character: string): string => (character === "\n" ? "<br>" : `#${character.codePointAt(0)};`);
  const text = (value: string): string => `"${value.replace(/[^\p{L}\p{N} (),.×→-]/gu, entity)}"`;
  const nodes = nodeLines(diagram.nodes, {
    node: (key, { name, type, form, details = [] }) =>
      form === "part"
        ? `${key}[[${text([name, type, ...details].join("\n"))}]]`
        : `${key}[${text([name, type, ...details].join("\n"))}]`,
    frame: (key, { name, type }) => [`subgraph ${key}[${text(`${name} (${type})`)}]`, "end"],
  });
  const edges = diagram.edges.map(
    ({ from, to, label }) => `  ${keyOf(diagram, from)} -->|${text(label)}| ${keyOf(diagram, to)}`,
  );
  return ["flowchart LR", ...nodes, ...edges].join("\n");
}
