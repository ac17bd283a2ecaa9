import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { isatty } from "node:tty";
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

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252, and gives LF line ends. */
export function readText(path: string, from?: Place, limit?: number): string {
  return decoded(readBytes(path, from, limit), path).replace(/\r\n?/g, "\n");
}

/** All of the standard input, read as a file's text is. */
export function readStandardInput(): string {
  if (isatty(0)) fail({ file: "stdin" }, "nothing is piped in; name a file, or pipe a graph into the command");
  const bytes = readFileSync(0);
  if (bytes.length > LIMITS.fileBytes)
    fail(
      { file: "stdin" },
      `it is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB; use a smaller graph`,
    );
  return decoded(bytes, "stdin").replace(/\r\n?/g, "\n");
}

function decoded(bytes: Buffer, file: string): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
    // A file that also holds good UTF-8 is damaged, not in a code page.
    const isCodePage = encoding === "utf-8" && !/[^\0-\x7F\uFFFD]/.test(lenient) && !bytes.includes(0);
    // Node 20's own decoder takes Windows-1252 for Latin-1, which has no dashes or quotation marks.
    if (isCodePage) return createRequire(import.meta.url)("iconv-lite").decode(bytes, "windows-1252");
    const line = lenient.split("\uFFFD")[0].split("\n").length;
    return fail({ file, line }, `this line is not ${encoding.toUpperCase()} text; save the file as UTF-8`);
  }
}

/** Changes whenever the file is written or replaced. */
export function fileStamp(path: string): string {
  const { ino, size, mtimeMs, ctimeMs } = statSync(path, { throwIfNoEntry: false }) ?? {};
  return JSON.stringify([path, ino, size, mtimeMs, ctimeMs]);
}

export function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return "utf-8";
}
