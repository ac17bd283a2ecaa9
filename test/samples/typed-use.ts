// Compiled, not run: each marked line must fail to compile, and no other.
import * as lf from "linkflow";
import { map, zip } from "rxjs";

const code = new lf.ReedSolomon(new lf.GaloisField(4), 15, 11);
const modem = lf.qam(16);
const bits = lf.ticks().pipe(lf.bitSource({ bits: 44 }, "source"));
const signal = bits.pipe(lf.bitsToSymbols({ m: 4 }), lf.encoder({ code }), lf.mapper({ modem }));
const received = signal.pipe(lf.fadingChannel({ fading: "fast", snr: 10 }, "channel"));
const decoded = received.pipe(lf.mlDetector({ modem }), lf.decoder({ code }), lf.symbolsToBits());

received.subscribe(({ data }) => data.h[0][0].re[0].toFixed());
zip(bits, decoded).pipe(
  map(([sent, received]) => ({ sent, received })),
  lf.errorCounter(),
);

// @ts-expect-error bits are not symbols
bits.pipe(lf.encoder({ code }));
// @ts-expect-error a signal is not yet received
signal.pipe(lf.mlDetector({ modem }));
// @ts-expect-error a counter needs both its inputs
bits.pipe(lf.errorCounter());
// @ts-expect-error a modem is not a code
lf.encoder({ code: modem });
// @ts-expect-error there is no such fading
lf.fadingChannel({ fading: "quick", snr: 3 });
// @ts-expect-error the SNR is missing
lf.fadingChannel({ fading: "fast" });
