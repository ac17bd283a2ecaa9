import { readFileSync, statSync } from "node:fs";
import { fail, type Place } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { messageOf } from "./phrases.js";

/** Reads a user's file. `from` is the place that named it. */
export function readBytes(path: string, from?: Place, limit: number = LIMITS.fileBytes): Buffer {
  let problem: string;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) problem = "it is a folder; name a file in it";
    else if (stats.size > limit)
      problem = `it is larger than the limit of ${limit / 2 ** 20} MiB; use a smaller file`;
    else return readFileSync(path);
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    problem = isMissing ? "there is no such file; check the path" : messageOf(error);
  }
  return fail(from, `cannot read ${path}: ${problem}`);
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, and gives LF line ends. */
export function readText(path: string, from?: Place, limit?: number): string {
  const bytes = readBytes(path, from, limit);
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split("\uFFFD")[0].split("\n").length;
    return fail(
      { file: path, line },
      `this line is not ${encoding.toUpperCase()} text; save the file as UTF-8`,
    );
  }
}

export function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
