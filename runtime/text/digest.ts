import { createHash } from "node:crypto";
import { LIMITS } from "../limits.js";
import { toJsonText } from "./infinity.js";
import { fileStamp, readBytes } from "./read-text.js";

export function digestOf(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex").slice(0, 16);
}

export function hashOf(value: unknown): string {
  return digestOf(toJsonText(value));
}

const known = new Map<string, string>();

export function fileDigest(path: string): string {
  const stamp = fileStamp(path);
  const digest = known.get(stamp) ?? digestOf(readBytes(path, undefined, LIMITS.dataBytes));
  known.set(stamp, digest);
  return digest;
}
