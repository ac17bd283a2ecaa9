import type { Selection } from "../graph/selection.js";
import { valueText } from "./phrases.js";

const quote = (word: string): string =>
  /^[\p{L}\p{N}_.,:=+/@-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** A command for a POSIX shell. A flag whose value is a list is repeated. */
export function commandLine(
  command: string,
  graph: string,
  { variants = [], set = {} }: Selection,
  flags: Record<string, unknown>,
): string {
  const all = {
    variant: variants.join(",") || undefined,
    set: Object.entries(set).map(([name, value]) => `${name}=${valueText(value)}`),
    ...flags,
  };
  const words = Object.entries(all).flatMap(([flag, values]) =>
    [values ?? []]
      .flat()
      .flatMap((value: unknown) => (value === true ? [`--${flag}`] : [`--${flag}`, String(value)])),
  );
  return ["linkflow", command, graph, ...words].map(quote).join(" ");
}
