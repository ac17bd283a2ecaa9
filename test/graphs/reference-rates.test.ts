import { test } from "vitest";
import { pointOf } from "../support/running.js";
import { expectBer } from "../support/statistics.js";
// Simulated by an independent double-precision model of the same conventions.
import rows from "./error-rates.json";

test.each(rows)(
  "$graph $variants $set agrees with the reference within four combined standard errors",
  async ({ graph, variants, set, ber, berStdError }) => {
    expectBer(await pointOf(graph, { variants, set }, { errors: 600 }), ber, berStdError);
  },
);
