import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { TopLevelSpec } from "vega-lite";
import type { Measure } from "../analysis/curves/figure.js";
import { type Curves, figuresIn } from "../analysis/curves/overlay.js";
import { lazy } from "../math/lazy.js";
import { requireWritable, writeAtomically } from "../runtime/text/write-file.js";
import { chartOf, FONT } from "./chart.js";

export function requirePlotFile(path: string, option: string): void {
  requireWritable(path, option, [".svg", ".png"]);
}

/** Several figures get numbered files: curves-1.svg, curves-2.svg. */
export function numberedPath(path: string, index: number, count: number): string {
  return count === 1 ? path : path.replace(/(\.[^./\\]+)?$/, (extension) => `-${index + 1}${extension}`);
}

/** For a name that ends in .png the text is SVG, and is drawn at three times its size. */
export async function writeImage(text: string, path: string): Promise<void> {
  writeAtomically(path, path.toLowerCase().endsWith(".png") ? await pngOf(text) : text);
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

export interface PlotOptions extends Measure {
  /** An .svg or .png file. Several figures get numbered files. */
  readonly out?: string;
  readonly title?: string;
}

/** Draws each figure, and returns it as SVG. */
export async function plot(curves: Curves, { out, title, ...measure }: PlotOptions = {}): Promise<string[]> {
  if (out) requirePlotFile(out, "out");
  const figures = figuresIn(curves, measure).map((figure) => ({ ...figure, title: title ?? figure.title }));
  const drawn = await Promise.all(figures.map((figure) => svgOf(chartOf(figure))));
  for (const [i, svg] of out ? drawn.entries() : [])
    await writeImage(svg, numberedPath(out as string, i, drawn.length));
  return drawn;
}
