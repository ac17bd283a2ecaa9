import { firstValueFrom } from "rxjs";
import { openEditor } from "../../editor/server/open-editor.js";
import { interruptions } from "../interruptions.js";
import type { GraphFlags } from "../options.js";
import { print } from "../output.js";

export default async function edit(
  nameOrPath: string,
  { plugin, json, variant, ...options }: GraphFlags & { port?: number },
): Promise<void> {
  const { url, close } = await openEditor(nameOrPath, { ...options, plugins: plugin, variants: variant });
  const stopped = firstValueFrom(interruptions());
  await print(json ? JSON.stringify({ url }) : `Open ${url}\nCtrl-C stops the editor.`);
  await stopped;
  close();
}
