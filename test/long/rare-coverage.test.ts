import { expect, test } from "vitest";
import { coveringSeeds, EXACT_LINKS } from "../support/rare.js";

test.each(EXACT_LINKS)(
  "in %s, nine in ten of 200 seeds' intervals cover the exact value",
  async (what, name, set, metric) => {
    const covering = await coveringSeeds(name, set, metric, 200);
    console.log(`${what}: ${covering} of 200`);
    expect(covering).toBeGreaterThanOrEqual(180);
  },
);
