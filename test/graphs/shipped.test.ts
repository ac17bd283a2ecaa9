import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { describe, expect, test } from "vitest";
import { loadGraph } from "../../index.js";
import { fingerprintOf } from "../../runtime/graph/fingerprint.js";
import { shippedNames, shippedSources } from "../../runtime/graph/sources.js";
import { pointOf, ROOT } from "../support/running.js";

const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

const shipped = (name) => {
  const sources = shippedSources(name);
  return JSON.parse(readFileSync(sources.pathOf(sources.entry), "utf8"));
};

/** Graphs whose variants are all additions to the default. */
const ADDING = [
  "alamouti",
  "best-relay",
  "bicm-id",
  "coded-cooperation",
  "multiple-access-relay",
  "noma",
  "ofdm-link",
  "uncoded-link",
];
const PAPERS = ["nc-rscc-mimo", "dgrsc-gsm", "dgc-gsm", "drscc-ld"];

describe.each(shippedNames())("%s", async (name) => {
  const variants = [...(await loadGraph(name)).document.variants.keys()];

  // The graph `relay` tries the variants that others only inherit from it.
  const own = variants
    .filter((variant) => !variant.endsWith("-exit"))
    .filter((variant) => PAPERS.includes(name) || shipped(name).variants?.[variant]);

  test.each([[[]], ...own.map((variant) => [[variant]])])(
    "%o is error-free without noise, and not in deep noise",
    async (chosen) => {
      const wrong = async (snr) => {
        const { counters } = await pointOf(name, { variants: chosen, set: { snr } }, { maxFrames: 24 });
        return (counters.total ?? counters.errors).frameErrors;
      };
      expect(await wrong("inf")).toBe(0);
      expect(await wrong(-45)).toBeGreaterThan(12);
    },
  );

  if (own.length > 0 && shipped(name).variants?.[variants[0]] && !ADDING.includes(name))
    test("its first variant is its default", async () => {
      expect(fingerprintOf((await loadGraph(name, { variants: [variants[0]] })).plan)).toBe(
        fingerprintOf((await loadGraph(name)).plan),
      );
    });
});

test("nc-rscc-mimo counts both processes, and each source's half", async () => {
  const {
    frames,
    counters: { total, s1, s2 },
  } = await pointOf("nc-rscc-mimo", { set: { snr: 4 } });
  expect([total.bits, s1.bits, s2.bits]).toEqual([40 * frames, 20 * frames, 20 * frames]);
  expect(s1.bitErrors + s2.bitErrors).toBe(total.bitErrors);
  expect(total.frameErrors).toBeLessThan(s1.frameErrors + s2.frameErrors);
});

describe("the schema for editors", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(readJson("dist/graph.schema.json"));

  test("accepts every shipped graph and part", () => {
    for (const name of [...shippedNames(), ...shippedNames("parts").map((part) => `parts/${part}`)]) {
      expect(validate(shipped(name)), `${name}: ${JSON.stringify(validate.errors)}`).toBe(true);
    }
  });

  test("knows each type's parameters", () => {
    expect(validate({ blocks: { a: { type: "bit-source", bit: 3 } } })).toBe(false);
    expect(validate({ blocks: { a: { type: "fading-channel", fading: "quick" } } })).toBe(false);
  });
});
