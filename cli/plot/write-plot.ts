import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { TopLevelSpec } from "vega-lite";
import { lazy } from "../../math/lazy.js";
import { requireWritable, writeAtomically } from "../../runtime/text/write-file.js";
import { chartOf, FONT } from "./chart.js";
import type { Figure } from "./figure.js";

export function requirePlotFile(path: string, option: string): void {
  requireWritable(path, option, [".svg", ".png"]);
}

/** Several figures get numbered files: curves-1.svg, curves-2.svg. */
export function numberedPath(path: string, index: number, count: number): string {
  return count === 1 ? path : path.replace(/(\.[^./\\]+)?$/, (extension) => `-${index + 1}${extension}`);
}

export async function writePlots(figures: readonly Figure[], path: string): Promise<void> {
  for (const [i, figure] of figures.entries())
    await writeChart(chartOf(figure), numberedPath(path, i, figures.length));
}

export async function writeChart(chart: TopLevelSpec, path: string): Promise<void> {
  await writeOutput(await svgOf(chart), path);
}

/** Writes text and says so. For a name that ends in .png the text is SVG, and is drawn at three times its size. */
export async function writeOutput(text: string, path: string): Promise<void> {
  writeAtomically(path, path.toLowerCase().endsWith(".png") ? await pngOf(text) : text);
  console.error(`Wrote ${path}`);
}

export async function svgOf(chart: TopLevelSpec): Promise<string> {
  const [{ parse, View, logger, None }, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const svg = await new View(parse(compile(chart, { logger: logger(None) }).spec), {
    renderer: "none",
  }).toSVG();
  // XML has no way to write these characters, not even escaped.
  return svg.replace(/[^\t\n\r\u0020-\uFFFD]/g, "\uFFFD");
}

const packageFile = (specifier: string): Buffer =>
  readFileSync(createRequire(import.meta.url).resolve(specifier));

const rasteriser = lazy(async () => {
  const { initWasm, Resvg } = await import("@resvg/resvg-wasm");
  await initWasm(packageFile("@resvg/resvg-wasm/index_bg.wasm"));
  return Resvg;
});

async function pngOf(svg: string): Promise<Uint8Array> {
  const Resvg = await rasteriser();
  const fontBuffers = ["DejaVuSans", "DejaVuSans-Bold"].map((name) =>
    packageFile(`dejavu-fonts-ttf/ttf/${name}.ttf`),
  );
  const options = {
    font: { fontBuffers, defaultFontFamily: FONT },
    fitTo: { mode: "zoom", value: 3 },
    background: "white",
  } as const;
  return new Resvg(svg, options).render().asPng();
}
