// Compiles the kernels into math/compiled/: the binary as a module, so that loading it reads no file,
// and the signatures of its exports, so that tsc checks every call.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const options = [
  ...["index.ts", "--baseDir", fileURLToPath(new URL(".", import.meta.url))],
  ...["--outFile", "kernels.wasm", "--bindings", "raw", "--runtime", "stub", "--use", "abort="],
  ...["--optimizeLevel", "3", "--shrinkLevel", "0", "--noAssert", "--debug", "--enable", "simd,threads"],
  // Shared memory grows in place, so typed arrays over it stay valid. 32768 pages are 2 GiB.
  ...["--sharedMemory", "--initialMemory", "1", "--maximumMemory", "32768"],
];

const files = new Map();
const { error } = await asc.main(options, {
  stderr: process.stderr,
  writeFile: (name, contents) => void files.set(name, contents),
});
if (error) process.exit(1);

const signatures = [...files.get("kernels.d.ts").matchAll(/export function (.*);/g)].map(
  ([, signature]) => `  ${signature.replace(/__\w+\d+(<\w+>)?( \| null)?/g, "number")};\n`,
);
const folder = new URL("../compiled/", import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(
  new URL("kernels.ts", folder),
  `export interface Kernels {\n  memory: { buffer: SharedArrayBuffer };\n${signatures.join("")}}\n` +
    `export const binary: string = "${Buffer.from(files.get("kernels.wasm")).toString("base64")}";\n`,
);
