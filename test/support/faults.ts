import { join } from "node:path";
import { loadGraph, warningsOf } from "../../index.js";
import { formatProblem } from "../../runtime/input-error.js";
import { ROOT } from "./running.js";

/** Small inputs on which a simulator can mislead. */
export const INPUTS = join(ROOT, "test/faults/inputs");

export const input = (name, options) => loadGraph(join(INPUTS, name), options);

export const warned = async (graph) => warningsOf(await graph).map(formatProblem);

export const warningLines = ({ stderr }) => stderr.split("\n").filter((line) => line.startsWith("warning: "));

/** A plugin whose block flips the first `FLIPS` bits, that being an expression or an import. */
export const flipper = (head) => `${head}
export const flip = defineBlock({
  type: "flip", summary: "", inputs: { in: port.bits() }, outputs: { out: port.bits() },
  create: (_, { ideal }) => (frame) => { frame.out.set(frame.in); for (let i = 0; i < FLIPS && !ideal; i++) frame.out[i] ^= 1; },
});`;

export const IMPORT = 'import { defineBlock, port } from "linkflow";';

/** Eight bits through the block `flip`. */
export const FLIPPED = {
  blocks: { source: { type: "bit-source", bits: 8 }, flip: { type: "flip" }, total: { type: "error-counter" } },
  wires: ["source -> flip -> total.received", "source -> total.sent"],
};

/** An .npy file of single-precision numbers, or of bytes. */
export function npy(type, dimensions, values) {
  const dictionary = `{'descr': '${type}', 'fortran_order': False, 'shape': (${dimensions},), }`.padEnd(117);
  const data = (type === "|u1" ? Uint8Array : Float32Array).from(values);
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\x00\x76\x00${dictionary}\n`, "latin1"),
    Buffer.from(data.buffer),
  ]);
}
