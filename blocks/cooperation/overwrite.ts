import type { Pattern } from "../../math/codes/pattern.js";
import { copy, gather } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range } from "../../math/sequences.js";
import { defineBlock, param, port, SettingError, shape } from "../toolkit.js";
import { patternParameter } from "./parameters.js";

export const overwrite = defineBlock({
  type: "overwrite",
  summary: "Writes the relay's message into the selected positions of the source's message or codeword.",
  params: {
    pattern: patternParameter,
    within: param
      .choice("What `in` is. Only a systematic codeword has message positions.", ["message", "codeword"])
      .default("message"),
  },
  inputs: {
    in: port.symbols("All zeros if left open.").optional(),
    selected: port.symbols("The relay's message."),
  },
  outputs: { out: port.symbols() },
  shapes: ({ pattern: { source, length }, within }, { in: given }) => {
    if (within === "codeword" && !source.systematicForm) {
      throw new SettingError(
        "within",
        `${source} is not systematic, so its words hold no message to write into; use the joint decoder naive or subtract`,
      );
    }
    const word = shape.symbols(source.m, within === "message" ? source.k : source.n);
    return { in: word, selected: word.withLength(length), out: given ?? word };
  },
  kernel: ({ pattern, within }, { buffers }) => {
    const write = gather(
      buffers.selected,
      range(0, pattern.length),
      buffers.out,
      within === "message" ? pattern.indices : inCodeword(pattern),
    );
    return buffers.in ? inSequence(copy(buffers.in, buffers.out), write) : write;
  },
});

function inCodeword({ source, indices }: Pattern): number[] {
  const messagePositions = source.systematicForm?.().messagePositions ?? [];
  return indices.map((index) => messagePositions[index]);
}
