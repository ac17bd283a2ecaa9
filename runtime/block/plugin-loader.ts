import { register } from "node:module";
import { fileURLToPath } from "node:url";
import type { ContainerModule } from "inversify";
import { lazy } from "../../math/lazy.js";
import { fail } from "../input-error.js";
import { LIBRARY_URL, packageUrl } from "../package.js";
import { messageOf } from "../text/phrases.js";
import { readBytes } from "../text/read-text.js";
import { pluginsIn } from "./catalog.js";

const registerHooks = lazy(() =>
  register(packageUrl("dist/runtime/block/plugin-hooks.js"), { data: LIBRARY_URL }),
);

/** Loads a JavaScript or TypeScript module's block and resource types. This is the only way that code is loaded. */
export async function importPlugin(url: string): Promise<ContainerModule[]> {
  const file = fileURLToPath(url);
  readBytes(file, { file: "--plugin" });
  if (url !== LIBRARY_URL) registerHooks();
  const exports = await import(url).catch((error) =>
    fail({ file }, `the plugin did not load: ${messageOf(error)}`),
  );
  const plugins = pluginsIn(exports);
  if (plugins.length === 0)
    fail({ file }, "the plugin exports no block; write export const myBlock = defineBlock({ ... })");
  return plugins;
}
