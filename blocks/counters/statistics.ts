import type { BatchWork, FrameBuffer } from "../../math/memory/workspace.js";
import { ValueError } from "../../runtime/engine/block-error.js";
import { numberOrFlag, readColumn, writeColumn } from "../numbers/values.js";
import { defineBlock, param, port, StatisticShape } from "../toolkit.js";

/** Its square, summed over any run, is still finite. */
const LARGEST_TERM = 1e140;

const naming = {
  label: param.text("What plots call it; by default its name.").optional(),
  unit: param.text('Its unit, such as "bits per channel use".').optional(),
};
const precision = param
  .number("A point runs on until this counter too is known to within this share of its value.", {
    minimum: 1e-9,
    maximum: 1,
  })
  .optional();
const outputs = { out: port.statistic("It is reported without a wire.") };

/** Without a `denominator`, every frame adds 1 to it. */
function terms(
  numerator: FrameBuffer,
  denominator: FrameBuffer | undefined,
  { out }: { out: FrameBuffer },
  ideal: boolean,
): BatchWork {
  const column = new Float64Array(out.capacity);
  writeColumn(column.fill(1), out, out.capacity, 1);
  const inputs = denominator ? [numerator, denominator] : [numerator];
  return ({ first, count }) => {
    for (const [offset, input] of inputs.entries()) {
      readColumn(input, column, count);
      for (let slot = 0; !ideal && slot < count; slot++) {
        if (!(Math.abs(column[slot]) < LARGEST_TERM))
          throw new ValueError(
            `on frame ${first + slot} it gets ${column[slot]}, so there is no mean; bound the value with a formula, as in "min(in, 1e6)"`,
          );
      }
      writeColumn(column, out, count, offset);
    }
  };
}

export const rateCounter = defineBlock({
  type: "rate-counter",
  since: "0.3.0",
  summary:
    "The share of frames in which a flag is raised, such as an outage probability. Those frames count as its errors.",
  params: {
    ...naming,
    errors: param
      .integer("A point runs on until this counter too has seen so many.", { minimum: 1 })
      .optional(),
    precision,
  },
  inputs: { in: port.flag() },
  outputs,
  shapes: ({ label, unit, ...rule }) => ({ out: new StatisticShape({ form: "rate", label, unit }, rule) }),
  kernel: (_, { buffers, ideal }) => terms(buffers.in, undefined, buffers, ideal),
});

export const meanCounter = defineBlock({
  type: "mean-counter",
  since: "0.3.0",
  summary: "The mean of a number over the frames.",
  params: { ...naming, precision },
  inputs: { in: numberOrFlag() },
  outputs,
  shapes: ({ label, unit, ...rule }) => ({ out: new StatisticShape({ form: "mean", label, unit }, rule) }),
  kernel: (_, { buffers, ideal }) => terms(buffers.in, undefined, buffers, ideal),
});

export const ratioCounter = defineBlock({
  type: "ratio-counter",
  since: "0.3.0",
  summary: "One mean over another, such as a throughput: bits delivered over slots used.",
  params: { ...naming, precision },
  inputs: { numerator: numberOrFlag(), denominator: numberOrFlag() },
  outputs,
  shapes: ({ label, unit, ...rule }) => ({ out: new StatisticShape({ form: "ratio", label, unit }, rule) }),
  kernel: (_, { buffers, ideal }) => terms(buffers.numerator, buffers.denominator, buffers, ideal),
});
