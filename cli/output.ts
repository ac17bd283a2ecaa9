import { once } from "node:events";
import { toJsonText } from "../runtime/text/infinity.js";

/** Writes a line to stdout, and waits if its reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, "drain");
}

export function printJson(value: unknown): Promise<void> {
  return print(toJsonText(value, 2));
}
