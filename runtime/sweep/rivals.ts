import type { Graph } from "../graph/graph.js";
import type { Selection } from "../graph/selection.js";
import { readValue } from "../text/read-value.js";

const ASSIGNMENT = /^([^=]+)=(.*\S.*)$/s;

/** Puts back together a list such as positions=1,3,5, which a command line has cut at its commas. */
export function rivalNames({ document }: Graph, pieces: readonly string[] = []): string[] {
  const names: string[] = [];
  for (const piece of pieces) {
    const [start] = piece.split("+");
    const isOwn = start.includes("=") || document.variants.has(start) || document.variants.has(piece);
    const continues = !isOwn && /^[-\d[."']|^a\^|[\])}]$/.test(start) && names.at(-1)?.includes("=");
    names.push(continues ? `${names.pop()},${piece}` : piece);
  }
  return names;
}

/** What a name such as "naive+nr=2" chooses. A + that starts neither a variant nor a setting is part of a value. */
export function selectionNamed(
  { document }: Graph,
  name: string,
): Required<Pick<Selection, "variants" | "set">> {
  const terms: string[] = [];
  for (const term of document.variants.has(name) ? [name] : name.split("+")) {
    const continues = terms.at(-1)?.includes("=") && !term.includes("=") && !document.variants.has(term);
    terms.push(continues ? `${terms.pop()}+${term}` : term);
  }
  const isSetting = (term: string): boolean => !document.variants.has(term) && ASSIGNMENT.test(term);
  const settings = terms
    .filter(isSetting)
    .map((term) => (ASSIGNMENT.exec(term) as string[]).map((part) => part.trim()));
  return {
    variants: terms.filter((term) => !isSetting(term)),
    set: Object.fromEntries(settings.map(([, target, value]) => [target, readValue(value)])),
  };
}
