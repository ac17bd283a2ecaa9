import { gather, regroup } from "../../math/memory/word-moves.js";
import { inSequence } from "../../math/memory/workspace.js";
import { Constellation } from "../../math/modem/constellation.js";
import { scaled } from "../../math/modem/modem.js";
import { Multiplex } from "../../math/modem/multiplex.js";
import { range } from "../../math/sequences.js";
import { defineBlock, param, port, SettingError } from "../toolkit.js";

export const multiuserDetector = defineBlock({
  type: "multiuser-detector",
  summary: "Joint ML detection of superposed senders.",
  params: { modem: param.resource("The constellation that all of them use.", Constellation, "constellation") },
  inputs: { in: port.received("A superpose block's signal, through a channel.") },
  outputs: { out: port.word("Each sender's word.").numbered() },
  shapes: (
    { modem },
    {
      in: {
        signal: { senders, uses },
      },
    },
  ) => {
    if (!senders)
      throw new SettingError(
        "type",
        "its input has one sender; use an ml-detector, or put superpose before the channel",
      );
    if (senders.some(({ payload }) => modem.blocksFor(payload.bits) !== uses)) {
      throw new SettingError("modem", `${modem} is not what every sender used; give them all this modem`);
    }
    return { out: senders.map(({ payload }) => payload) };
  },
  kernel: ({ modem }, { workspace, buffers, shapes }) => {
    const { senders = [], uses } = shapes.in.signal;
    const joint = new Multiplex(senders.map(({ amplitude }) => [scaled(modem.points, amplitude)]));
    const [all, own] = [uses * senders.length, uses].map((length) =>
      workspace.words(modem.bitsPerLabel, length),
    );
    const separate = buffers.out.flatMap((word, sender) => [
      gather(
        all,
        range(0, uses).map((use) => use * senders.length + sender),
        own,
      ),
      regroup(own, word),
    ]);
    return inSequence(joint.detector(buffers.in, { receivers: shapes.in.antennas }).decide(all), ...separate);
  },
});
