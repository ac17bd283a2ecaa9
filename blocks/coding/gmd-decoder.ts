import { AlternantCode } from "../../math/codes/alternant-code.js";
import { defineBlock, MetricsShape, param, port, shape } from "../toolkit.js";

export const gmdDecoder = defineBlock({
  type: "gmd-decoder",
  summary:
    "Decodes again and again with more of the least reliable symbols erased, and keeps the word of least metric.",
  params: { code: param.resource("The code.", AlternantCode, "RS, GRS or Goppa code") },
  inputs: { in: port.metrics() },
  outputs: { out: port.symbols("The message."), failed: port.flag("Raised when no trial gave a codeword.") },
  shapes: ({ code }, { in: { payload, bitsPerLabel, labels } }) => ({
    in: new MetricsShape(shape.symbols(code.m, code.n), bitsPerLabel, labels),
    out: payload.withLength(code.k),
    failed: shape.flag(),
  }),
  kernel: ({ code }, { buffers }) => code.gmdDecoder(buffers.in, buffers.out, buffers.failed),
});
