import { describe, expect, test } from "vitest";
import { buildGraph, loadGraph, theory } from "../../index.js";
import { binomial, range, sum } from "../../math/sequences.js";
import { pairwiseError } from "../../math/theory/union-bound.js";
import { dataOf, pointOf } from "../support/running.js";
import { berStandardError, expectBer, expectCount } from "../support/statistics.js";
import { hammingDistance } from "../support/textbook.js";

const predicted = (graph, quantity, kind) =>
  theory(graph).curves.find(
    (curve) => curve.of === "total" && curve.quantity === quantity && curve.kind === kind,
  ).points[0].value;

/** Independent frames bound the variance of any rate within a frame by that of a coin. */
const slack = ({ frames }, rate) => 4 * Math.sqrt((rate * (1 - rate)) / frames);

test.each([
  [{ order: 2, fading: "awgn", snr: 4 }, 0.012501],
  [{ order: 16, fading: "awgn", snr: 10 }, 1.7542e-3],
  [{ order: 2, fading: "fast", snr: 10 }, 0.023269],
  [{ order: 2, fading: "fast", snr: 60 }, 2.5e-7],
  [{ order: 4, fading: "slow", snr: 10, nr: 2, "modem.type": "psk" }, 1.5991e-3],
])("the known BER of %o", async (set, ber) => {
  expect(predicted(await loadGraph("uncoded-link", { set }), "ber", "exact") / ber).toBeCloseTo(1, 4);
});

test("the pairwise error of one slot is the closed form of maximal-ratio combining", () => {
  const mu = Math.sqrt(10 / 11);
  expect(pairwiseError([4], 0.1, 2)).toBeCloseTo(((1 - mu) / 2) ** 2 * (2 + mu), 12);
});

describe.each(["slow", "fast", "awgn"])("in %s fading", (fading) => {
  /** A link whose symbols are the modem's labels. */
  const link = (modem, m, snr, nr) => ({
    extends: "uncoded-link",
    variables: { fading, snr, nr, bits: 6 * m },
    sweep: { snr: null },
    resources: { modem },
    blocks: { pack: { type: "bits-to-symbols", m }, total: { type: "symbol-error-counter" } },
    wires: ["source -> pack -> map", "pack -> total.sent"],
  });

  test.each([
    ["qam", 8],
    ["qam", 64],
    ["psk", 8],
    ["psk", 32],
  ])("the exact rates of %s-%i are the simulation's", async (type, order) => {
    const document = link({ type, order }, Math.log2(order), 3, 2);
    const [graph, point] = [await buildGraph(document), await pointOf(document, {}, { errors: 20_000 })];
    expectBer(point, predicted(graph, "ber", "exact"));
    const ser = predicted(graph, "ser", "exact");
    expect(Math.abs(point.counters.total.ser - ser)).toBeLessThan(slack(point, ser));
  });

  const mimo = [
    [{ type: "gsm", antennas: 5, active: 2, order: 4 }, 5, 5],
    [{ type: "sm", antennas: 4, order: 4 }, 4, 3],
    [{ type: "labeling-diversity", order: 16 }, 4, fading === "slow" ? 7 : 3],
    [{ type: "labeling-diversity", order: 64 }, 6, fading === "slow" ? 12 : 5],
  ];
  test.each([[{ type: "qam", order: 32 }, 5, 6], ...(fading === "awgn" ? [] : mimo)])(
    "the union bound of %o is above the simulation",
    async (modem, m, snr) => {
      const document = link(modem, m, snr, 4);
      const [graph, point] = [await buildGraph(document), await pointOf(document, {}, { errors: 300 })];
      const bound = predicted(graph, "ber", "upper bound");
      expect(bound).toBeGreaterThan(point.counters.total.ber - 4 * berStandardError(point));
      // Only the trace bound for slots that share a fade is loose.
      if (fading !== "slow" || modem.type !== "labeling-diversity")
        expect(bound).toBeLessThan(3 * point.counters.total.ber);
    },
  );

  test.each([2, 16])("RS(15,11) on %i points loses words as the binomial tail says", async (order) => {
    const set = { fading, order, nr: 2, snr: order === 2 ? 1 : 4 };
    const graph = await loadGraph("rs-link", { set });
    const point = await pointOf("rs-link", { set }, { errors: 8000 });
    const { fer, ber } = point.counters.total;
    expect(fer).toBeLessThan(predicted(graph, "fer", "upper bound") + slack(point, fer));
    expect(fer).toBeGreaterThan(predicted(graph, "fer", "lower bound") - slack(point, fer));
    expect(Math.abs(Math.log2(predicted(graph, "ber", "approximation") / ber))).toBeLessThan(1);

    const [sent, detected] = await Promise.all(["encode", "detect"].map((port) => dataOf(graph, port, 8000)));
    expectCount(
      sent.filter((word, i) => hammingDistance(word, detected[i]) > 2).length,
      8000,
      predicted(graph, "wer", "exact"),
    );
  });
});

