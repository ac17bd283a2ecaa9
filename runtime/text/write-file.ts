import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname } from "node:path";
import { fail } from "../input-error.js";
import { listed, messageOf } from "./phrases.js";
import { encodingOf } from "./read-text.js";

/** Finds out before a long run that its output could not be written. Makes the folder if need be. */
export function requireWritable(path: string, option: string, extensions?: readonly string[]): void {
  const place = { file: `${option} ${path}` };
  if (extensions && !extensions.includes(extname(path).toLowerCase()))
    fail(place, `unknown format; end the name with ${listed(extensions)}`);
  if (existsSync(path) && statSync(path).isDirectory()) fail(place, "this is a folder; name a file");
  try {
    mkdirSync(dirname(path), { recursive: true });
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    fail(place, `cannot write there (${messageOf(error)}); choose another folder`);
  }
}

/** Whatever happens, the file holds either its old contents or all of the new. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  const temporary = `${path}.partial`;
  try {
    rmSync(temporary, { force: true });
    const descriptor = openSync(temporary, "wx");
    try {
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw new Error(`cannot write ${path} (${messageOf(error)}); it is as it was`, { cause: error });
  }
}

/** Writes text with the encoding, byte-order mark and line ends that the file has now. */
export function writeTextLike(path: string, text: string): void {
  const old = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const encoding = encodingOf(old);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(old);
  const dressed =
    (before.startsWith("\uFEFF") ? "\uFEFF" : "") +
    (before.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
  const bytes = Buffer.from(dressed, encoding === "utf-8" ? "utf8" : "utf16le");
  writeAtomically(path, encoding === "utf-16be" ? bytes.swap16() : bytes);
}
