import type { Verdict } from "../../server/protocol.js";
import type { Badge } from "./block.js";

/** A block shows its own rows of a verdict. A closed part shows the weightiest row from its inside. */
export function badgeIn(verdict: Verdict | undefined, hue: number, id: string): Badge | undefined {
  const rows = verdict?.rows ?? [];
  const own = rows.filter(({ blocks }) => blocks.length === 1 && blocks[0] === id);
  const [inner] = rows
    .filter(({ blocks }) => blocks.length === 1 && blocks[0].startsWith(`${id}.`))
    .sort((a, b) => b.weight - a.weight);
  const shown =
    own.length > 0
      ? own
      : inner
        ? [{ ...inner, text: `${inner.blocks[0].slice(id.length + 1)} ${inner.text}` }]
        : [];
  if (shown.length === 0) return undefined;
  const weight = Math.max(...shown.map((row) => row.weight));
  return { texts: shown.map(({ text }) => text), colour: `hsl(${hue} 85% ${98 - 26 * weight}%)` };
}
