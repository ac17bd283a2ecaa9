import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { listed, messageOf } from "./phrases.js";
import { encodingOf } from "./read-text.js";

/** Finds out before a long run that its output could not be written. Makes the folder if need be. */
export function requireWritable(path: string, option: string, extensions?: readonly string[]): void {
  const place = { file: `${option} ${path}` };
  if (extensions && !extensions.includes(extname(path).toLowerCase()))
    fail(place, `unknown format; end the name with ${listed(extensions)}`);
  if (existsSync(path) && statSync(path).isDirectory()) fail(place, "this is a folder; name a file");
  try {
    const folder = dirname(linkTarget(path));
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    fail(place, `cannot write there (${messageOf(error)}); choose another folder`);
  }
}

/** Where writing to a path lands: through any symbolic links, even to a file that does not exist yet. */
export function linkTarget(path: string): string {
  let target = path;
  for (
    let links = 0;
    links < LIMITS.nesting && lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    links++
  )
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  return target;
}

/** Whatever happens, the file holds either its old contents or all of the new. It keeps its links and its mode. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device cannot be replaced.
  if (old && !old.isFile() && !old.isDirectory()) {
    writeFileSync(path, contents);
    return;
  }
  const target = linkTarget(path);
  const temporary = `${target}.partial`;
  try {
    rmSync(temporary, { force: true });
    const descriptor = openSync(temporary, "wx");
    try {
      if (old) fchmodSync(descriptor, old.mode);
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, target);
  } catch (error) {
    if (lstatSync(temporary, { throwIfNoEntry: false })?.isFile()) rmSync(temporary, { force: true });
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
