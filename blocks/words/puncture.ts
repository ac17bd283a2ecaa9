import { indicesOf } from "../../math/codes/pattern.js";
import { fill, gather } from "../../math/memory/word-moves.js";
import type { FrameBuffer } from "../../math/memory/workspace.js";
import { complement, range } from "../../math/sequences.js";
import type { Upstream } from "../../runtime/block/definition.js";
import { defineBlock, param, port, SettingError, shape } from "../toolkit.js";
import { elementsOf, like, wordOf, wordOrLlrs } from "./words-or-llrs.js";

const params = { positions: param.list(param.integer("Positions in the whole word, counting from 1."), 0) };
const erasures = port.bits("1 at the positions, for a decoder's erasures.");

const keptOf = (positions: readonly number[], length: number): number[] =>
  complement(indicesOf(positions, length), length);

function mark(positions: readonly number[], mask: FrameBuffer): void {
  const erased = new Set(positions);
  fill(
    mask,
    range(1, mask.layout.length + 1).map((position) => Number(erased.has(position))),
  );
}

export const puncture = defineBlock({
  type: "puncture",
  summary: "Leaves symbols, or their LLRs, out.",
  params,
  inputs: { in: wordOrLlrs() },
  outputs: { out: wordOrLlrs() },
  shapes: ({ positions }, { in: whole }) => {
    const word = wordOf(whole);
    const { length } = keptOf(positions, word.length);
    if (length === 0) throw new SettingError("positions", `nothing is left of ${word}; list fewer positions`);
    return { out: like(whole, word.withLength(length)) };
  },
  kernel: ({ positions }, { buffers, shapes }) =>
    gather(buffers.in, elementsOf(shapes.in, keptOf(positions, wordOf(shapes.in).length)), buffers.out),
});

export const depuncture = defineBlock({
  type: "depuncture",
  summary: "Puts zeros, or LLRs of zero, where puncture left symbols out, and marks them as erased.",
  params,
  inputs: { in: wordOrLlrs() },
  outputs: { out: wordOrLlrs(), erasures },
  shapes: ({ positions }, { in: kept }) => {
    const word = wordOf(kept);
    const length = word.length + indicesOf(positions, word.length + positions.length).length;
    return { out: like(kept, word.withLength(length)), erasures: shape.bits(length) };
  },
  warnings: ({ positions }, inputs) => {
    let sender: Upstream | undefined = inputs.in;
    while (sender && !["puncture", "depuncture", "interleave", "encoder"].includes(sender.type))
      sender = sender.inputs.get("in");
    const theirs = sender?.type === "puncture" ? (sender.settings.positions as readonly number[]) : positions;
    const differs =
      theirs.length === positions.length && theirs.some((position) => !positions.includes(position));
    return differs
      ? [`its positions are not those that ${sender?.block} left out; give both the same list`]
      : [];
  },
  kernel: ({ positions }, { buffers, shapes }) => {
    mark(positions, buffers.erasures);
    return gather(
      buffers.in,
      range(0, shapes.in.layout.length),
      buffers.out,
      elementsOf(shapes.out, keptOf(positions, shapes.erasures.length)),
    );
  },
});

export const erase = defineBlock({
  type: "erase",
  summary: "Zeroes symbols in place, and marks them as erased.",
  params,
  inputs: { in: port.word() },
  outputs: { out: port.word(), erasures },
  shapes: ({ positions }, { in: word }) => {
    indicesOf(positions, word.length);
    return { out: word, erasures: shape.bits(word.length) };
  },
  kernel: ({ positions }, { buffers, shapes }) => {
    mark(positions, buffers.erasures);
    const kept = keptOf(positions, shapes.in.length);
    return gather(buffers.in, kept, buffers.out, kept);
  },
});
