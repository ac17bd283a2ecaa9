import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";
import type { Shape } from "../block/shapes.js";
import type { Frame } from "../engine/frame.js";
import { RELEASE } from "../package.js";
import { toJsonText } from "../text/infinity.js";
import { NPY_HEADER_BYTES, npyHeader } from "./npy.js";
import { offsetIn, type Plane, planesOf } from "./shape-record.js";

const NPY_TYPES: Record<string, string> = {
  Uint16Array: "<u2",
  Uint32Array: "<u4",
  Float32Array: "<f4",
  Float64Array: "<f8",
};

interface Output {
  readonly plane: Plane;
  readonly isSigmf: boolean;
  readonly descriptor: number;
}

/** Streams one port's frames to `stem`.npy, with its shape in `stem`.json, and complex ones also to SigMF. */
export class PortDump {
  readonly #outputs: Output[];
  readonly #indices: number[] = [];

  constructor(
    readonly stem: string,
    readonly shape: Shape,
  ) {
    this.#outputs = planesOf(shape).flatMap((plane) =>
      (plane.isComplex ? [false, true] : [false]).map((isSigmf) => {
        const descriptor = openSync(`${stem}${plane.suffix}${isSigmf ? ".sigmf-data" : ".npy"}`, "w");
        if (!isSigmf) writeFileSync(descriptor, Buffer.alloc(NPY_HEADER_BYTES));
        return { plane, isSigmf, descriptor };
      }),
    );
  }

  write({ index, data }: Frame): void {
    const rows = this.shape.rowsOf(data);
    const { element, length } = this.shape.layout;
    for (const { plane, isSigmf, descriptor } of this.#outputs) {
      const values = new (element as typeof Float32Array)(plane.rows * length);
      for (let row = 0; row < plane.rows; row++) {
        for (let i = 0; i < length; i++)
          values[offsetIn(plane, isSigmf, row, i)] = rows[plane.firstRow + row][i];
      }
      writeFileSync(descriptor, values);
    }
    this.#indices.push(index);
  }

  close(): void {
    const { stem, shape } = this;
    for (const { plane, isSigmf, descriptor } of this.#outputs) {
      const type = plane.isComplex ? "<c8" : NPY_TYPES[shape.layout.element.name];
      if (isSigmf)
        writeFileSync(`${stem}${plane.suffix}.sigmf-meta`, toJsonText(this.#sigmfMetadata(plane), 2));
      else
        writeSync(
          descriptor,
          npyHeader(type, [this.#indices.length, ...plane.dimensions]),
          0,
          NPY_HEADER_BYTES,
          0,
        );
      closeSync(descriptor);
    }
    writeFileSync(`${stem}.json`, toJsonText({ shape, frames: this.#indices }));
  }

  #sigmfMetadata({ rows }: Plane): object {
    const { length } = this.shape.layout;
    return {
      global: {
        "core:version": "1.2.0",
        "core:datatype": "cf32_le",
        "core:num_channels": rows / 2,
        "core:recorder": `linkflow ${RELEASE}`,
        "core:extensions": [{ name: "linkflow", version: "1.0.0", optional: true }],
        "linkflow:shape": this.shape,
      },
      captures: [{ "core:sample_start": 0 }],
      annotations: this.#indices.map((index, i) => ({
        "core:sample_start": i * length,
        "core:sample_count": length,
        "core:label": `frame ${index}`,
      })),
    };
  }
}
