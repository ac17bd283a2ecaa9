import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const manifest = require.resolve("linkflow/package.json");

export const RELEASE: string = require(manifest).version;

/** A path in the installed package, whether this code runs from source or from dist/. */
export function packagePath(...segments: string[]): string {
  return join(dirname(manifest), ...segments);
}
