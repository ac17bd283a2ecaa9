import { Crc } from "../../math/codes/crc.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { defineBlock, param, port, SettingError, shape } from "../toolkit.js";

const params = {
  bits: param.integer("Bits in the check.", { minimum: 0, maximum: 32 }),
  generator: param
    .integer("The generator without its leading term; by default the usual one.", { minimum: 1 })
    .optional(),
  initial: param.integer("What the register holds at the start.", { minimum: 0 }).default(0),
  reflected: param
    .boolean("Whether each eight bits are taken in reverse, and the check is reversed.")
    .default(false),
  finalXor: param.integer("Added to the check at the end.", { minimum: 0 }).default(0),
};

const crcOf = ({ bits, generator, ...options }: Settings<typeof params>): Crc =>
  new Crc(bits, generator, options);

export const crcAppend = defineBlock({
  type: "crc-append",
  summary: "Appends a cyclic redundancy check.",
  params,
  inputs: { in: port.bits() },
  outputs: { out: port.bits() },
  shapes: (settings, { in: data }) => {
    crcOf(settings).requireLength(data.length);
    return { out: data.withLength(data.length + settings.bits) };
  },
  create: (settings) => {
    const [{ bits }, crc] = [settings, crcOf(settings)];
    return ({ in: data, out }) => {
      const check = crc.of(data, data.length);
      out.set(data);
      for (let i = 0; i < bits; i++) out[data.length + i] = crc.bit(check, i);
    };
  },
});

export const crcCheck = defineBlock({
  type: "crc-check",
  summary: "Takes a cyclic redundancy check off again, and tests it.",
  params,
  inputs: { in: port.bits() },
  outputs: {
    out: port.bits("The bits before the check."),
    failed: port.flag("Raised when the check is wrong."),
  },
  shapes: (settings, { in: word }) => {
    const [{ bits }, length] = [settings, word.length - settings.bits];
    if (length < 1)
      throw new SettingError("bits", `a check of ${bits} bits leaves nothing of ${word}; use a shorter one`);
    crcOf(settings).requireLength(length);
    return { out: word.withLength(length), failed: shape.flag() };
  },
  create: (settings) => {
    const [{ bits }, crc] = [settings, crcOf(settings)];
    return ({ in: word, out, failed }) => {
      const check = crc.of(word, out.length);
      for (let i = 0; i < out.length; i++) out[i] = word[i];
      for (let i = 0; i < bits; i++) failed[0] |= word[out.length + i] ^ crc.bit(check, i);
    };
  },
});
