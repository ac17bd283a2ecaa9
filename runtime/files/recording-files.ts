// The files that make up a recording, and what its description says of them.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { jsonOf, parseJsonTree } from "../text/json-tree.js";
import { fileStamp, readBytes, readText } from "../text/read-text.js";
import { type NumericArray, parseNpy, valuesIn } from "./npy.js";

export interface RecordingFiles {
  readonly isNpy: boolean;
  /** The shape that `trace --dump` recorded. */
  readonly record?: { readonly kind?: string };
  /** Every file that is read. */
  readonly paths: readonly string[];
  /** The samples, or with the suffix ".h" the gains. */
  arrayOf(suffix: string): NumericArray;
}

interface Sigmf {
  readonly global?: Record<string, unknown>;
  readonly captures?: readonly Record<string, unknown>[];
}

const ARCHIVES: Record<string, string> = {
  sigmf: "this is a SigMF archive; unpack it with tar, and name its .sigmf-meta file",
  npz: "this is an archive of arrays; save the one that you need with numpy.save, as an .npy file",
};

const SAMPLE_BYTES = 8;

/** Undefined for a file that is only a stream of bits. */
export function recordingFiles(path: string): RecordingFiles | undefined {
  const [, stem, extension] = /^(.*)\.(npy|npz|sigmf|sigmf-data|sigmf-meta|cf32|cfile)$/i.exec(path) ?? [];
  if (!stem) return undefined;
  if (Object.hasOwn(ARCHIVES, extension.toLowerCase())) fail({ file: path }, ARCHIVES[extension.toLowerCase()]);
  if (/sigmf/i.test(extension)) return sigmfFiles(stem, path);

  const isNpy = /npy/i.test(extension);
  const record = dumpedShape(`${stem}.json`);
  const fileOf = (suffix: string): string => `${stem}${suffix}.${extension}`;
  return {
    isNpy,
    record,
    paths: [path, ...(record ? [`${stem}.json`] : []), ...(record?.kind === "received" ? [fileOf(".h")] : [])],
    arrayOf: (suffix) => {
      const bytes = readBytes(fileOf(suffix), undefined, LIMITS.dataBytes);
      return isNpy ? parseNpy(bytes, fileOf(suffix)) : samplesIn(bytes, 1, fileOf(suffix));
    },
  };
}

const descriptions = new Map<string, unknown>();

function descriptionIn(file: string): unknown {
  const stamp = fileStamp(file);
  if (!descriptions.has(stamp))
    descriptions.set(stamp, jsonOf(parseJsonTree(readText(file, undefined, LIMITS.dataBytes), file)));
  return descriptions.get(stamp);
}

/** A .json file of the same name may be anything, such as the graph itself. */
function dumpedShape(file: string): RecordingFiles["record"] {
  const isDump =
    existsSync(file) &&
    /^\W*shape"\s*:\s*\{/.test(readBytes(file, undefined, LIMITS.dataBytes).toString("utf8", 0, 64));
  const { shape } = (isDump ? descriptionIn(file) : {}) as { shape?: RecordingFiles["record"] };
  return typeof shape?.kind === "string" ? shape : undefined;
}

function sigmfFiles(stem: string, path: string): RecordingFiles {
  const meta = `${stem}.sigmf-meta`;
  if (!existsSync(meta))
    fail(
      { file: path },
      `${basename(meta)} is missing, so its samples' type is not known; put that file beside it, or rename it to .cf32 if it holds complex floats`,
    );
  const { global = {}, captures = [] } = (descriptionIn(meta) ?? {}) as Sigmf;
  const {
    "core:datatype": type,
    "core:num_channels": channels = 1,
    "core:dataset": dataset,
    "core:trailing_bytes": trailing = 0,
  } = global;
  if (type !== "cf32_le")
    fail({ file: meta }, `its "core:datatype" is ${type}; convert the samples to cf32_le, and say so there`);
  if (dataset !== undefined && !/^[^/\\]+$/.test(String(dataset)))
    fail({ file: meta }, '"core:dataset" must name a file in the same folder; move the file there');
  const record = global["linkflow:shape"] as RecordingFiles["record"];
  const fileOf = (suffix: string): string =>
    dataset && !suffix ? join(dirname(meta), String(dataset)) : `${stem}${suffix}.sigmf-data`;

  const withoutHeaders = (bytes: Buffer): Buffer => {
    const pieces: Buffer[] = [];
    let [from, skipped] = [0, 0];
    for (const { "core:sample_start": start = 0, "core:header_bytes": header = 0 } of captures) {
      const at = skipped + Number(start) * Number(channels) * SAMPLE_BYTES;
      if (!header) continue;
      pieces.push(bytes.subarray(from, at));
      [from, skipped] = [at + Number(header), skipped + Number(header)];
    }
    return Buffer.concat([...pieces, bytes.subarray(from, bytes.length - Number(trailing))]);
  };
  return {
    isNpy: false,
    record,
    paths: [meta, fileOf(""), ...(record?.kind === "received" ? [fileOf(".h")] : [])],
    arrayOf: (suffix) => {
      const bytes = readBytes(fileOf(suffix), undefined, LIMITS.dataBytes);
      return samplesIn(suffix ? bytes : withoutHeaders(bytes), Number(channels), fileOf(suffix));
    },
  };
}

function samplesIn(bytes: Buffer, channels: number, file: string): NumericArray {
  if (bytes.length % SAMPLE_BYTES !== 0)
    fail(
      { file },
      `its ${bytes.length} bytes are no whole number of complex floats; check its type, and remove any header`,
    );
  return { dimensions: [channels, 0], isComplex: true, values: valuesIn(bytes, "c8") };
}
