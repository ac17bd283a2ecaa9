import { AlternantCode } from "../math/codes/alternant-code.js";
import type { Code } from "../math/codes/code.js";
import { Pattern } from "../math/codes/pattern.js";
import {
  decodingOperations,
  detectionOperations,
  spatialDetectionOperations,
} from "../math/design/operation-counts.js";
import { PatternProblem } from "../math/design/pattern-problem.js";
import { Scorer } from "../math/design/score.js";
import { Constellation } from "../math/modem/constellation.js";
import { LabelingDiversity } from "../math/modem/labeling-diversity.js";
import { SpatialModulation } from "../math/modem/spatial-modulation.js";
import { sum } from "../math/sequences.js";
import {
  binomialTail,
  certainLoss,
  goppaPaperBer,
  labelingPaperBer,
  residualRate,
} from "../math/theory/coded.js";
import { awgnRates, type ErrorRates } from "../math/theory/exact.js";
import { overRayleigh } from "../math/theory/integrals.js";
import { unionBound } from "../math/theory/union-bound.js";
import type { Graph } from "../runtime/graph/graph.js";
import type { Plan } from "../runtime/graph/plan.js";
import type { Assignments } from "../runtime/graph/selection.js";
import { type Axis, gridOf } from "../runtime/sweep/grid.js";
import { type Link, linksOf, upstream } from "./links.js";

export interface TheoryCurve {
  /** "total", or the detector whose output it describes. */
  readonly of: string;
  /** "wer" is the share of words with more errors than the decoder corrects. */
  readonly quantity: "ber" | "ser" | "fer" | "wer";
  readonly kind: "exact" | "upper bound" | "lower bound" | "approximation";
  readonly basis: string;
  readonly points: readonly { readonly values: Assignments; readonly value: number }[];
}

export interface Theory {
  readonly curves: readonly TheoryCurve[];
  /** The papers' counts of additions and multiplications for one frame, where they give a formula. */
  readonly operations?: { readonly detection: number; readonly decoding: number };
}

type Prediction = Omit<TheoryCurve, "points"> & { readonly value: number };

const REGROUPING = ["bits-to-symbols", "symbols-to-bits"];

/** What theory says of a graph's links, and of its total where that is one link or a published relay system. */
export function theory(graph: Graph, { sweep }: { sweep?: Readonly<Record<string, Axis>> } = {}): Theory {
  return theoryAt(graph, gridOf(graph, sweep));
}

export function theoryAt(graph: Graph, grid: readonly Assignments[]): Theory {
  const curves = new Map<string, TheoryCurve>();
  for (const values of grid) {
    for (const { value, ...curve } of predictionsOf(graph.at(values).plan)) {
      const key = JSON.stringify(curve);
      curves.set(key, { ...curve, points: [...(curves.get(key)?.points ?? []), { values, value }] });
    }
  }
  return { curves: [...curves.values()], operations: operationsOf(graph.at(grid[0]).plan) };
}

function predictionsOf(plan: Plan): Prediction[] {
  const links = linksOf(plan);
  const counter = plan.counters[0]?.name === "total" ? plan.blockOf(plan.counters[0].port) : undefined;
  const [source, last] = ["sent", "received"].map((input) => upstream(plan, counter, input, REGROUPING));
  const feeds = (link: Link, detector = last, sender = source): boolean =>
    link.detector === detector && upstream(plan, link.mapper, "in", REGROUPING) === sender;

  return [
    ...links.flatMap((link) => {
      const encoder = upstream(plan, link.mapper, "in", REGROUPING);
      const code = encoder?.settings.code;
      const isCoded =
        code instanceof AlternantCode &&
        last?.definition.type === "decoder" &&
        last.settings.code === code &&
        last.sources.size === 1 &&
        upstream(plan, encoder, "in", REGROUPING) === source &&
        feeds(link, upstream(plan, last, "in", REGROUPING), encoder);
      return [
        ...(isCoded ? codedLink(link, code) : []),
        ...detection(link, feeds(link) ? "total" : link.detector.id),
      ];
    }),
    ...paperApproximations(plan, links),
  ];
}

/** Averages a function of the AWGN error rates over the link's fade, where those rates are known exactly. */
function averager({
  modem,
  received: { n0, antennas },
  fading,
}: Link): ((f: (rates: ErrorRates) => number) => number) | undefined {
  const ratesAt = modem instanceof Constellation && fading ? awgnRates(modem) : undefined;
  if (!ratesAt) return undefined;
  return (f) =>
    fading === "awgn" ? f(ratesAt(antennas / n0)) : overRayleigh((gain) => f(ratesAt(gain / n0)), antennas);
}

