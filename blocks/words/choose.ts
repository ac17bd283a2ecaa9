import { copy } from "../../math/memory/word-moves.js";
import { defineBlock, param, port, SettingError, WordShape } from "../toolkit.js";

const KINDS = ["bits", "symbols", "signal", "metrics", "llrs", "flag"] as const;

export const choose = defineBlock({
  type: "choose",
  summary: "Passes `in` on, or `alternative` in the frames where the flag is raised.",
  params: { raised: param.boolean("A fixed choice, in place of a wire to `flag`.").optional() },
  inputs: {
    in: port.oneOf(KINDS),
    alternative: port.oneOf(KINDS, "Of the same shape."),
    flag: port.flag().optional(),
  },
  outputs: { out: port.oneOf(KINDS) },
  shapes: ({ raised }, { in: usual, flag }) => {
    if ((raised === undefined) === (flag === undefined)) {
      throw new SettingError(
        "raised",
        'it chooses by its input "flag" or by its parameter "raised"; give exactly one',
      );
    }
    return { alternative: usual, out: usual };
  },
  warnings: (_, { in: usual, alternative, flag }) => {
    if (!flag?.port.endsWith(".failed")) return [];
    if (flag.block === alternative.block && flag.block !== usual.block)
      return [
        `it passes on the word of ${flag.block} just when that has failed; wire that word to "in", and the other to "alternative"`,
      ];
    const areDecisions = flag.block === usual.block && alternative.hops > 0 && usual.shape instanceof WordShape;
    return areDecisions && usual.differsFrom(alternative)
      ? [
          `${usual.block} and ${alternative.block} give different words even without noise; check the codes and wires of the branch through ${alternative.block}`,
        ]
      : [];
  },
  alternatives: () => ["in", "alternative"],
  kernel: ({ raised }, { workspace, buffers: { in: usual, alternative, flag, out } }) =>
    flag
      ? ({ count }) =>
          workspace.kernels.choose(flag.pointer, usual.pointer, alternative.pointer, out.pointer, count)
      : copy(raised ? alternative : usual, out),
});
