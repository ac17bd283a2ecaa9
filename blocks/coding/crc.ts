import { Crc } from "../../math/codes/crc.js";
import { defineBlock, param, port, SettingError, shape } from "../toolkit.js";

const params = {
  bits: param.integer("Bits in the check.", { minimum: 0, maximum: 32 }),
  generator: param
    .integer("The generator without its leading term; by default the usual one.", { minimum: 1 })
    .optional(),
};

export const crcAppend = defineBlock({
  type: "crc-append",
  summary: "Appends a cyclic redundancy check.",
  params,
  inputs: { in: port.bits() },
  outputs: { out: port.bits() },
  shapes: ({ bits, generator }, { in: data }) => ({
    out: data.withLength(data.length + new Crc(bits, generator).bits),
  }),
  create: ({ bits, generator }) => {
    const crc = new Crc(bits, generator);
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
  shapes: ({ bits, generator }, { in: word }) => {
    const length = word.length - new Crc(bits, generator).bits;
    if (length < 1)
      throw new SettingError("bits", `a check of ${bits} bits leaves nothing of ${word}; use a shorter one`);
    return { out: word.withLength(length), failed: shape.flag() };
  },
  create: ({ bits, generator }) => {
    const crc = new Crc(bits, generator);
    return ({ in: word, out, failed }) => {
      const check = crc.of(word, out.length);
      for (let i = 0; i < out.length; i++) out[i] = word[i];
      for (let i = 0; i < bits; i++) failed[0] |= word[out.length + i] ^ crc.bit(check, i);
    };
  },
});
