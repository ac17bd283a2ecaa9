import { expect, test } from "vitest";
import { loadCatalog } from "../../analysis/load-graph.js";
import { boxOf, tidyPositions } from "../../editor/page/canvas/geometry.js";
import { paletteOf } from "../../editor/server/palette.js";
import { routeWires } from "../../editor/server/routing.js";
import { viewOf } from "../../editor/server/view.js";
import { draw, loadGraph } from "../../index.js";
import { shippedNames } from "../../runtime/graph/sources.js";

const viewAt = async (name, level = []) =>
  viewOf(await loadGraph(name), { text: "{}", variants: [], set: {}, level });

test("every built-in type has a family in the palette", async () => {
  expect(paletteOf(await loadCatalog()).filter(({ family }) => family === "Plugins")).toEqual([]);
});

test.each([...shippedNames().map((name) => [name, []]), ["nc-rscc-mimo", ["first"]]])(
  "in %s %j no wire passes behind a block, or along another's",
  async (name, level) => {
    const view = await viewAt(name, level);
    const positions = tidyPositions(view);
    const centreOf = (own) =>
      positions[own][0] +
      boxOf(
        view.nodes.find((node) => node.name === own),
        view.wires,
      ).width /
        2;
    const boxes = view.nodes.map((node) => ({
      x: positions[node.name][0],
      y: positions[node.name][1],
      ...boxOf(node, view.wires, centreOf),
    }));
    const endOf = ({ node, port }, side) => {
      const index = view.nodes.findIndex((each) => each.name === node);
      return [index, boxes[index][side].find((each) => each.name === port).x];
    };
    const wires = view.wires
      .map((wire) => [...endOf(wire.from, "outputs"), ...endOf(wire.to, "inputs")])
      .map(([from, fromX, to, toX]) => ({ from, fromX, to, toX }));
    const { routes } = await routeWires({
      boxes: boxes.map(({ x, y, width, height }) => ({ x, y, width, height })),
      wires,
    });
    const segments = routes.flatMap((route, i) =>
      route.slice(1).map(([x, y], at) => {
        const [left, right, top, bottom] = [
          [x, route[at][0]],
          [y, route[at][1]],
        ].flatMap((ends) => ends.sort((a, b) => a - b));
        return { left, right, top, bottom, source: JSON.stringify(view.wires[i].from) };
      }),
    );
    const isBehind = ({ left, right, top, bottom }) =>
      boxes.some(
        ({ x, y, width, height }) =>
          right > x && left < x + width && bottom > y + 0.1 && top < y + height - 0.1,
      );
    const runsAlong = (a) =>
      segments.some((b) => {
        const [across, down] = [
          Math.min(a.right, b.right) - Math.max(a.left, b.left),
          Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top),
        ];
        return a.source !== b.source && Math.min(across, down) > -1 && Math.max(across, down) > 2;
      });
    expect([segments.length > 0, segments.filter(isBehind), segments.filter(runsAlong)]).toEqual([
      true,
      [],
      [],
    ]);
  },
);

test.each([
  ["dgc-gsm", "Source>Relay Source>Destination Relay>Destination"],
  ["apcc", "Source>Relay Source>Destination Relay>Destination"],
  ["two-way-relay", "A>Relay B>Relay Relay>A Relay>B"],
  ["nc-rscc-mimo", "S1>S2 S2>S1 S1>Destination S1>Destination S2>Destination S2>Destination"],
])("%s has the links of its system model", async (name, links) => {
  expect((await viewAt(name)).sound.network.links.map(({ from, to }) => `${from}>${to}`).sort()).toEqual(
    links.split(" ").sort(),
  );
});

test("draw shows the radio links inside parts, and each system's own code and modem", async () => {
  const drawn = async (name, options) => draw(await loadGraph(name), { format: "dot", ...options });
  expect(await drawn("nc-rscc-mimo")).toMatch(/relayed\\nhop.*S2 → Destination/);
  expect(await drawn("nc-rscc-mimo", { network: true })).toContain("second.direct\\n10 dB");
  expect([await drawn("dgc-gsm"), await drawn("drscc-ld")]).toEqual([
    expect.stringContaining("Goppa(16,8,5)"),
    expect.stringContaining("labeling diversity"),
  ]);
});
