import { allDescriptions } from "../../analysis/descriptions.js";
import type { Catalog } from "../../runtime/block/catalog.js";
import type { PaletteItem } from "./protocol.js";

/** In the order in which a frame meets them. */
const FAMILIES: Readonly<Record<string, string>> = {
  Sources: "bit-source constant-source file-source message-source",
  Links:
    "hop surface-hop coded-link plain-sender crc-sender crc-receiver capacity-receiver incremental-attempt",
  Codes: "rs grs goppa bch hamming repetition linear convolutional turbo ldpc polar nr-ldpc nr-polar",
  Coding:
    "encoder decoder gmd-decoder soft-decoder ml-decoder message-reader crc-append crc-check crc-encoder checked-decoder rate-match rate-recover",
  Modems: "qam psk constellation sm gsm labeling-diversity spatial-multiplexing",
  "Mapping and detection":
    "mapper ml-detector linear-detector rc-vss-detector multiuser-detector alamouti-encoder alamouti-combiner slicer gaussian-llrs",
  Channels:
    "fading-channel surface-channel binary-symmetric-channel erasure-channel channel-estimator superpose add-signals combine cancel isolate",
  Fades: "fade aged-fade fade-of join-fades reverse-fade",
  Relays:
    "amplify cascade selecting-relay parity-relay unless-rejected select pattern network-code network-word network-coder nc-process",
  "Joint decoders":
    "direct naive smart csa subtract nearest subcode joint-soft joint-ml nc-joint-decoder nc-joint-soft nc-joint-ml network-decoder nearest-decoder subcode-decoder overwrite",
  Words:
    "bits-to-symbols symbols-to-bits concatenate split xor interleaver interleave deinterleave puncture depuncture erase",
  "Numbers and choices":
    "formula sum least largest choose pick gain-meter snr-meter capacity-meter error-meter squared-error-meter information-meter",
  Counters: "error-counter symbol-error-counter error-sum message-sink rate-counter mean-counter ratio-counter",
};

/** Every type by family, with those of plugins first. */
export function paletteOf(catalog: Catalog): PaletteItem[] {
  const listed = Object.entries(FAMILIES).flatMap(([family, types]) =>
    types.split(" ").map((type) => ({ type, family })),
  );
  const placeOf = (type: string): number => listed.findIndex((item) => item.type === type);
  return allDescriptions(catalog)
    .flatMap(({ type, category, summary }) =>
      category === "graph" || category === "study"
        ? []
        : [{ type, category, summary, family: listed[placeOf(type)]?.family ?? "Plugins" }],
    )
    .sort((a, b) => placeOf(a.type) - placeOf(b.type));
}
