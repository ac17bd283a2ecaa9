import { useEffect, useRef, useState } from "react";
import type { Position, View } from "../../server/protocol.js";
import { freePosition, type Positions, tidyPositions } from "./geometry.js";

export interface Placement {
  readonly positions: Positions;
  /** Changes whenever the blocks are laid out afresh. */
  readonly layoutKey: string;
  /** False while an edit has yet to be drawn. */
  readonly isSettled: boolean;
  /** Shows blocks somewhere until the file says so too. */
  hold(moved: Positions): void;
  forget(): void;
}

/** A block stands where the file says, or else where it was first drawn, so that no edit moves another block. */
export function usePositions(view: View | undefined, isSettled: boolean): Placement {
  const [held, setHeld] = useState<Positions>({});
  const [generation, setGeneration] = useState(0);
  const drawn = useRef(new Map<string, Record<string, Position>>());
  useEffect(() => void (isSettled && setHeld({})), [isSettled]);

  const layoutKey = `${generation} ${view?.level.join(".")}`;
  const remembered: Record<string, Position> = drawn.current.get(layoutKey) ?? Object.create(null);
  drawn.current.set(layoutKey, remembered);
  const nodes = view?.nodes ?? [];
  const known = (): Positions =>
    Object.fromEntries(
      nodes.flatMap(({ name, position = remembered[name] }) => (position ? [[name, position]] : [])),
    );
  const missing = nodes.filter(({ name, position }) => !position && !remembered[name]);
  if (view && missing.length > nodes.length / 2 && !nodes.some(({ position }) => position))
    Object.assign(remembered, tidyPositions(view));
  else
    for (const { name } of missing) {
      const feeder = view?.wires.find(({ to }) => to.node === name)?.from.node ?? "";
      remembered[name] = freePosition(
        view as View,
        known(),
        Object.hasOwn(known(), feeder) ? known()[feeder] : undefined,
      );
    }
  return {
    positions: { ...known(), ...held },
    layoutKey,
    isSettled,
    hold: (moved) => setHeld((before) => ({ ...before, ...moved })),
    forget: () => setGeneration(generation + 1),
  };
}
