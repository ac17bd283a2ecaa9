import { SettingError } from "../../math/setting-error.js";
import { listed } from "../text/phrases.js";
import type { BlockDefinition, GraphTotals } from "./definition.js";
import { findPort, groupByPort, ungroup } from "./port.js";
import type { Values } from "./settings.js";
import { type Kind, Shape, WordShape } from "./shapes.js";

export interface Mismatch {
  readonly input: string;
  readonly takes: string;
  readonly gets: Shape;
  readonly mend: string;
}

const KIND_NAMES: Record<Kind, string> = {
  bits: "bits",
  symbols: "symbols",
  signal: "a signal",
  received: "a received signal",
  metrics: "label metrics",
  llrs: "LLRs",
  flag: "a flag",
  errors: "error counts",
  number: "a number",
  statistic: "a counter's terms",
  fade: "a fade",
};

const CONVERTERS: Partial<Record<`${Kind} to ${Kind}`, string>> = {
  "bits to symbols": "bits-to-symbols",
  "symbols to bits": "symbols-to-bits",
  "bits to signal": "a mapper",
  "symbols to signal": "a mapper",
  "signal to received": "a channel",
  "received to bits": "a detector",
  "received to symbols": "a detector",
  "number to flag": 'a formula such as "in > 0"',
  "received to number": "a meter, such as an snr-meter,",
  "fade to number": "a gain-meter",
  "received to fade": "a fade-of",
  "errors to flag": "an error-meter",
  "errors to number": "an error-meter",
  "signal to bits": "a channel and a detector",
  "signal to symbols": "a channel and a detector",
};

/** A block's output shapes, and the inputs that do not fit it. There are no outputs if a kind is wrong. */
export function inferShapes(
  definition: BlockDefinition,
  settings: Values,
  inputs: ReadonlyMap<string, Shape>,
  totals: GraphTotals = {},
): { outputs?: Map<string, Shape>; mismatches: Mismatch[] } {
  const wrongKinds = [...inputs].flatMap(([input, gets]) => {
    const port = findPort(definition.inputs, input)?.port;
    if (!port || port.accepts(gets.kind)) return [];
    const takes = listed(port.kinds.map((kind) => KIND_NAMES[kind]));
    return [{ input, takes, gets, mend: kindMend(gets.kind, port.kinds[0]) }];
  });
  if (wrongKinds.length > 0) return { mismatches: wrongKinds };

  const [firstInput] = inputs.values();
  const declared =
    definition.shapes?.(settings, groupByPort(definition.inputs, inputs) as never, totals) ??
    Object.fromEntries(Object.keys(definition.outputs).map((name) => [name, firstInput]));
  const mismatches = [...ungroup<Shape>(definition.inputs, declared)].flatMap(([input, takes]) => {
    const gets = inputs.get(input);
    return gets && `${gets}` !== `${takes}`
      ? [{ input, takes: `${takes}`, gets, mend: shapeMend(gets, takes) }]
      : [];
  });
  for (const [name, port] of Object.entries(definition.outputs)) {
    if (port.multiplicity === "optional" && declared[name] === undefined) continue;
    if ([declared[name]].flat().every((shape) => shape instanceof Shape && port.accepts(shape.kind))) continue;
    throw new SettingError(
      "type",
      `its output "${name}" has no shape of kind ${listed(port.kinds)}; return one from "shapes"`,
    );
  }
  return { outputs: ungroup(definition.outputs, declared), mismatches };
}

function kindMend(gets: Kind, takes: Kind): string {
  if (takes === "metrics" || takes === "llrs") return `wire a detector's "${takes}" output instead`;
  if (gets === "metrics" || gets === "llrs")
    return `wire the detector's "out" instead, or use a decoder that takes ${gets}`;
  const converter = CONVERTERS[`${gets} to ${takes}`];
  return converter ? `put ${converter} between them` : "wire a port of that kind instead";
}

function shapeMend(gets: Shape, takes: Shape): string {
  if (gets.kind !== takes.kind) return kindMend(gets.kind, takes.kind);
  if (gets.kind === "fade") return 'give the fades the same "antennas", "senders" and "uses"';
  if (gets.kind === "llrs") return "wire the LLRs of the same word at both ends";
  if (!(gets instanceof WordShape && takes instanceof WordShape))
    return "use the same modem and antennas at both ends";
  if (gets.m !== takes.m) return `regroup them with symbols-to-bits and bits-to-symbols (m = ${takes.m})`;
  return 'make the lengths agree, best by deriving one from the other, as in "= code.k * code.m"';
}
