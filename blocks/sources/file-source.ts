import { companionsOf, openRecording } from "../../runtime/files/recording.js";
import { defineBlock, param, port } from "../toolkit.js";

export const fileSource = defineBlock({
  type: "file-source",
  summary:
    "Reads frames from a file, and starts again at its end if a channel then adds fresh noise. Dumps of `trace` describe themselves.",
  params: {
    file: param.file(
      "An .npy, SigMF or .cf32 file; any other is read as bits, each byte's bit 0 first. Real numbers are LLRs.",
      companionsOf,
    ),
    length: param.integer("Otherwise: the symbols or channel uses in a frame.", { minimum: 1 }).optional(),
    m: param.integer("Otherwise: the bits in a symbol; by default 1.", { minimum: 1, maximum: 16 }).optional(),
    bits: param.integer("Otherwise, for a signal: the bits that a frame carries.", { minimum: 1 }).optional(),
    holds: param
      .choice(
        "For an .npy file of fades (frames × antennas × senders × channel uses) or of one number a frame.",
        ["fade", "number"],
      )
      .optional(),
    normalise: param
      .boolean("For a signal that is not at unit energy: whether to scale it to that.")
      .optional(),
  },
  outputs: {
    out: port.oneOf(["bits", "symbols", "signal", "received", "metrics", "llrs", "flag", "number", "fade"]),
  },
  shapes: (settings) => ({ out: openRecording(settings.file, settings).shape as never }),
  recordedFrames: (settings) => openRecording(settings.file, settings).frames,
  warnings: (settings) => [openRecording(settings.file, settings).doubt ?? []].flat(),
  create: (settings) => {
    const { shape, frames, read } = openRecording(settings.file, settings);
    return ({ index, out }) => read(index % frames, shape.rowsOf(out));
  },
});
