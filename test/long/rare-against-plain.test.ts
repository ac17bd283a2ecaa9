import { expect, test } from "vitest";
import { pointOf } from "../support/running.js";
import { berStandardError, expectBer } from "../support/statistics.js";

const RARE = { rare: true, errors: 400 };

test.each([
  ["dgc-gsm", [], { snr: 9 }],
  ["dgc-gsm", ["joint-soft"], { snr: 1.5 }],
  ["drscc-ld", [], { snr: 5.5 }],
])("%s %j at %j agrees with a plain run", async (name, variants, set) => {
  const [weighted, plain] = [
    await pointOf(name, { variants, set }, RARE),
    await pointOf(name, { variants, set }),
  ];
  expect(weighted.rare.law).toBeDefined();
  expectBer(plain, weighted.counters.total.ber, berStandardError(weighted));
});
