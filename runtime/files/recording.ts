import { existsSync, statSync } from "node:fs";
import { SettingError } from "../../math/setting-error.js";
import { type Shape, SignalShape, WordShape } from "../block/shapes.js";
import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { jsonOf, parseJsonTree } from "../text/json-tree.js";
import { readBytes, readText } from "../text/read-text.js";
import { type NumericArray, parseNpy, valuesIn } from "./npy.js";
import { offsetIn, planesOf, shapeFromRecord } from "./shape-record.js";

/** What to make of a file that does not describe itself. */
export interface RecordingHints {
  readonly m?: number;
  readonly length?: number;
  readonly bits?: number;
}

export interface Recording {
  readonly shape: Shape;
  readonly frames: number;
  /** Fills a frame's rows from record `index`. */
  read(index: number, rows: readonly { [element: number]: number }[]): void;
}

type Metadata = { shape?: unknown; global?: Record<string, unknown> } | undefined;

const opened = new Map<string, Recording>();

/** Opens .npy, SigMF, raw cf32, or any other file as a stream of bits. A sweep opens the same one at every point. */
export function openRecording(path: string, hints: RecordingHints): Recording {
  const key = JSON.stringify([
    path,
    existsSync(path) && statSync(path).mtimeMs,
    hints.m,
    hints.length,
    hints.bits,
  ]);
  const recording = opened.get(key) ?? load(path, hints);
  opened.set(key, recording);
  return recording;
}

function load(path: string, hints: RecordingHints): Recording {
  const [, stem, extension] = /^(.*)\.(npy|sigmf-data|sigmf-meta|cf32|cfile)$/i.exec(path) ?? [];
  if (!stem) return bitStream(readBytes(path, undefined, LIMITS.dataBytes), hints);
  const [isNpy, isSigmf] = [/npy/i.test(extension), /sigmf/i.test(extension)];
  const described = isSigmf ? `${stem}.sigmf-meta` : `${stem}.json`;
  const metadata = (
    existsSync(described)
      ? jsonOf(parseJsonTree(readText(described, undefined, LIMITS.dataBytes), described))
      : undefined
  ) as Metadata;
  const {
    "core:datatype": type = "cf32_le",
    "core:num_channels": channels = 1,
    "linkflow:shape": record = metadata?.shape,
  } = metadata?.global ?? {};
  if (type !== "cf32_le") fail({ file: described }, `its samples are ${type}; convert them to cf32_le`);

  const arrayOf = (suffix: string): NumericArray => {
    const file = `${stem}${suffix}.${isSigmf ? "sigmf-data" : extension}`;
    const bytes = readBytes(file, undefined, LIMITS.dataBytes);
    return isNpy
      ? parseNpy(bytes, file)
      : { dimensions: [Number(channels), 0], isComplex: true, values: valuesIn(bytes, "c8") };
  };
  const main = arrayOf("");
  const shape = record ? shapeFromRecord(record) : guessShape(main, isNpy, hints);
  const { length, m } = shape.layout;
  const planes = planesOf(shape).map((plane) => ({
    plane,
    values: (plane.suffix ? arrayOf(plane.suffix) : main).values,
    size: plane.rows * length,
  }));
  const frames = planes[0].values.length / planes[0].size;
  if (
    frames < 1 ||
    !Number.isInteger(frames) ||
    planes.some(({ values, size }) => values.length !== frames * size)
  ) {
    throw new SettingError("file", `it does not hold whole frames of ${shape}; check its length`);
  }
  for (let i = 0; m > 0 && i < main.values.length; i++) {
    const value = Number(main.values[i]);
    if (value !== (value & (2 ** m - 1)))
      throw new SettingError("file", `its value ${value} is no symbol of ${m} bits; set "m"`);
  }
  const read: Recording["read"] = (index, rows) => {
    for (const { plane, values, size } of planes) {
      for (let row = 0; row < plane.rows; row++) {
        for (let i = 0; i < length; i++)
          rows[plane.firstRow + row][i] = Number(values[index * size + offsetIn(plane, !isNpy, row, i)]);
      }
    }
  };
  return { shape, frames, read };
}

function guessShape(
  { dimensions, isComplex }: NumericArray,
  isNpy: boolean,
  { m = 1, length = dimensions.at(-1), bits }: RecordingHints,
): Shape {
  if (!length) throw new SettingError("length", 'the file does not say how long a frame is; give "length"');
  if (!isComplex) return new WordShape(m, length);
  if (!bits)
    throw new SettingError(
      "bits",
      'the file does not say how many bits a frame of its signal carries; give "bits"',
    );
  const antennas = !isNpy || dimensions.length === 3 ? dimensions[dimensions.length - 2] : 1;
  return new SignalShape(antennas, length, antennas * length, new WordShape(m, Math.ceil(bits / m)));
}

/** Each byte gives its bit 0 first, and the last frame is padded with zeros. */
function bitStream(bytes: Buffer, { m = 1, length }: RecordingHints): Recording {
  if (!length)
    throw new SettingError("length", 'a plain file is a stream of bits; give the "length" of a frame');
  if (bytes.length === 0) throw new SettingError("file", "the file is empty; name one with data");
  const bitAt = (at: number): number => ((bytes[Math.floor(at / 8)] ?? 0) >> (at % 8)) & 1;
  return {
    shape: new WordShape(m, length),
    frames: Math.ceil((8 * bytes.length) / (m * length)),
    read: (index, [word]) => {
      for (let bit = 0; bit < m * length; bit++)
        word[Math.floor(bit / m)] |= bitAt(index * m * length + bit) << (bit % m);
    },
  };
}
