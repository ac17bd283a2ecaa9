import { expect, test } from "vitest";
import { pointOf } from "../support/running.js";

// From AFF3CT's reference curves (github.com/aff3ct/error_rate_references): frames, and those that were wrong.
test.each([
  [2, 13_400, 1371],
  [2.5, 31_983, 501],
  [3, 323_674, 500],
])(
  "5G's polar (1024,512) under SC at %f dB loses as many frames as in AFF3CT",
  async (snr, theirFrames, theirErrors) => {
    const set = { snr, "code.crcBits": 0, "code.list": 1 };
    const { frames, counters } = await pointOf(
      "binary-link",
      { variants: ["nr-polar"], set },
      { errors: 1000 },
    );
    const [own, theirs] = [counters.total.frameErrors / frames, theirErrors / theirFrames];
    expect(Math.abs(own - theirs)).toBeLessThan(4 * Math.sqrt(own / frames + theirs / theirFrames));
  },
);
