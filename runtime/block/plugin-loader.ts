import { readFileSync, realpathSync, statSync } from "node:fs";
import Module, { createRequire, register } from "node:module";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { lazy } from "../../math/lazy.js";
import { fail } from "../input-error.js";
import { LIBRARY_URL, packagePath, packageUrl } from "../package.js";
import { fileDigest, hashOf } from "../text/digest.js";
import { messageOf } from "../text/phrases.js";
import { readBytes } from "../text/read-text.js";
import { type Plugin, pluginsIn } from "./catalog.js";

const load = createRequire(import.meta.url);

const registerHooks = lazy(async () => {
  register(packageUrl("dist/runtime/block/plugin-hooks.js"), { data: LIBRARY_URL });
  // The hooks do not see require().
  const [library, original] = [await import(LIBRARY_URL), Module.prototype.require];
  Module.prototype.require = function (this: Module, id: string) {
    return id === "linkflow" ? library : original.call(this, id);
  };
});

/** Node never loads a module again, so its digest stays that of the text that was loaded. */
const imported = new Map<string, Promise<Plugin>>();

/** Loads a JavaScript or TypeScript module's block and resource types. This is the only way that code is loaded. */
export async function importPlugin(url: string): Promise<Plugin> {
  if (url === LIBRARY_URL) return { modules: pluginsIn(await import(url)) };
  const file = fileURLToPath(url);
  readBytes(file, { file: "--plugin" });
  const plugin = imported.get(url) ?? loadPlugin(file);
  imported.set(url, plugin);
  return plugin;
}

async function loadPlugin(file: string): Promise<Plugin> {
  await registerHooks();
  const url = pathToFileURL(realpathSync(file)).href;
  const exports = await import(url).catch((error) =>
    fail({ file }, `the plugin did not load: ${reasonOf(error)}`),
  );
  // CommonJS exports, and an object of types, arrive as the default.
  const isBundle = exports.default && Object.getPrototypeOf(exports.default) === Object.prototype;
  const modules = pluginsIn({ ...exports, ...(isBundle && exports.default) });
  if (modules.length === 0)
    fail({ file }, "the plugin exports no block or service; write export const myBlock = defineBlock({ ... })");
  const urls: string[] = (await import(`linkflow-imports:${url}`)).default;
  const digest = hashOf(
    filesBehind(urls.map((each) => fileURLToPath(each)))
      .map(fileDigest)
      .sort(),
  );
  return { modules, origin: { path: file, digest } };
}

/** The modules, all that they require, and the files beside them that a module which reads files names. */
function filesBehind(modules: readonly string[]): string[] {
  const files = new Set(modules);
  for (const file of files) for (const { filename } of load.cache[file]?.children ?? []) files.add(filename);
  const own = [...files].filter((file) => !file.startsWith(packagePath("dist")));
  const tables = own.flatMap((file) => {
    const source = file.includes("node_modules") ? "" : readFileSync(file, "utf8");
    const texts = /\breadFile/.test(source) ? source.matchAll(/["'`]([^"'`\n\0]{1,200}\.\w+)["'`]/g) : [];
    return Array.from(texts, ([, text]) => resolve(dirname(file), text));
  });
  return [...new Set([...own, ...tables.filter(isFile)])];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The error's message, with the first place in its stack that is the user's. */
function reasonOf(error: unknown): string {
  const places = String((error as Error)?.stack).matchAll(/(?:file:\/\/)?(\/[^\s():]+):(\d+)/g);
  const own = [...places].find(([, path]) => !path.startsWith(packagePath("dist")) && isFile(decodeURI(path)));
  return `${messageOf(error)}${own ? ` (${basename(own[1])}:${own[2]})` : ""}`;
}
