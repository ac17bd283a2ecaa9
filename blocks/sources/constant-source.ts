import { fill } from "../../math/memory/word-moves.js";
import { range } from "../../math/sequences.js";
import { defineBlock, param, port, SettingError, shape } from "../toolkit.js";

export const constantSource = defineBlock({
  type: "constant-source",
  summary: "Gives the same word in every frame.",
  params: {
    values: param.list(param.integer("The symbols, repeated to fill `length`.", { minimum: 0 })),
    m: param.integer("Bits in a symbol.", { minimum: 1, maximum: 16 }).default(1),
    length: param.integer("Symbols in the word; by default as many as the values.", { minimum: 1 }).optional(),
  },
  outputs: { out: port.word() },
  shapes: ({ values, m, length = values.length }) => {
    const large = values.findIndex((value) => value >= 2 ** m);
    if (large >= 0)
      throw new SettingError(`values/${large}`, `${values[large]} does not fit in ${m} bits; raise m`);
    if (length < values.length)
      throw new SettingError(
        "length",
        `${values.length} values do not fit in ${length} symbols; raise the length`,
      );
    return { out: shape.symbols(m, length) };
  },
  isConstant: true,
  kernel: ({ values }, { buffers, shapes }) => {
    fill(
      buffers.out,
      range(0, shapes.out.length).map((i) => values[i % values.length]),
    );
    return () => {};
  },
});
