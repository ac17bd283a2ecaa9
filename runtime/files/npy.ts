// NumPy's .npy format, version 1.0: a magic string, a Python dictionary, then the values in C order.
import { fail } from "../input-error.js";

const MAGIC = "\x93NUMPY";

/** Every header has this size, so it can be written again once the number of frames is known. */
export const NPY_HEADER_BYTES = 128;

export function npyHeader(type: string, dimensions: readonly number[]): Buffer {
  const dictionary = `{'descr': '${type}', 'fortran_order': False, 'shape': (${dimensions.join(", ")},), }`;
  const size = NPY_HEADER_BYTES - 10;
  return Buffer.from(
    `${MAGIC}\x01\x00${String.fromCharCode(size)}\x00${dictionary.padEnd(size - 1)}\n`,
    "latin1",
  );
}

const ARRAY_TYPES = {
  b1: Uint8Array,
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  u8: BigUint64Array,
  i8: BigInt64Array,
  f4: Float32Array,
  f8: Float64Array,
  c8: Float32Array,
  c16: Float64Array,
};

export interface NumericArray {
  readonly dimensions: readonly number[];
  readonly isComplex: boolean;
  /** Real and imaginary parts alternate in a complex array. */
  readonly values: ArrayLike<number | bigint>;
}

/** A typed array over a copy of the bytes, which aligns them. */
export function valuesIn(bytes: Uint8Array, type: keyof typeof ARRAY_TYPES): NumericArray["values"] {
  const Type = ARRAY_TYPES[type];
  return new Type(
    Uint8Array.from(bytes.subarray(0, bytes.length - (bytes.length % Type.BYTES_PER_ELEMENT))).buffer,
  );
}

export function parseNpy(bytes: Buffer, file: string): NumericArray {
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== MAGIC)
    fail({ file }, "this is not an .npy file; write it with numpy.save");
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString("latin1", 8, start);
  const type = /'descr':\s*'[<|=](\w+)'/.exec(header)?.[1] as keyof typeof ARRAY_TYPES;
  if (!Object.hasOwn(ARRAY_TYPES, type) || /'fortran_order':\s*True/.test(header)) {
    fail(
      { file },
      "only little-endian numbers in C order are read; save numpy.ascontiguousarray(x) with such a type",
    );
  }
  const dimensions = (/'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  const [isComplex, values] = [type.startsWith("c"), valuesIn(bytes.subarray(start), type)];
  if (values.length !== dimensions.reduce((size, length) => size * length, isComplex ? 2 : 1))
    fail({ file }, "this file is cut short; save it again");
  return { dimensions, isComplex, values };
}
