import { test } from "vitest";
import { sampledPoint } from "../support/rare.js";
import { pointOf } from "../support/running.js";
import { berStandardError, expectBer } from "../support/statistics.js";

const RARE = { rare: true, errors: 400 };

test.each([
  ["dgc-gsm", [], { snr: 10.5 }],
  ["dgc-gsm", ["joint-soft"], { snr: 2.5 }],
  ["drscc-ld", [], { snr: 6 }],
])("%s %j at %j agrees with a plain run", async (name, variants, set) => {
  const [weighted, plain] = [
    await sampledPoint(name, { variants, set }, RARE),
    await pointOf(name, { variants, set }),
  ];
  expectBer(plain, weighted.counters.total.ber, berStandardError(weighted));
});
