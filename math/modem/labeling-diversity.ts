import { firstRepeat, range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import type { Constellation } from "./constellation.js";
import { grayRank } from "./gray.js";
import { reverseBits } from "./modem.js";
import { Multiplex } from "./multiplex.js";

/** For the bits of i, a mapper sends mapper 1's point for the bits of table[i]; first bits are most significant. */
export type LabelingTable = readonly number[];

/** Mappers 2 and 3 of Table 1 in Chen, Yang, Zhao and Xu. */
const QAM16_TABLES: LabelingTable[] = [
  [7, 4, 5, 6, 9, 10, 11, 8, 15, 12, 13, 14, 1, 2, 3, 0],
  [15, 4, 13, 6, 3, 10, 1, 8, 7, 12, 5, 14, 11, 2, 9, 0],
];

/** Ours, since the paper only draws its 64-QAM mappers: where each level of an axis goes, counting upwards. */
const QAM64_LEVELS = [
  [1, 4, 7, 2, 5, 0, 3, 6],
  [1, 5, 3, 7, 0, 4, 2, 6],
];

/** The table that moves the levels of square QAM in the same way on both axes. */
export function tableOfLevels(levels: readonly number[]): LabelingTable {
  const side = levels.length;
  const gray = (rank: number): number => rank ^ (rank >> 1);
  // Q's labels run downwards.
  const [moveI, moveQ] = [(rank: number) => levels[rank], (rank: number) => side - 1 - levels[side - 1 - rank]];
  return range(0, side * side).map(
    (i) => gray(moveI(grayRank(Math.floor(i / side)))) * side + gray(moveQ(grayRank(i % side))),
  );
}

/** The tables of mappers 2 and up that ship for a constellation. */
export function usualTables({ name }: Constellation, mappers: number): LabelingTable[] {
  const tables = { "16-QAM": QAM16_TABLES, "64-QAM": QAM64_LEVELS.map(tableOfLevels) }[name] ?? [];
  if (mappers - 1 <= tables.length) return tables.slice(0, mappers - 1);
  throw new SettingError(
    "mappers",
    `there are tables for up to 3 mappers of 16- or 64-QAM, not ${mappers} of ${name}; give "tables", which "linkflow design --method labeling" can find`,
  );
}

/** Successive labels go to the antennas, and all are sent in every slot, through mapper k in slot k. */
export class LabelingDiversity extends Multiplex {
  /** `tables` has one entry for each mapper after the first. */
  constructor(
    antennas: number,
    readonly constellation: Constellation,
    readonly tables: readonly LabelingTable[] = usualTables(constellation, 3),
  ) {
    const { order, bitsPerLabel, points } = constellation;
    tables.forEach((table, i) => {
      requireBijection(table, order, `tables/${i}`);
    });
    const reverse = (label: number): number => reverseBits(label, bitsPerLabel);
    const mappers = [
      points,
      ...tables.map((table) => points.map((_, label) => points[reverse(table[reverse(label)])])),
    ];
    super(Array(antennas).fill(mappers));
  }

  override toString(): string {
    return `${this.antennas}×${this.slots} labeling diversity with ${this.constellation}`;
  }
}

function requireBijection(table: LabelingTable, order: number, setting: string): void {
  const [outside, repeat] = [table.find((label) => label < 0 || label >= order), firstRepeat(table)];
  const fault =
    (table.length !== order && `it has ${table.length} entries`) ||
    (outside !== undefined && `${outside} is out of range`) ||
    (repeat !== undefined && `${repeat} is repeated`);
  if (fault)
    throw new SettingError(
      setting,
      `this table is no bijection, since ${fault}; list each of 0 to ${order - 1} once`,
    );
}
