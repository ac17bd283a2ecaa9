import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname } from "node:path";
import { fail } from "../input-error.js";
import { listed, messageOf } from "./phrases.js";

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
    const descriptor = openSync(temporary, "w");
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
