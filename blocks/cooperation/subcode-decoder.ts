import { GeneralizedReedSolomon } from "../../math/codes/generalized-reed-solomon.js";
import type { Pattern } from "../../math/codes/pattern.js";
import { gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range } from "../../math/sequences.js";
import { defineBlock, port, SettingError, shape } from "../toolkit.js";
import { patternParameter } from "./parameters.js";

/** The GRS code spanned by the positions from the first unselected one to the last. */
function subcodeOf({ source, unselected }: Pattern): { code: GeneralizedReedSolomon; first: number } {
  if (!(source instanceof GeneralizedReedSolomon))
    throw new SettingError("pattern", `${source} is no GRS code; use the joint decoder smart or joint-soft`);
  const [first, last] = [unselected[0] ?? 0, unselected.at(-1) ?? 0];
  return { code: source.subcode(first, last - first + 1), first };
}

export const subcodeDecoder = defineBlock({
  type: "subcode-decoder",
  summary:
    "Decodes a GRS word whose selected coefficients have been subtracted, in the smaller code that is left.",
  params: { pattern: patternParameter },
  inputs: { in: port.symbols() },
  outputs: {
    out: port.symbols("The source's message, zero outside the unselected positions' range."),
    failed: port.flag(),
  },
  shapes: ({ pattern }, { in: word }) => {
    const { m, n } = subcodeOf(pattern).code;
    return { in: shape.symbols(m, n), out: word.withLength(pattern.source.k), failed: shape.flag() };
  },
  kernel: ({ pattern }, { workspace, buffers: { in: received, out, failed } }) => {
    const { code, first } = subcodeOf(pattern);
    const messages = workspace.words(code.m, code.k);
    return inSequence(
      code.decoder({ received, messages, failed }),
      gather(messages, range(0, code.k), out, range(first, first + code.k)),
    );
  },
});
