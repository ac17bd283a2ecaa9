import { expect, test } from "vitest";
import { pointOf } from "../support/running.js";

const totalOf = async (name, variants, snr) =>
  (await pointOf(name, { variants, set: { snr } }, { errors: Infinity, maxFrames: 1500 })).counters.total;

test.each([
  ["nc-rscc-mimo", "m1", -1],
  ["dgrsc-gsm", "case1", -7.5],
  ["dgc-gsm", "code2", -5],
])("in %s %s joint-soft is within half a dB of joint-ml", async (name, scenario, snr) => {
  const ml = await totalOf(name, [scenario, "joint-ml"], snr);
  const soft = await totalOf(name, [scenario, "joint-soft"], snr + 0.5);
  expect(ml.frameErrors).toBeGreaterThan(30);
  expect(soft.frameErrors).toBeLessThan(ml.frameErrors + Math.sqrt(ml.frameErrors));
});
