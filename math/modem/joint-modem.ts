import { range } from "../sequences.js";
import { SettingError } from "../setting-error.js";
import type { Modem } from "./modem.js";
import { TableModem } from "./table-modem.js";

const MOST_JOINT_BITS = 12;

/** Exact LLRs of a block of several labels take a sum over all their values together. */
export function requireFewJointLabels(
  { bitsPerLabel, labelsPerBlock }: Pick<Modem, "bitsPerLabel" | "labelsPerBlock">,
  mend: string,
): void {
  if (!hasFewJointLabels({ bitsPerLabel, labelsPerBlock }))
    throw new SettingError(
      "modem",
      `exact LLRs would sum over 2^${bitsPerLabel * labelsPerBlock} vectors, above the limit of 2^${MOST_JOINT_BITS}; ${mend}`,
    );
}

export function hasFewJointLabels({
  bitsPerLabel,
  labelsPerBlock,
}: Pick<Modem, "bitsPerLabel" | "labelsPerBlock">): boolean {
  return labelsPerBlock === 1 || bitsPerLabel * labelsPerBlock <= MOST_JOINT_BITS;
}

/** The same modem with each whole block as one label. */
export function jointModem(modem: Modem): Modem {
  const { bitsPerLabel, labelsPerBlock } = modem;
  if (labelsPerBlock === 1) return modem;
  const labelsOf = (joint: number): number[] =>
    range(0, labelsPerBlock).map((i) => (joint >> (i * bitsPerLabel)) % 2 ** bitsPerLabel);
  return new TableModem(
    range(0, 2 ** (bitsPerLabel * labelsPerBlock)).map((joint) => modem.transmit(labelsOf(joint))),
  );
}
