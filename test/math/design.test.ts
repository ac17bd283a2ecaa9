import { lastValueFrom } from "rxjs";
import { describe, expect, test } from "vitest";
import { designTarget } from "../../analysis/design/design-target.js";
import * as lf from "../../index.js";
import { CoefficientProblem } from "../../math/design/coefficient-problem.js";
import { exhaustive } from "../../math/design/exhaustive.js";
import { lightestWeightFound, lightMessages } from "../../math/design/light-words.js";
import { localCandidates } from "../../math/design/local-candidates.js";
import { PatternProblem } from "../../math/design/pattern-problem.js";
import { Scorer } from "../../math/design/score.js";
import { finish } from "../../math/design/search.js";
import { compareSpectra } from "../../math/design/spectrum.js";
import { seededRandom } from "../../math/random/random-stream.js";
import { allWords, multiply } from "../support/textbook.js";

const designed = async (name, variants, method, set = {}) =>
  (await lastValueFrom(lf.design(await lf.loadGraph(name, { variants, set }), { method }))).result();
const text = (spectrum) =>
  `${Object.entries(spectrum)
    .map((entry) => entry.join(":"))
    .join(" ")} `;

describe("known answers", () => {
  test.each([
    ["nc-rscc-mimo", { a1: "a^7", a2: 3 }, "14:450 15:60 26:165375 27:94500 28:445275"],
    ["nc-rscc-mimo", { a1: 0 }, "13:1575 14:900 15:1875"],
    ["dgrsc-gsm", { positions: [1, 3, 5] }, "11:180 12:75 18:1260 19:8655"],
    ["dgrsc-gsm", { positions: [1, 2, 5] }, "11:180 12:75 18:1995"],
    ["dgrsc-gsm", { positions: [1, 3, 4] }, "9:30 10:45 12:180"],
    ["dgc-gsm", { positions: [1, 3, 5, 6] }, "6:12 8:3 12:11 13:16"],
    ["dgc-gsm", { positions: [1, 4, 5, 6] }, "5:4 6:6 7:2 8:1"],
  ])("%s with %j has the spectrum %s", async (name, set, start) => {
    expect(text((await designed(name, [], "evaluate", set)).best.spectrum).slice(0, start.length + 1)).toBe(
      `${start} `,
    );
  });

  test.each([
    ["nc-rscc-mimo", [1, 1], 225],
    ["dgrsc-gsm", [1, 3, 5], 1],
    ["dgc-gsm", [1, 3, 5, 6], 1],
  ])("the best choice of %s is %j, among %i that tie", async (name, choice, ties) => {
    for (const method of ["exhaustive", "best"])
      expect(await designed(name, [], method)).toMatchObject({ best: { choice, exact: true }, ties });
  });

  test("1 3 5 6 is alone at distance 6", async () => {
    expect(
      (await designed("dgc-gsm", [], "exhaustive")).ranking
        .slice(0, 2)
        .map(({ minDistance }) => minDistance.lower),
    ).toEqual([6, 5]);
  });

  test.each([
    ["case2", 23, 20],
    ["case3", 44, 21],
  ])(
    "in %s the best pattern has distance %i, and the published one a word of weight %i",
    async (scenario, distance, published) => {
      expect((await designed("dgrsc-gsm", [scenario, "best-pattern"], "evaluate")).best.minDistance).toEqual({
        lower: distance,
        upper: distance,
      });
      expect((await designed("dgrsc-gsm", [scenario], "evaluate")).best).toMatchObject({
        minDistance: { upper: published },
        spectrum: {},
        exact: false,
      });
    },
  );

  test("best finds what exhaustive does for dgc-gsm code2", async () => {
    const { best } = await designed("dgc-gsm", ["code2"], "exhaustive");
    expect(
      (await lf.loadGraph("dgc-gsm", { variants: ["code2", "best-pattern"] })).value("pattern").positions,
    ).toEqual(best.choice);
  });

  test("the papers' operation counts", async () => {
    expect((await designed("dgc-gsm", [], "exhaustive")).cost.operations).toBe(2_068_480);
    const operations = async (name, variants, set) =>
      lf.theory(await lf.loadGraph(name, { variants, set: { snr: 5, ...set } })).operations;
    const { detection, decoding } = await operations("nc-rscc-mimo", ["m2"], { nr: 3 });
    expect(detection + decoding).toBe(12_128);
    expect((await operations("dgrsc-gsm", ["case3"])).detection).toBe(31_248);
    expect((await operations("dgrsc-gsm", ["case3", "sm"])).detection).toBe(30_744);
  });
});

