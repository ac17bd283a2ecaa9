import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";

const load = createRequire(import.meta.url);
const manifest = load.resolve("linkflow/package.json");

export const RELEASE: string = load(manifest).version;

/** A path in the installed package, whether this code runs from source or from dist/. */
export function packagePath(...segments: string[]): string {
  return join(dirname(manifest), ...segments);
}

export function packageUrl(path: string): string {
  return pathToFileURL(packagePath(path)).href;
}

/** The library as the command line and all workers load it. */
export const BUNDLE_URL: string = packageUrl("dist/bundle/index.js");

/** The copy of the library that this code belongs to, which is what a plugin must share. */
export const LIBRARY_URL: string = import.meta.url.startsWith(packageUrl("dist/bundle/"))
  ? BUNDLE_URL
  : packageUrl("dist/index.js");
