/** JSON has no infinity, so files write "inf". */
export type JsonNumber = number | "inf" | "-inf";

/** `inf`, `Inf` and `Infinity` are one; any other text is left as it is. */
export function readInfinity<T>(value: T): T | number {
  const match = typeof value === "string" && /^([+-]?)inf(inity)?$/i.exec(value.trim());
  if (!match) return value;
  return match[1] === "-" ? -Infinity : Infinity;
}

export function writeInfinity<T>(value: T): T | "inf" | "-inf" {
  if (value === Infinity) return "inf";
  return value === -Infinity ? "-inf" : value;
}

export function toJsonText(value: unknown, indent?: number): string {
  if (typeof value !== "object") return JSON.stringify(writeInfinity(value));
  return JSON.stringify(value, (_key, member) => writeInfinity(member), indent);
}

/** A decimal or hexadecimal number, or an infinity; undefined for anything else, the empty text included. */
export function parseNumber(text: string): number | undefined {
  const value = readInfinity(text);
  if (typeof value === "number") return value;
  return /^([+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : undefined;
}
