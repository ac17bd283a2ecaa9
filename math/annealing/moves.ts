// The moves that kernels/moves.ts makes, and how often each is tried.
import { range, sum } from "../sequences.js";

export const KINDS = [
  "redraw",
  "redraw power",
  /** Only if the new power is on the same side of a random level. So weak sources stay weak, and strong ones strong. */
  "redraw on its side",
  "step power",
  /** One factor for several sources keeps their ratios, and keeps fades that nearly cancel that way. */
  "scale together",
  "turn",
  /** Some channel uses of a link's noise, or some antennas of a fade. */
  "redraw parts",
  /** The numbers that are in no source, such as the message. */
  "reseed",
] as const;

/** One source; a random set; those whose widths are like one's; or all. */
export const SCOPES = ["one", "some", "group", "all", "each group"] as const;

export interface Move {
  readonly kind: (typeof KINDS)[number];
  readonly scope: (typeof SCOPES)[number];
  readonly sizes: readonly [least: number, most: number];
  /** How often it is tried before anything is learnt. */
  readonly share: number;
}

const inScopes = (kind: Move["kind"], shares: readonly number[], sizes: Move["sizes"] = [1, 1]): Move[] =>
  SCOPES.map((scope, i) => ({ kind, scope, sizes, share: shares[i] })).filter(({ share }) => share > 0);

const ORDINARY: readonly Move[] = [
  ...inScopes("redraw", [3, 2, 0.5, 0.3]),
  ...inScopes("redraw power", [1, 1, 0.5, 0.3]),
  ...inScopes("redraw on its side", [0, 0.5, 0.5, 0.5], [0.3, 30]),
  ...inScopes("step power", [2, 1, 1, 0.5], [0.1, 2]),
  ...inScopes("scale together", [0, 1, 1.5, 1, 3], [0.2, 0.9]),
  ...inScopes("turn", [3, 0.5, 0.5, 0.5], [0.02, 1]),
  ...inScopes("redraw parts", [3, 0.5, 0.3, 0.3]),
  ...inScopes("reseed", [1.5]),
];

/** Ever smaller turns. Where the failures form a thin sheet, as when two fades cancel, only these stay within it. */
const NUDGE_STEP = 5;
const NUDGES: readonly Move[] = range(0, 8).map((i) => ({
  kind: "turn",
  scope: "all",
  sizes: [0.5 / NUDGE_STEP ** (i + 1), 0.5 / NUDGE_STEP ** i],
  share: 0.4,
}));

export const MOVES: readonly Move[] = [...ORDINARY, ...NUDGES];

/** What became of one move's tries. */
export interface MoveRecord {
  readonly tries: number;
  /** The times that the frame no longer failed. */
  readonly refusals: number;
  /** The sum of the squared relative changes in the frame's weight. */
  readonly changes: number;
}

/** This much of the ordinary moves goes to those that change the weights most. */
const LEARNT_SHARE = 0.6;
/** A move starts as if it had been tried so often, with the usual success. */
const PRIOR_TRIES = 5;
/** In a thin sheet, progress comes from scaling and nudging in turn. Each gets this much, beside 1 for the ordinary moves. */
const [SHEET_NUDGES, SHEET_SCALING] = [1.5, 1.5];
/** A sheet grows thinner from stage to stage, so each smaller nudge is favoured by this factor. */
const SMALLER_NUDGES = 1.2;
/** Every nudge is tried this often, to show a sheet. The two largest get more once directions matter. */
const [LEAST_NUDGING, LARGE_NUDGING] = [0.02, 0.5];
/** Scaling gets this much from then on, since a sheet needs it before it is thin enough to show. */
const EARLY_SCALING = 1;

/** So that every size is tried where none is seen to help. */
const LEAST_FALL = 0.001;

const normalised = (shares: readonly number[]): number[] => shares.map((share) => share / sum(shares) || 0);

/** How often to try each of `MOVES`, after these records. */
export function moveShares(records: readonly MoveRecord[], isSheet: boolean): number[] {
  const ordinary = records.slice(0, ORDINARY.length);
  const usual = sum(ordinary.map(({ changes }) => changes)) / sum(ordinary.map(({ tries }) => tries)) || 1;
  const learnt = normalised(
    ordinary.map(
      ({ tries, changes }, i) =>
        Math.sqrt(ORDINARY[i].share) * ((changes + PRIOR_TRIES * usual) / (tries + PRIOR_TRIES)) ** 2,
    ),
  );
  const given = normalised(ORDINARY.map(({ share }) => share));
  const isScaling = ({ kind, scope }: Move): boolean => kind === "scale together" && scope === "each group";

  // A nudge is of most use at the size where it stops being refused.
  const refused = refusalRates(records);
  const falls = refused.map((rate, i) => (i > 0 ? Math.max(0, refused[i - 1] - rate) : 0));
  const inSheet = normalised(
    falls.map((fall, i) => (i > 0 ? (LEAST_FALL + fall + (falls[i + 1] ?? 0) / 2) * SMALLER_NUDGES ** i : 0)),
  );
  const [ofLarge, ofEarlyScaling] = dependsOnDirections(records) ? [LARGE_NUDGING, EARLY_SCALING] : [0, 0];
  const ofScaling = isSheet ? SHEET_SCALING : ofEarlyScaling;
  return [
    ...ORDINARY.map(
      (move, i) => (1 - LEARNT_SHARE) * given[i] + LEARNT_SHARE * learnt[i] + (isScaling(move) ? ofScaling : 0),
    ),
    ...NUDGES.map(
      (_, i) => LEAST_NUDGING + (isSheet ? SHEET_NUDGES * inSheet[i] : falls[i] / 2) + (i < 2 ? ofLarge : 0),
    ),
  ];
}

/**
 * At the edge of a thick region, a nudge that is five times smaller is refused five times less often.
 * In a thin sheet it is refused as often as before.
 */
export function showsThinSheet(records: readonly MoveRecord[]): boolean {
  const refused = refusalRates(records);
  return (
    dependsOnDirections(records) &&
    records
      .slice(ORDINARY.length)
      .some(({ refusals }, i) => i > 0 && refusals >= 3 && refused[i] > 0.015 + refused[i - 1] / 2)
  );
}

/** True if the failures depend on more than the sources' powers. That is the first sign of a sheet. */
export function dependsOnDirections(records: readonly MoveRecord[]): boolean {
  return sum(records.flatMap(({ refusals }, i) => (MOVES[i].kind === "redraw parts" ? refusals : []))) >= 2;
}

function refusalRates(records: readonly MoveRecord[]): number[] {
  return records.slice(ORDINARY.length).map(({ tries, refusals }) => refusals / tries || 0);
}
