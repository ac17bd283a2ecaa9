// The built-in block and resource types.
export * from "./channels/fading-channel.js";
export * from "./coding/decoder.js";
export * from "./coding/encoder.js";
export * from "./coding/network-code.js";
export * from "./coding/network-coder.js";
export * from "./coding/network-decoder.js";
export * from "./coding/rs.js";
export * from "./counters/error-counter.js";
export * from "./counters/error-sum.js";
export * from "./modems/constellation.js";
export * from "./modems/mapper.js";
export * from "./modems/ml-detector.js";
export * from "./modems/psk.js";
export * from "./modems/qam.js";
export * from "./sources/bit-source.js";
export * from "./words/bits-to-symbols.js";
export * from "./words/symbols-to-bits.js";
