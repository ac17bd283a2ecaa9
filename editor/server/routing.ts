import type { Position, RouteRequest } from "./protocol.js";

/** The room that wires leave round a block, and between each other. */
const [MARGIN, GAP] = [12, 6];

/** The corners of each wire, at right angles and round every block, by libavoid. */
export async function routeWires({ boxes, wires }: RouteRequest): Promise<{ routes: Position[][] }> {
  const { AvoidLib } = await import("libavoid-js");
  if (!AvoidLib.avoidLib) await AvoidLib.load();
  const { Router, RouterFlag, RoutingParameter, RoutingOption, ConnDirFlag } = AvoidLib.getInstance();
  const router = new Router(RouterFlag.OrthogonalRouting);
  try {
    router.setRoutingParameter(RoutingParameter.shapeBufferDistance, MARGIN);
    router.setRoutingParameter(RoutingParameter.idealNudgingDistance, GAP);
    router.setRoutingParameter(RoutingParameter.segmentPenalty, 30);
    router.setRoutingOption(RoutingOption.nudgeSharedPathsWithCommonEndPoint, false);
    const shapes = boxes.map((box) => router.addShape(box));
    const pins = new Map<string, number>();
    const endAt = (
      box: number,
      x: number,
      isOutput: boolean,
    ): { shape: (typeof shapes)[number]; pin: number } => {
      const key = `${box} ${x} ${isOutput}`;
      if (!pins.has(key)) {
        const directions = isOutput ? ConnDirFlag.ConnDirDown : ConnDirFlag.ConnDirUp;
        const classId = pins.set(key, pins.size + 1).size;
        shapes[box]
          .addPin({ classId, x: x / boxes[box].width, y: Number(isOutput), directions })
          .setExclusive(false);
      }
      return { shape: shapes[box], pin: pins.get(key) as number };
    };
    const connectors = wires.map(({ from, fromX, to, toX }) =>
      router.addConnector(endAt(from, fromX, true), endAt(to, toX, false)),
    );
    router.processTransaction();
    return { routes: connectors.map((connector) => connector.displayRoute().map(({ x, y }) => [x, y])) };
  } finally {
    router.delete();
  }
}
