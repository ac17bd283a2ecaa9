import { test } from "vitest";
// Simulated by an independent double-precision model of the same conventions.
import rows from "../graphs/error-rates.json";
import { pointOf } from "../support/running.js";
import { expectBer } from "../support/statistics.js";

test.each(rows)(
  "$graph $variants $set agrees with the reference within four combined standard errors",
  async ({ graph, variants, set, ber, berStdError }) => {
    expectBer(await pointOf(graph, { variants, set }, { errors: 3000, workers: 2 }), ber, berStdError);
  },
);
