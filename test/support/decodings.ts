import { map, zip } from "rxjs";
import * as lf from "../../index.js";
import { collect } from "./running.js";

/** [LLRs, decoder outputs] for each frame on BPSK and AWGN. */
export function decodings(code, snr, count) {
  const modem = lf.qam(2);
  const llrs = lf.ticks({ count }).pipe(
    lf.bitSource({ bits: code.k }, "source"),
    lf.encoder({ code }),
    lf.mapper({ modem }),
    lf.fadingChannel({ fading: "awgn", snr }, "channel"),
    lf.mlDetector.allOutputs({ modem }),
    map((outputs) => outputs.llrs),
  );
  return collect(zip(llrs.pipe(map(({ data }) => [...data])), llrs.pipe(lf.decoder.allOutputs({ code }))));
}

/** The same bits every time, with no pattern that a code would favour. */
export const someBits = (length) => Array.from({ length }, (_, i) => Number((i * i + 3 * i) % 7 < 3));

export const passes = (checks, word) =>
  checks.every((check) => check.reduce((parity, bit) => parity ^ word[bit], 0) === 0);
