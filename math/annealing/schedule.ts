import { sum } from "../sequences.js";
import type { Moving } from "./chains.js";

export interface Stage extends Moving {
  /** True where failing depends on the sources' directions, which takes more moves. */
  readonly isThin: boolean;
}

/** What a scout chose, and every island then follows. */
export interface Schedule {
  /** The independent frames that each chain draws at the first widths. */
  readonly draws: number;
  /** From the widest to the true distribution. */
  readonly stages: readonly Stage[];
  /** In how many of them some failures formed a thin sheet, as when two fades cancel. */
  readonly sheetStages: number;
  /** The scout's own, which is rough and a little low. */
  readonly estimate: number;
}

/** The size of one island. */
export interface Effort {
  readonly chains: number;
  /** Of each chain, at a stage that is not thin. */
  readonly moves: number;
}

/** A sheet that shows in fewer stages may be chance. */
export const SURE_SHEET_STAGES = 3;
const THIN_FACTOR = 4;

export function movesIn({ isThin }: Pick<Stage, "isThin">, { moves }: Effort): number {
  return isThin ? THIN_FACTOR * moves : moves;
}

/** The frames that one island tries. */
export function framesIn({ draws, stages }: Schedule, effort: Effort): number {
  return effort.chains * (draws + sum(stages.map((stage) => movesIn(stage, effort))));
}
