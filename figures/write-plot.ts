import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { buffer } from "node:stream/consumers";
import type {} from "pdfkit";
import type { TopLevelSpec } from "vega-lite";
import type { Measure } from "../analysis/curves/figure.js";
import { type Curves, figuresIn } from "../analysis/curves/overlay.js";
import { lazy } from "../math/lazy.js";
import { requireWritable, writeAtomically } from "../runtime/text/write-file.js";
import { chartOf } from "./chart.js";
import type { ChartSize } from "./chart-style.js";
import { FONT } from "./chart-style.js";

export function requirePlotFile(path: string, option: string): void {
  requireWritable(path, option, [".svg", ".png", ".pdf"]);
}

/** Several figures get numbered files: curves-1.svg, curves-2.svg. */
export function numberedPath(path: string, index: number, count: number): string {
  return count === 1 ? path : path.replace(/(\.[^./\\]+)?$/, (extension) => `-${index + 1}${extension}`);
}

/** For a name that ends in .png or .pdf the text is SVG. A PNG is drawn at three times its size. */
export async function writeImage(text: string, path: string): Promise<void> {
  const convert = { ".png": pngOf, ".pdf": pdfOf }[path.slice(-4).toLowerCase()];
  writeAtomically(path, convert ? await convert(text) : text);
}

/** Vega exports this, but does not declare it. */
interface TextMetrics {
  width(item: { fontSize: number; fontWeight?: string }, text: unknown): number;
}

export async function svgOf(chart: TopLevelSpec): Promise<string> {
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const { parse, View, logger, None, resetSVGDefIds } = vega;
  const textMetrics: TextMetrics = Reflect.get(vega, "textMetrics");
  // Without a canvas, Vega takes every letter to be 0.8 em wide, and leaves margins to match.
  textMetrics.width = ({ fontSize, fontWeight }, text) =>
    String(text).length * fontSize * (fontWeight === "bold" ? 0.66 : 0.6);
  // Vega numbers clip paths on from its last picture, so the same chart would not give the same file twice.
  resetSVGDefIds();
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

const fontFiles = (): Buffer[] =>
  ["DejaVuSans", "DejaVuSans-Bold"].map((name) => packageFile(`dejavu-fonts-ttf/ttf/${name}.ttf`));

/** One page of the picture's size, in vectors, with its fonts embedded. */
async function pdfOf(svg: string): Promise<Uint8Array> {
  const require = createRequire(import.meta.url);
  const [Document, drawSvg]: [new (options: object) => PDFKit.PDFDocument, (...args: unknown[]) => void] = [
    require("pdfkit"),
    require("svg-to-pdfkit"),
  ];
  const size = ["width", "height"].map((name) => Number(new RegExp(` ${name}="([\\d.]+)`).exec(svg)?.[1]));
  const document = new Document({ size, margin: 0 });
  for (const [i, file] of fontFiles().entries()) document.registerFont(i ? "bold" : "regular", file);
  // A PDF has no dash with a gap of 0, which is how a chart writes a solid line.
  drawSvg(document, svg.replaceAll(' stroke-dasharray="1,0"', ""), 0, 0, {
    assumePt: true,
    fontCallback: (_: string, isBold: boolean) => (isBold ? "bold" : "regular"),
  });
  document.end();
  return buffer(document);
}

async function pngOf(svg: string): Promise<Uint8Array> {
  const Resvg = await rasteriser();
  const options = {
    font: { fontBuffers: fontFiles(), defaultFontFamily: FONT },
    fitTo: { mode: "zoom", value: 3 },
    background: "white",
  } as const;
  return new Resvg(svg, options).render().asPng();
}

export interface PlotOptions extends Measure {
  /** An .svg, .png or .pdf file. Several figures get numbered files. */
  readonly out?: string;
  readonly title?: string;
  /** "column" is 3.5 inches wide, with type of 8 points. */
  readonly size?: ChartSize;
}

/** Draws each figure, and returns it as SVG. */
export async function plot(
  curves: Curves,
  { out, title, size, ...measure }: PlotOptions = {},
): Promise<string[]> {
  if (out) requirePlotFile(out, "out");
  const figures = figuresIn(curves, measure).map((figure) => ({ ...figure, title: title ?? figure.title }));
  const drawn = await Promise.all(figures.map((figure) => svgOf(chartOf(figure, size))));
  for (const [i, svg] of out ? drawn.entries() : [])
    await writeImage(svg, numberedPath(out as string, i, drawn.length));
  return drawn;
}
