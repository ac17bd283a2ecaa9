import type { Kind } from "./shapes.js";

/**
 * A numbered port `in` is wired as `in1`, `in2`, ..., and its block sees a list. An input of which there may be
 * any number is like that, but may also be left unwired, or wired once by its bare name.
 */
export type Multiplicity = "one" | "optional" | "numbered" | "any";

export class Port<K extends Kind = Kind, M extends Multiplicity = Multiplicity> {
  constructor(
    readonly kinds: readonly K[],
    readonly multiplicity: M,
    readonly description: string,
    /** The input that this one should equal; a trace marks the differences. */
    readonly reference?: string,
  ) {}

  optional(): Port<K, "optional"> {
    return new Port(this.kinds, "optional", this.description, this.reference);
  }

  numbered(): Port<K, "numbered"> {
    return new Port(this.kinds, "numbered", this.description, this.reference);
  }

  anyNumber(): Port<K, "any"> {
    return new Port(this.kinds, "any", this.description, this.reference);
  }

  estimateOf(reference: string): Port<K, M> {
    return new Port(this.kinds, this.multiplicity, this.description, reference);
  }

  /** Bits are the symbols of GF(2), so a port for symbols takes them too. */
  accepts(kind: Kind): boolean {
    return this.kinds.some((own) => own === kind || (own === "symbols" && kind === "bits"));
  }
}

export type Ports = Readonly<Record<string, Port>>;

function portOf<K extends Kind>(...kinds: K[]): (description?: string) => Port<K, "one"> {
  return (description = "") => new Port(kinds, "one", description);
}

export const port = {
  bits: portOf("bits"),
  symbols: portOf("symbols"),
  /** Bits or symbols. */
  word: portOf("bits", "symbols"),
  signal: portOf("signal"),
  received: portOf("received"),
  metrics: portOf("metrics"),
  llrs: portOf("llrs"),
  flag: portOf("flag"),
  errors: portOf("errors"),
  number: portOf("number"),
  statistic: portOf("statistic"),
  fade: portOf("fade"),
  /** Any of the given kinds. */
  oneOf: <K extends Kind>(kinds: readonly K[], description?: string): Port<K, "one"> =>
    portOf(...kinds)(description),
};

export const isList = ({ multiplicity }: Port): boolean =>
  multiplicity === "numbered" || multiplicity === "any";

/** The declaration behind a name on a wire: `in2` is the second of the numbered port `in`. */
export function findPort(ports: Ports, name: string): { key: string; port: Port; index?: number } | undefined {
  if (Object.hasOwn(ports, name) && ports[name].multiplicity !== "numbered")
    return { key: name, port: ports[name], index: isList(ports[name]) ? 0 : undefined };
  const [, key, number] = /^(.*?)([1-9]\d{0,3})$/.exec(name) ?? [];
  if (!Object.hasOwn(ports, key) || !isList(ports[key])) return undefined;
  return { key, port: ports[key], index: Number(number) - 1 };
}

/** The names to offer for wiring. */
export function portNames(ports: Ports): string[] {
  return Object.entries(ports).flatMap(([name, { multiplicity }]) =>
    multiplicity === "numbered" ? [`${name}1`, `${name}2`] : [name],
  );
}

/** Things by wire name, arranged as a block sees them: `in1` and `in2` become the list `in`. */
export function groupByPort<T>(ports: Ports, byName: Iterable<[string, T]>): Record<string, T | T[]> {
  const grouped: Record<string, T | T[]> = {};
  for (const [name, thing] of byName) {
    const found = findPort(ports, name);
    if (found?.index !== undefined) {
      grouped[found.key] ??= [];
      (grouped[found.key] as T[])[found.index] = thing;
    } else if (found) grouped[name] = thing;
  }
  return grouped;
}

/** The inverse of `groupByPort`. */
export function ungroup<T>(ports: Ports, grouped: Readonly<Record<string, unknown>>): Map<string, T> {
  const entries = Object.entries(ports).flatMap(([key, port]): [string, T][] => {
    if (grouped[key] === undefined) return [];
    if (!isList(port)) return [[key, grouped[key] as T]];
    return (grouped[key] as T[]).map((thing, i) => [`${key}${i + 1}`, thing]);
  });
  return new Map(entries);
}
