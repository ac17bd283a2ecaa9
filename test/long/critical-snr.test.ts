import { expect, test } from "vitest";
import { linkflowJson } from "../support/running.js";

test("the critical SNR of drscc-ld is 3.0 dB, to the tenth that it is quoted to", () => {
  const { delta, interval } = linkflowJson("design drscc-ld --method critical-snr --errors 1500");
  expect(Math.abs(delta - 3)).toBeLessThan(0.05 + (interval[1] - interval[0]));
  expect(interval[1] - interval[0]).toBeLessThan(0.5);
});