describe("the papers' approximations", () => {
  const ratio = async (name, variants, set) => {
    const { counters } = await pointOf(name, { variants, set }, { errors: 200 });
    return predicted(await loadGraph(name, { variants, set }), "ber", "approximation") / counters.total.ber;
  };

  test("the Goppa paper's is within a decade where bit errors are independent, as it assumes", async () => {
    expect(
      Math.abs(
        Math.log10(await ratio("dgc-gsm", [], { snr: 8, nr: 1, nt: 1, nu: 1, order: 2, fading: "fast" })),
      ),
    ).toBeLessThan(1);
  });

  /** (1/n)·Σ j·C(n,j)·p^j·(1−p)^(n−j), over j > t */
  const residual = (n, t, p) =>
    sum(range(t + 1, n + 1).map((j) => j * binomial(n, j) * p ** j * (1 - p) ** (n - j))) / n;
  const approximation = async (name, variants, set) =>
    predicted(await loadGraph(name, { variants, set }), "ber", "approximation");

  test("the Goppa paper's is its formula, worked out here for BPSK", async () => {
    const rayleigh = (snr) => (1 - Math.sqrt(1 / (1 + 10 ** (-snr / 10)))) / 2;
    const expected = (residual(32, 2, rayleigh(8)) + residual(32, 2, rayleigh(10))) / 2;
    expect(
      (await approximation("dgc-gsm", [], { snr: 8, nr: 1, nt: 1, nu: 1, order: 2, fading: "fast" })) /
        expected,
    ).toBeCloseTo(1, 6);
  });

  test.each([
    [["direct"], [45 / 52 / 10 ** 0.4], 1],
    [[], [45 / 52 / 10 ** 0.4, 45 / 28 / 10 ** 0.6], 4],
  ])(
    "the labeling paper's, with %j, is its formula summed here over all pairs of labels",
    async (variants, densities, t) => {
      const [mappers] = (await loadGraph("drscc-ld")).value("modem").mappers;
      const pairwise = (a, b, n0) => {
        const distances = mappers.map(
          (points) => (points[a].re - points[b].re) ** 2 + (points[a].im - points[b].im) ** 2,
        );
        const terms = range(0, 400).map((i) =>
          distances.reduce(
            (term, d) => term * (1 + d / (4 * n0 * Math.sin(((i + 0.5) * Math.PI) / 800) ** 2)) ** -3,
            1,
          ),
        );
        return sum(terms) / 800;
      };
      const pairs = range(0, 16).flatMap((a) => range(0, 16).flatMap((b) => (a === b ? [] : [[a, b]])));
      const ser =
        sum(pairs.map(([a, b]) => densities.reduce((product, n0) => product * pairwise(a, b, n0), 1))) / 16;
      expect((await approximation("drscc-ld", variants, { snr: 4 })) / (residual(15, t, ser) / 4)).toBeCloseTo(
        1,
        4,
      );
    },
  );

  test("both are too hopeful for the published systems, whose errors come together", async () => {
    for (const [name, variants, snr, most] of [
      ["dgc-gsm", [], 8, 0.1],
      ["drscc-ld", ["direct"], 4, 1],
      ["drscc-ld", [], 3, 1e-6],
    ]) {
      const share = await ratio(name, variants, { snr });
      expect([share > 0, share < most]).toEqual([true, true]);
    }
  });
});

test("theory keeps silent where its model does not hold", async () => {
  for (const set of [{ "channel.riceFactor": 2 }, { fading: "block", "channel.coherence": 3 }]) {
    expect(theory(await loadGraph("rs-link", { set })).curves).toEqual([]);
  }
  expect(theory(await loadGraph("dgc-gsm", { variants: ["estimated-csi"] })).curves).toEqual([]);
});
