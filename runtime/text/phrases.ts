import { distance } from "fastest-levenshtein";
import { toJsonText, writeInfinity } from "./infinity.js";

/** "1 antenna", "4 antennas" */
export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a, b or c" */
export function listed(items: Iterable<string>, conjunction = "or"): string {
  const all = [...items];
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} ${conjunction} ${all.at(-1)}`;
}

/** A value as it would be written in a graph, cut short if long. */
export function quoted(value: unknown): string {
  const isData = typeof value === "string" || Array.isArray(value) || isPlainObject(value);
  const text = isData ? toJsonText(value) : String(writeInfinity(value));
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** A value as it would be written after --set. */
export function valueText(value: unknown): string {
  const written = writeInfinity(value);
  return typeof written === "string" ? written : toJsonText(written);
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The known name that this one is likely a slip for. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const gap = (choice: string): number => distance(name.toLowerCase(), choice.toLowerCase());
  const [best] = [...known].sort((a, b) => gap(a) - gap(b));
  return best !== undefined && gap(best) <= Math.min(name.length - 1, Math.max(2, name.length / 3))
    ? best
    : undefined;
}

/** The mend for an unknown name: the nearest known one if it is near, or else the choices. */
export function suggest(name: string, known: Iterable<string>, otherwise = "there are none"): string {
  const choices = [...new Set(known)];
  if (choices.length === 0) return otherwise;
  const near = nearest(name, choices);
  if (near !== undefined) return `did you mean "${near}"?`;
  return `use ${listed(choices.length > 24 ? [...choices.slice(0, 24), "another"] : choices)}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
