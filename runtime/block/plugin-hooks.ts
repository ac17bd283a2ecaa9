// Module hooks that let a plugin lie anywhere: "linkflow" is the running copy, TypeScript loses its types, and
// a file that imports or exports is an ES module, whatever the package.json above it says.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";

let libraryUrl: string;
const importsOf = new Map<string, Set<string>>();

/** Importing this and a module's URL gives the URLs of the module and of all that it has imported. */
const IMPORTS_QUERY = "linkflow-imports:";

export const initialize: InitializeHook<string> = (url) => {
  libraryUrl = url;
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier === "linkflow") return next(libraryUrl, context);
  if (specifier.startsWith(IMPORTS_QUERY)) {
    const urls = new Set([specifier.slice(IMPORTS_QUERY.length)]);
    for (const url of urls) for (const other of importsOf.get(url) ?? []) urls.add(other);
    const source = `export default ${JSON.stringify([...urls])}`;
    return { url: `data:text/javascript,${encodeURIComponent(source)}`, shortCircuit: true };
  }
  const { parentURL = "" } = context;
  const resolved = await next(withExtension(specifier, parentURL), context);
  if (resolved.url.startsWith("file:"))
    importsOf.set(parentURL, (importsOf.get(parentURL) ?? new Set()).add(resolved.url));
  return resolved;
};

/** TypeScript writes "./other.js", or "./other", for other.ts. */
function withExtension(specifier: string, parentUrl: string): string {
  if (!specifier.startsWith(".") || !parentUrl.startsWith("file:")) return specifier;
  const candidates = [
    specifier,
    specifier.replace(/\.([cm]?)js$/, ".$1ts"),
    `${specifier}.ts`,
    `${specifier}.js`,
  ];
  return candidates.find((candidate) => existsSync(new URL(candidate, parentUrl))) ?? specifier;
}

export const load: LoadHook = async (url, context, next) => {
  const [, kind, language] = /^file:.*\.([cm]?)([jt])s$/.exec(url) ?? [];
  const isOthers = url.includes("/node_modules/") || url.startsWith(new URL(".", libraryUrl).href);
  if (!language || (language === "j" && (isOthers || kind === "c"))) return next(url, context);
  const source = await readFile(new URL(url), "utf8");
  const isModule = language === "t" || kind === "m" || /^\s*(import|export)\b[^(.]/m.test(source);
  if (!isModule) return next(url, context);
  const { transform } = await import("sucrase");
  try {
    // Parsing JavaScript too gives its syntax errors a file and a line, which Node's lack.
    const { code } = transform(source, {
      transforms: language === "t" ? ["typescript"] : [],
      disableESTransforms: true,
    });
    return { format: "module", source: language === "t" ? code : source, shortCircuit: true };
  } catch (error) {
    throw new SyntaxError(`${fileURLToPath(url)}: ${(error as Error).message}`);
  }
};