describe.each([1, 2, 3, 4, 5, 6])("small random codes, seed %i", (seed) => {
  const random = seededRandom(seed, "codes");
  const [GF4, GF8, GF16] = [2, 3, 4].map((m) => new lf.GaloisField(m));
  const elements = (field, count) => random.shuffled([...Array(field.size).keys()]).slice(0, count);
  const grs = (field, n, k) =>
    new lf.GeneralizedReedSolomon(
      field,
      n,
      k,
      elements(field, n),
      Array.from({ length: n }, () => 1 + random.integer(field.period)),
    );
  const goppa = (n, polynomial) => new lf.Goppa(GF16, elements(GF16, n), polynomial);
  const weight = (word) => word.filter(Boolean).length;

  /** Encodes every message. */
  function naive({ code1, code2, dimension }, choice) {
    const spectrum = Array(code1.n + code2.n + 1).fill(0);
    for (const message of [...allWords(2 ** code1.m, dimension)].slice(1)) {
      const u = code1.encode(message.slice(0, code1.k));
      const v = code2.encode(
        dimension > code1.k ? message.slice(code1.k) : choice.map((position) => message[position - 1]),
      );
      const second =
        dimension > code1.k
          ? v.map(
              (symbol, j) => multiply(code1.field, choice[0], u[j]) ^ multiply(code1.field, choice[1], symbol),
            )
          : v;
      spectrum[weight(u) + weight(second)]++;
    }
    return spectrum;
  }

  test.each([
    ["GRS patterns", new PatternProblem(grs(GF8, 5 + (seed % 3), 4), grs(GF8, 5, 1 + (seed % 3)))],
    ["RS patterns", new PatternProblem(new lf.ReedSolomon(GF8, 7, 4, seed), new lf.ReedSolomon(GF8, 5, 2))],
    ["Goppa patterns", new PatternProblem(goppa(15, [12, 1, 1]), goppa(16, [1, 1, 0, 1]))],
    ["coefficients", new CoefficientProblem(grs(GF4, 4, 2), grs(GF4, 4, 1 + (seed % 2)))],
    [
      "coefficients of nested codes",
      new CoefficientProblem(
        new lf.ReedSolomon(GF4, 3, 2 - (seed % 2)),
        new lf.ReedSolomon(GF4, 3, 1 + (seed % 2)),
      ),
    ],
  ])("exhaustive, the light spectra and the bounds agree with naive enumeration: %s", (_, problem) => {
    const all = [...problem.choices()].map((choice) => ({ choice, spectrum: naive(problem, choice) }));
    const [first] = all.toSorted((a, b) => compareSpectra(a.spectrum, b.spectrum));
    const { best, ties } = finish(exhaustive(problem, 2));
    expect(best.choice).toEqual(first.choice);
    expect(best.spectrum).toEqual(
      Object.fromEntries([...first.spectrum.entries()].filter(([, count]) => count)),
    );
    expect(ties).toBe(all.filter(({ spectrum }) => String(spectrum) === String(first.spectrum)).length);

    const scorer = new Scorer(problem);
    for (const { choice, spectrum } of all) {
      const light = scorer.light(choice);
      expect(light).toEqual(spectrum.slice(0, light.length));
      for (const { generator, distance } of problem.lightPart(choice).subcodes)
        expect(lightestWeightFound(generator, random, 10)).toBeGreaterThanOrEqual(distance);
      if (spectrum[0] === 0)
        expect(lightestWeightFound(problem.jointGenerator(choice), random, 30)).toBe(
          spectrum.findIndex(Boolean),
        );
    }
  });
});

test("the light messages of an MDS code are as many as its spectrum says", () => {
  // RS(15,13): A3 = C(15,3)·15 and A4 = C(15,4)·15·13, one in 15 being listed.
  expect(lightMessages(new lf.ReedSolomon(new lf.GaloisField(4), 15, 13), 4).length).toBe(455 + 1365 * 13);
});

