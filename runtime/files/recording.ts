import { SettingError } from "../../math/setting-error.js";
import { FadeShape, LlrsShape, NumberShape, type Shape, SignalShape, WordShape } from "../block/shapes.js";
import { LIMITS } from "../limits.js";
import { fileStamp, readBytes } from "../text/read-text.js";
import type { NumericArray } from "./npy.js";
import { type RecordingFiles, recordingFiles } from "./recording-files.js";
import { offsetIn, planesOf, shapeFromRecord } from "./shape-record.js";

/** What to make of a file that does not describe itself. */
export interface RecordingHints {
  readonly m?: number;
  readonly length?: number;
  readonly bits?: number;
  readonly normalise?: boolean;
  readonly holds?: "fade" | "number";
}

export interface Recording {
  readonly shape: Shape;
  readonly frames: number;
  /** How the file may have been misread, with the mend. */
  readonly doubt?: string;
  /** Fills a frame's rows from record `index`. */
  read(index: number, rows: readonly { [element: number]: number }[]): void;
}

const opened = new Map<string, Recording>();

/** The other files that are read along with one. */
export function companionsOf(path: string): string[] {
  return recordingFiles(path)?.paths.filter((other) => other !== path) ?? [];
}

/** Opens .npy, SigMF, raw cf32, or any other file as a stream of bits. A sweep opens the same one at every point. */
export function openRecording(path: string, { m, length, bits, normalise, holds }: RecordingHints): Recording {
  const [files, hints] = [recordingFiles(path), { m, length, bits, normalise, holds }];
  const key = JSON.stringify([(files?.paths ?? [path]).map(fileStamp), hints]);
  if (holds && !files) throw new SettingError("holds", `a ${holds} is read from an .npy file; save it as one`);
  const recording = opened.get(key) ?? (files ? load(files, hints) : bitStream(path, hints));
  opened.set(key, recording);
  return recording;
}

function load({ isNpy, record, arrayOf }: RecordingFiles, hints: RecordingHints): Recording {
  const main = arrayOf("");
  const { shape, scale = 1 } = record ? { shape: shapeFromRecord(record) } : guessShape(main, isNpy, hints);
  const { length, m } = shape.layout;
  const planes = planesOf(shape).map((plane) => ({
    plane,
    values: (plane.suffix ? arrayOf(plane.suffix) : main).values,
    size: plane.rows * length,
  }));
  const frames = planes[0].values.length / planes[0].size;
  const isReshaped =
    record &&
    isNpy &&
    main.dimensions.length > 1 &&
    String(main.dimensions.slice(1)) !== String(planes[0].plane.dimensions);
  if (
    frames < 1 ||
    isReshaped ||
    !Number.isInteger(frames) ||
    planes.some(({ values, size }) => values.length !== frames * size)
  ) {
    throw new SettingError("file", `it does not hold whole frames of ${shape}; check its length`);
  }
  for (let i = 0; m > 0 && i < main.values.length; i++) {
    const value = Number(main.values[i]);
    if (value !== (value & (2 ** m - 1)))
      throw new SettingError(
        "file",
        `its value ${value} is no symbol of ${m} bits; set "m", or save LLRs as floats`,
      );
  }
  const read: Recording["read"] = (index, rows) => {
    for (const { plane, values, size } of planes) {
      for (let row = 0; row < plane.rows; row++) {
        for (let i = 0; i < length; i++) {
          const value = scale * Number(values[index * size + offsetIn(plane, !isNpy, row, i)]);
          rows[plane.firstRow + row][i] =
            shape instanceof LlrsShape ? Math.max(-1e20, Math.min(1e20, value)) : value;
        }
      }
    }
  };
  const isOverruled =
    record && ((hints.length ?? length) !== length || (m > 0 && (hints.m ?? m) !== m) || hints.normalise);
  return {
    shape,
    frames,
    read,
    doubt: isOverruled
      ? `the file describes itself as ${shape}, so the other settings have no effect; drop them`
      : undefined,
  };
}

