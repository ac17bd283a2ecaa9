// Module hooks that let a plugin lie anywhere: "linkflow" is the running copy, and TypeScript loses its types.
import { readFile } from "node:fs/promises";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";

let libraryUrl: string;

export const initialize: InitializeHook<string> = (url) => {
  libraryUrl = url;
};

export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier === "linkflow" ? libraryUrl : specifier, context);

export const load: LoadHook = async (url, context, next) => {
  if (!/^file:.*\.m?ts$/.test(url)) return next(url, context);
  const { transform } = await import("sucrase");
  const source = await readFile(new URL(url), "utf8");
  const { code } = transform(source, { transforms: ["typescript"], disableESTransforms: true });
  return { format: "module", source: code, shortCircuit: true };
};
