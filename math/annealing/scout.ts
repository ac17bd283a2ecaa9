// A first run of annealing that is not counted. It makes every choice that the counted runs then follow, since runs that
// chose for themselves would read low.
import type { Source } from "../random/sources.js";
import { range } from "../sequences.js";
import type { Steps } from "../steps.js";
import type { Chains, Powers } from "./chains.js";
import { dependsOnDirections, MOVES, moveShares, showsThinSheet } from "./moves.js";
import { nextWidths, regrouped } from "./narrowing.js";
import { type Effort, movesIn, type Schedule, type Stage, SURE_SHEET_STAGES } from "./schedule.js";
import { NO_KNEE, type Width } from "./width.js";

/**
 * From the wide start, sources can be very weak or very strong. Weak ones are then so common that they can hide a failure
 * that takes several strong ones. From the strong start, no source is weaker than it truly is.
 */
export type Start = "wide" | "strong";

/** Each is tried until enough frames fail. */
const FIRST_SHAPES = { wide: [0.1, 0.03, 0.01], strong: [0.1] };
/** Noise is never made much weaker than it is. */
const NOISE_KNEE = -1;
/** The most frames that a chain draws. Few fail from the strong start, so a large effort goes into finding them. */
const mostDraws = ({ moves }: Effort, from: Start): number => (from === "wide" ? 32 * moves : 40 * moves ** 2);
const FEWEST_FAILURES = 4;
/** The next widths are chosen from about this many frames. */
const FRAMES_SEEN = 512;
const RECORDS_FADE = 0.6;
/** A sheet is thin for some stages before it is noticed, and may go unnoticed for a few. */
const THIN_STAGES_AROUND = 4;
const MOST_STAGES = 2000;

/** Gives nothing if too few frames fail even at the widest. Its random numbers go by `index`. */
export function* scout(
  chains: Chains,
  effort: Effort,
  from: Start,
  index: number,
): Steps<Schedule | undefined> {
  const start = yield* findFailures(chains, effort, from, index);
  if (!start) return undefined;
  const { sources } = chains.tape.layout;
  const stages: Stage[] = [];
  let { widths, estimate } = start;
  let shares = MOVES.map(({ share }) => share);
  let groups = sources.map(() => 0);
  let [lastThin, lastSheet, sheetStages] = [-Infinity, -Infinity, 0];
  const isRecent = (stage: number): boolean => stages.length - stage <= THIN_STAGES_AROUND;
  while (widths.some(({ shape }, i) => shape < sources[i].shape)) {
    if (stages.length > MOST_STAGES) return undefined;
    // Some moves show how the failures lie. Then more carry them to the widths that this suggests.
    const moves = movesIn({ isThin: isRecent(lastThin) }, effort);
    groups = regrouped(groups, widths, sheetStages > 0);
    chains.beginStage({ widths, shares, groups }, nextWidths(chains, widths, chains.powers(), false));
    const next = nextWidths(chains, widths, yield* watch(chains, Math.ceil(moves / 2)), isRecent(lastThin));

    const records = chains.takeRecords(RECORDS_FADE);
    if (showsThinSheet(records)) [lastSheet, sheetStages] = [stages.length, sheetStages + 1];
    // A sheet does not go away, though its frames may be too few to show it.
    const hasSheet = sheetStages >= SURE_SHEET_STAGES || isRecent(lastSheet);
    if (sheetStages >= SURE_SHEET_STAGES || dependsOnDirections(records)) lastThin = stages.length;
    shares = moveShares(records, hasSheet);
    stages.push({ widths, shares, groups, isThin: lastThin === stages.length });

    chains.beginStage({ widths, shares, groups }, next);
    for (let move = 0; move < moves; move++) yield chains.move();
    estimate *= chains.resample();
    if (!(estimate > 0)) return undefined;
    widths = next;
  }
  stages.push({ widths, shares, groups, isThin: false });
  const isNearThin = (at: number): boolean =>
    stages.some(({ isThin }, i) => isThin && Math.abs(i - at) <= THIN_STAGES_AROUND);
  return {
    draws: start.draws,
    stages: stages.map((stage, i) => ({ ...stage, isThin: isNearThin(i) })),
    sheetStages,
    estimate,
  };
}

/** Moves the chains, and returns some of the frames that they pass through. */
function* watch(chains: Chains, moves: number): Steps<Powers[]> {
  const frames: Powers[] = [];
  for (const move of range(1, moves + 1)) {
    yield chains.move();
    if (frames.length < (move / moves) * FRAMES_SEEN) frames.push(...chains.powers());
  }
  return frames;
}

/** The widths at the first stage. */
export function widestOf(
  sources: readonly Source[],
  from: Start = "wide",
  shape: number = FIRST_SHAPES[from][0],
): Width[] {
  return sources.map((source) => ({
    shape: source.staysTrue ? source.shape : shape,
    knee: from === "strong" ? 0 : source.isNoise ? NOISE_KNEE : NO_KNEE,
  }));
}

/** Leaves failed frames in the chains. */
function* findFailures(
  chains: Chains,
  effort: Effort,
  from: Start,
  index: number,
): Steps<{ widths: Width[]; draws: number; estimate: number } | undefined> {
  for (const shape of FIRST_SHAPES[from]) {
    const widths = widestOf(chains.tape.layout.sources, from, shape);
    chains.start(index, effort.chains, widths);
    let [total, squares, draws] = [0, 0, 0];
    const failures = (): number => total ** 2 / squares || 0;
    for (
      ;
      draws < effort.moves || (failures() < 2 * effort.chains && draws < mostDraws(effort, from));
      draws++
    ) {
      for (const score of chains.draw()) {
        total += score;
        squares += score ** 2;
      }
      yield;
    }
    if (failures() >= (shape === FIRST_SHAPES[from].at(-1) ? FEWEST_FAILURES : effort.chains))
      return { widths, draws, estimate: chains.resample() };
  }
  return undefined;
}