function ratesOf(link: Link): (ErrorRates & Pick<TheoryCurve, "kind" | "basis">) | undefined {
  const { modem, fading, received } = link;
  const mean = averager(link);
  // Padding is not random, so it moves the mean a little.
  const isPadded = received.signal.payload.bits % (modem.bitsPerLabel * modem.labelsPerBlock) !== 0;
  const exact =
    mean &&
    ({
      ser: mean(({ ser }) => ser),
      ber: mean(({ ber }) => ber),
      kind: "exact",
      basis: "closed form",
    } as const);
  const bound = !exact && fading ? unionBound(modem, fading, received.n0, received.antennas) : undefined;
  const rates = exact ?? (bound && ({ ...bound, kind: "upper bound", basis: "union bound" } as const));
  return rates && isPadded
    ? { ...rates, kind: "approximation", basis: `${rates.basis}, padding ignored` }
    : rates;
}

function detection(link: Link, of: string): Prediction[] {
  const rates = ratesOf(link);
  return rates
    ? (["ber", "ser"] as const).map((quantity) => ({
        of,
        quantity,
        kind: rates.kind,
        basis: rates.basis,
        value: rates[quantity],
      }))
    : [];
}

/** A binomial tail needs independent symbol errors: whole labels in each symbol, and a given fade. */
function codedLink(link: Link, code: Code): Prediction[] {
  const { modem, fading } = link;
  const [rates, mean] = [ratesOf(link), averager(link)];
  if (!rates || code.m % modem.bitsPerLabel !== 0 || modem.labelsPerBlock > 1 || (fading === "slow" && !mean))
    return [];
  const symbolError = ({ ser }: ErrorRates): number =>
    -Math.expm1((code.m / modem.bitsPerLabel) * Math.log1p(-ser));
  const predict = (
    quantity: Prediction["quantity"],
    kind: Prediction["kind"],
    basis: string,
    f: (rates: ErrorRates) => number,
  ): Prediction => ({
    of: "total",
    quantity,
    kind,
    basis,
    value: fading === "slow" && mean ? mean(f) : f(rates),
  });
  const tail = (given: ErrorRates): number => binomialTail(code.n, code.t, symbolError(given));
  const keptErrors = (given: ErrorRates): number =>
    residualRate(code.n, code.t, symbolError(given)) * (given.ber / symbolError(given) || 0);
  return [
    ...(code.systematicForm
      ? [predict("ber", "approximation", "failed words keep their errors", keptErrors)]
      : []),
    predict("wer", rates.kind, "binomial tail", tail),
    predict("fer", "upper bound", "binomial tail", tail),
    ...(rates.kind === "exact"
      ? [
          predict("fer", "lower bound", "less errors in parity alone", (given) =>
            certainLoss(code, symbolError(given)),
          ),
        ]
      : []),
  ];
}

/** They assume an ideal link to the relay. */
function paperApproximations(plan: Plan, links: readonly Link[]): Prediction[] {
  const patterns = new Set(
    plan.blocks.map(({ settings }) => settings.pattern).filter((value) => value instanceof Pattern),
  );
  const [pattern] = patterns;
  if (patterns.size !== 1 || links.length > 2) return [];
  const { source, relay, positions } = pattern;
  const [direct, relayed] = [source, relay].map((code) =>
    links.find(({ mapper }) => upstream(plan, mapper)?.settings.code === code),
  );
  const approximation = (basis: string, value: number): Prediction[] => [
    { of: "total", quantity: "ber", kind: "approximation", basis, value },
  ];

  if (direct?.modem instanceof LabelingDiversity && direct.fading === "fast") {
    const channels = links.map(({ received }) => ({ n0: received.n0, receivers: received.antennas }));
    if (relayed)
      return approximation("Chen et al., equation 15", labelingPaperBer(direct.modem, channels, relay));
    return approximation("Chen et al., equation 13", labelingPaperBer(direct.modem, channels, source));
  }
  const [first, second] = [direct, relayed].map((link) => link && ratesOf(link));
  if (source.m !== 1 || !first || !second) return [];
  const { lower } = new Scorer(new PatternProblem(source, relay)).score(positions, undefined, 1).minDistance;
  return approximation(
    "Zhao et al., equation 39",
    goppaPaperBer(
      [
        { n: source.n, ber: first.ber },
        { n: relay.n, ber: second.ber },
      ],
      lower,
    ),
  );
}

function operationsOf(plan: Plan): Theory["operations"] {
  const links = linksOf(plan);
  const detection = sum(
    links.map(({ modem, received: { signal, antennas } }) => {
      if (modem instanceof Constellation) return detectionOperations(signal.uses, antennas, modem.order);
      if (!(modem instanceof SpatialModulation)) return Number.NaN;
      return spatialDetectionOperations(
        signal.uses,
        antennas,
        modem.constellation.order,
        modem.antennaBits,
        modem.active,
      );
    }),
  );
  const decoding = sum(links.map(({ received }) => decodingOperations(received.signal.payload.m) / 2));
  return detection > 0 && links.every(({ received }) => received.signal.payload.m > 1)
    ? { detection, decoding }
    : undefined;
}
