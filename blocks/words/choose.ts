import { defineBlock, param, port, SettingError, WordShape } from "../toolkit.js";
import { ANY_KIND, chooser, chosenShape } from "./choices.js";

export const choose = defineBlock({
  type: "choose",
  summary: "Passes `in` on, or `alternative` in the frames where the flag is raised.",
  params: { raised: param.boolean("A fixed choice, in place of a wire to `flag`.").optional() },
  inputs: {
    in: port.oneOf(ANY_KIND),
    alternative: port.oneOf(ANY_KIND, "Of the same shape."),
    flag: port.flag().optional(),
  },
  outputs: { out: port.oneOf(ANY_KIND) },
  shapes: ({ raised }, { in: usual, alternative, flag }) => {
    if ((raised === undefined) === (flag === undefined)) {
      throw new SettingError(
        "raised",
        'it chooses by its input "flag" or by its parameter "raised"; give exactly one',
      );
    }
    return { alternative: usual, out: chosenShape([usual, alternative]) };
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
  kernel: ({ raised }, { buffers: { in: usual, alternative, flag, out }, shapes }) => {
    const [flags, pitch] = [flag?.elements(), flag?.layout.pitch ?? 0];
    return chooser(
      [usual, alternative],
      [shapes.in, shapes.alternative],
      out,
      (slot) => flags?.[slot * pitch] ?? Number(raised),
    );
  },
});
