import { type Command, InvalidArgumentError, Option } from "commander";
import { parseNumber } from "../runtime/text/infinity.js";
import type { Json } from "../runtime/text/json-tree.js";
import { readValue } from "../runtime/text/read-value.js";

export interface PluginFlags {
  readonly plugin?: string[];
  readonly json?: boolean;
}

/** The flags that mean the same on every command that takes a graph. */
export interface GraphFlags extends PluginFlags {
  readonly strict?: boolean;
  readonly variant?: string[];
  readonly set?: Record<string, Json>;
  readonly seed?: number;
}

export function withPluginFlags(command: Command): Command {
  return command
    .option("--plugin <file>", "load block types from a .js or .ts file (repeatable)", repeated)
    .option("--json", "print JSON on stdout");
}

export function withStrictFlag(command: Command): Command {
  return command.option("--strict", "make warnings errors");
}

export function withGraphFlags(command: Command): Command {
  return withPluginFlags(
    withStrictFlag(command)
      .argument("<graph>", "a graph file, the name of a shipped graph, or - for stdin")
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

/** A number above 0, up to `maximum`; "5%" is 0.05. */
export function positiveNumber(maximum: number): (text: string) => number {
  return (text) => {
    const value = (parseNumber(text.replace(/%$/, "")) ?? Number.NaN) / (text.endsWith("%") ? 100 : 1);
    if (value > 0 && value <= maximum) return value;
    throw new InvalidArgumentError(`Use a number above 0${maximum < Infinity ? `, up to ${maximum}` : ""}.`);
  };
}

/** Two whole numbers either side of a separator: "10:20" or "3/8". */
export function pair(separator: string, example: string): (text: string) => [number, number] {
  return (text) => {
    const numbers = text.split(separator).map((part) => parseNumber(part) ?? Number.NaN);
    if (numbers.length === 2 && numbers.every((value) => Number.isSafeInteger(value) && value >= 0))
      return [numbers[0], numbers[1]];
    throw new InvalidArgumentError(`Write it like ${example}.`);
  };
}

export const metricOption = (): Option =>
  new Option("--metric <rate>", "the error rate to use (default: ber)").choices(["ber", "fer", "ser"]);

export const sizeOption = (): Option =>
  new Option("--size <size>", "of the plot; a column is 3.5 inches wide (default: wide)").choices([
    "wide",
    "column",
  ]);

export function withMeasureFlags(command: Command): Command {
  return command
    .addOption(metricOption())
    .option("--counter <name>", "the counter to show, and to stop on (default: total, or else the first)")
    .addOption(
      new Option("--scale <scale>", "of the y axis (default: log for rates, linear for means)").choices([
        "log",
        "linear",
      ]),
    );
}

/** The flags of the commands that simulate. */
export function withRunFlags(command: Command): Command {
  return withMeasureFlags(
    command
      .option(
        "--errors <n>",
        "stop a point at this many frame errors, or inf (default: 100)",
        wholeNumber(1, true),
      )
      .option(
        "--precision <fraction>",
        "or when its value is known to within this, such as 5%",
        positiveNumber(1),
      )
      .option("--max-frames <n>", "or at this many frames (default: 1e7)", wholeNumber(1))
      .option("--max-seconds <s>", "or after this long", positiveNumber(Infinity))
      .option(
        "--floor <ber>",
        "end a point whose rate is surely below this, and skip higher SNRs",
        positiveNumber(1),
      )
      .option("--rare", "reach rates such as 1e-9, by importance sampling or annealing")
      .option("--no-rare", "run plain frames, whatever the graph or study says")
      .option("--out <file>", "save results as they come; the same command resumes or extends them")
      .option("--plot <file>", "draw the curves to an .svg, .png or .pdf file")
      .addOption(sizeOption())
      .option("--theory", "draw theory with them")
      .option("--workers <n>", "threads; 0 runs in the main one (default: one for each core)", wholeNumber(0))
      .option("--batch-size <n>", "frames per emission; changes no count", wholeNumber(1))
      .option("--profile", "show each block's share of the time")
      .option("--queue <url>", "give the work to the workers of this Redis, as redis://host:6379")
      .option(
        "--queue-wait <s>",
        "how long to wait for Redis or a worker (default: 60)",
        positiveNumber(Infinity),
      )
      .option("--shard <i/n>", "run share i of n of each point's --max-frames, for merge", pair("/", "3/8")),
  );
}