function guessShape(
  array: NumericArray,
  isNpy: boolean,
  hints: RecordingHints,
): { shape: Shape; scale?: number } {
  const { dimensions, isComplex, values } = array;
  if (hints.holds) return { shape: heldShape(array, hints.holds) };
  const { m = 1, length = dimensions.at(-1), bits } = hints;
  if (!length) throw new SettingError("length", 'the file does not say how long a frame is; give "length"');
  if (dimensions.length > (isComplex ? 3 : 2) && dimensions.slice(1, -1).some((size) => size > 1))
    throw new SettingError(
      "file",
      `its array is ${dimensions.join("×")}; save it as frames × ${isComplex ? "antennas × channel uses" : "symbols"}`,
    );
  if (dimensions.length > 2 && length !== dimensions.at(-1))
    throw new SettingError(
      "length",
      `its array is ${dimensions.join("×")}, so a frame has ${dimensions.at(-1)} channel uses, not ${length}; drop "length"`,
    );
  if (!isComplex) {
    const isFloat = values instanceof Float32Array || values instanceof Float64Array;
    const isLlrs = isFloat && values.some((value: number) => value < 0 || !Number.isInteger(value));
    if (isLlrs && length % m !== 0)
      throw new SettingError(
        "m",
        `${length} LLRs do not make whole symbols of ${m} bits; mend one or the other`,
      );
    return { shape: isLlrs ? new LlrsShape(new WordShape(m, length / m)) : new WordShape(m, length) };
  }
  if (!bits)
    throw new SettingError(
      "bits",
      'the file does not say how many bits a frame of its signal carries; give "bits"',
    );
  const antennas = !isNpy || dimensions.length === 3 ? dimensions[dimensions.length - 2] : 1;
  const { energy, scale } = energyOfUse(values as Float32Array, antennas, hints.normalise);
  return {
    shape: new SignalShape(antennas, length, energy * length, new WordShape(m, Math.ceil(bits / m))),
    scale,
  };
}

/** Dimensions left out at the end are 1. */
function heldShape({ dimensions, isComplex }: NumericArray, holds: "fade" | "number"): Shape {
  const [, antennas = 1, senders = 1, uses = 1] = dimensions;
  if (holds === "fade" && isComplex && dimensions.length <= 4) return new FadeShape(antennas, senders, uses);
  if (holds === "number" && !isComplex && dimensions.slice(1).every((size) => size === 1))
    return new NumberShape();
  throw new SettingError(
    "holds",
    `its array is ${isComplex ? "complex" : "real"} and ${dimensions.join("×")}; save ${holds === "fade" ? "complex frames × antennas × senders × channel uses" : "one real number for each frame"}`,
  );
}

/** The nominal energy of a channel use. SNRs take each active antenna's to be 1, so anything else must be asked for. */
function energyOfUse(
  values: Float32Array,
  antennas: number,
  normalise?: boolean,
): { energy: number; scale: number } {
  const uses = values.length / (2 * antennas);
  const measured = values.reduce((total, value) => total + value * value, 0) / uses;
  if (normalise !== undefined && measured > 0)
    return normalise
      ? { energy: antennas, scale: Math.sqrt(antennas / measured) }
      : { energy: measured, scale: 1 };
  const active = Math.max(1, Math.min(antennas, Math.round(measured)));
  // Four standard errors of QAM's mean energy, whose points' energies vary by up to 0.63 of it.
  if (Math.abs(Math.log(measured / active)) < 0.02 + Math.log1p(2.5 / Math.sqrt(uses * active)))
    return { energy: active, scale: 1 };
  throw new SettingError(
    "file",
    `its mean energy is ${measured.toPrecision(3)} for each channel use, but SNRs and detectors take ${active}; give "normalise": true to scale it, or false to send it as it is`,
  );
}

/** Each byte gives its bit 0 first, and the last frame is padded with zeros. */
function bitStream(path: string, { m = 1, length }: RecordingHints): Recording {
  const bytes = readBytes(path, undefined, LIMITS.dataBytes);
  const holdsNumbers =
    /\.(mat|h5|hdf5|c[isu]\d+|[cf]\d\d|iq|pkl|pt)$/i.test(path) ||
    /^[\d\s,;.eE+-]+$/.test(bytes.toString("latin1", 0, 4096));
  if (!length)
    throw new SettingError("length", 'a plain file is a stream of bits; give the "length" of a frame');
  if (bytes.length === 0) throw new SettingError("file", "the file is empty; name one with data");
  const bitAt = (at: number): number => ((bytes[Math.floor(at / 8)] ?? 0) >> (at % 8)) & 1;
  return {
    shape: new WordShape(m, length),
    doubt: holdsNumbers
      ? "the file's bytes are sent as bits, and the numbers in it are not read; to read those, save them as an .npy file"
      : undefined,
    frames: Math.ceil((8 * bytes.length) / (m * length)),
    read: (index, [word]) => {
      for (let bit = 0; bit < m * length; bit++)
        word[Math.floor(bit / m)] |= bitAt(index * m * length + bit) << (bit % m);
    },
  };
}
