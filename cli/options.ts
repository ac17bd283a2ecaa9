import { type Command, InvalidArgumentError } from "commander";
import { parseNumber } from "../runtime/text/infinity.js";
import { type Json, jsonOf, parseJsonTree } from "../runtime/text/json-tree.js";

export interface PluginFlags {
  readonly plugin?: string[];
  readonly json?: boolean;
}

/** The flags that mean the same on every command that takes a graph. */
export interface GraphFlags extends PluginFlags {
  readonly variant?: string[];
  readonly set?: Record<string, Json>;
  readonly seed?: number;
}

export function withPluginFlags(command: Command): Command {
  return command
    .option("--plugin <file>", "load block types from a .js or .ts file (repeatable)", repeated)
    .option("--json", "print JSON on stdout");
}

export function withGraphFlags(command: Command): Command {
  return withPluginFlags(
    command
      .argument("<graph>", "a graph file, or the name of a shipped graph")
      .option("--variant <a,b>", "apply named patches, left to right", names)
      .option(
        "--set <name=value>",
        "set a variable, or a path such as channel.fading (repeatable)",
        assignments(readValue),
      )
      .option("--seed <n>", "the seed of all random numbers (default: 1)", wholeNumber(0)),
  );
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function names(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(",").map((name) => name.trim())];
}

export function assignments<T>(
  read: (text: string) => T,
): (text: string, earlier?: Record<string, T>) => Record<string, T> {
  return (text, earlier = {}) => {
    const [, name, value] = /^([^=]+)=(.*\S.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError("Write it as name=value.");
    return { ...earlier, [name.trim()]: read(value.trim()) };
  };
}

/** Takes 1000000 and 1e6 alike. */
export function wholeNumber(minimum: number, orInfinite = false): (text: string) => number {
  return (text) => {
    const value = parseNumber(text) ?? Number.NaN;
    if (value >= minimum && (Number.isSafeInteger(value) || (orInfinite && value === Infinity))) return value;
    throw new InvalidArgumentError(`Use a whole number from ${minimum} up${orInfinite ? ", or inf" : ""}.`);
  };
}

/** A number, JSON, a list such as 1,3,5 or [a^2,a^5], or else text. */
export function readValue(text: string): Json {
  if (/^(\{|\[\s*["[]|"|(true|false|null)$)/.test(text)) return jsonOf(parseJsonTree(text, "--set"));
  if (text.startsWith("=") || !/^\[|,/.test(text)) return parseNumber(text) ?? text;
  return text
    .replace(/^\[|\]$/g, "")
    .split(",")
    .map((item) => parseNumber(item) ?? item.trim());
}