describe("the local searches", () => {
  test("LC-ONCCCS picks a network code, at the distance of the best", async () => {
    const { best } = await designed("nc-rscc-mimo", ["m1"], "local");
    expect([best.choice.includes(0), best.minDistance.lower]).toEqual([false, 14]);
  });

  test.each([
    [[1, 3, 5], 10],
    [[1, 2, 5], 10],
    [[1, 3, 4], 8],
    [[3, 4, 5], 11],
  ])("with the point 0, the GRS pattern %j has the distance %i", async (positions, distance) => {
    const { best } = await designed("dgrsc-gsm", ["zero-point"], "evaluate", { positions });
    expect(best.minDistance.lower).toBe(distance);
  });

  test.each([
    ["nc-rscc-mimo", "m1"],
    ["nc-rscc-mimo", "m2"],
    ["dgrsc-gsm", "case1"],
    ["dgrsc-gsm", "case2"],
    ["dgc-gsm", "code1"],
    ["dgc-gsm", "code2"],
    ["drscc-ld", "qam16"],
  ])("%s %s scores its choice and the paper's truly", async (name, scenario) => {
    const { best, published } = await designed(name, [scenario], "local");
    const scoreOf = async (choice) =>
      (
        await designed(name, [scenario], "evaluate", {
          [name === "nc-rscc-mimo" ? "coefficients" : "positions"]: choice,
        })
      ).best;
    expect(best).toEqual(await scoreOf(best.choice));
    expect(published).toEqual(await scoreOf("= publishedChoice"));
  });

  const candidatesOf = async (name) => {
    const { problem } = designTarget(await lf.loadGraph(name));
    return { problem, ...localCandidates(problem, seededRandom(1, "local search")) };
  };

  test.each(["dgrsc-gsm", "dgc-gsm"])(
    "%s picks the candidate that encoding its messages one by one picks",
    async (name) => {
      const { problem, choices, messages } = await candidatesOf(name);
      const { code1, code2 } = problem;
      const weightsUnder = (choice) => {
        const spectrum = Array(code1.n + code2.n + 1).fill(0);
        for (const message of messages.items)
          spectrum[
            [...code1.encode(message), ...code2.encode(choice.map((position) => message[position - 1]))].filter(
              Boolean,
            ).length
          ]++;
        return spectrum;
      };
      const [first] = choices.items.toSorted((a, b) => compareSpectra(weightsUnder(a), weightsUnder(b)));
      expect((await designed(name, [], "local")).best.choice).toEqual(first);
    },
  );

  test("the Goppa paper's looks at the 24 patterns that it lists, and at five more that its steps give", async () => {
    const listed =
      "1234 1235 1238 1245 1248 1258 1345 1348 1358 1456 1457 1458 1467 1468 1478 1567 1568 1578 1678 2345 2348 2358 2458 3458";
    expect((await candidatesOf("dgc-gsm")).choices.items.map((choice) => choice.join("")).join(" ")).toBe(
      `${listed} 4567 4568 4578 4678 5678`,
    );
    // Most of a message's ones lie in the first five positions and the rest at the far end, or the other way round.
    const leansLeft = (bits) => {
      const [near, far] = [bits.slice(0, 5), bits.slice(5)].map((part) => part.filter(Boolean).length);
      return near > far && bits.slice(8 - far).every(Boolean);
    };
    const messages = [...allWords(2, 8)].filter(
      (bits) => leansLeft(bits) || leansLeft(bits.toReversed()),
    ).length;
    const { best, cost } = await designed("dgc-gsm", [], "local");
    expect(best.choice).toEqual([1, 4, 5, 6]);
    expect(cost).toEqual({ choices: 29, messages, operations: 16 * messages * 15 + 16 * messages * 7 * 29 });
  });
});

test("a graph's \"random\" is the seeded search's", async () => {
  const patternOf = async (seed) =>
    (
      await lf.loadGraph("dgc-gsm", { variants: ["code2", "random-pattern"], set: { "pattern.seed": seed } })
    ).value("pattern").positions;
  expect(await patternOf(1)).toEqual((await designed("dgc-gsm", ["code2"], "random")).best.choice);
  expect(await patternOf(2)).not.toEqual(await patternOf(1));
  expect(
    (await lf.loadGraph("nc-rscc-mimo", { set: { coefficients: "best" } })).value("network").coefficients,
  ).toEqual([1, 1]);
});
