import { sum } from "../../math/sequences.js";
import type { SnrConvention } from "../../runtime/block/shapes.js";
import type { Spending } from "../../runtime/graph/airtime.js";
import { type Ledger, ledgerOf } from "../../runtime/graph/ledger.js";
import type { Results } from "../../runtime/results/results.js";
import { gridOf } from "../../runtime/sweep/grid.js";
import type { CurveRequest } from "../../runtime/sweep/prepare.js";
import { indented, table } from "./table.js";

const short = (value: number): string => `${Number(value.toPrecision(4))}`;
const decibels = (value: number): string => `${Math.abs(value).toFixed(2)} dB`;

export function excessSentence(subject: string, excess: number): string {
  return `${subject} charges each link for its own bits; all links together spend ${decibels(excess)} ${excess > 0 ? "more" : "less"} than this Eb/N0. "per": "total-bit" counts them all.`;
}

function spendingSentences(
  subject: string,
  { energyPerBit, channelUsesPerBit, totalEbN0Offset: offset }: Spending,
  snrPer: readonly SnrConvention[],
): string[] {
  const spends = `${subject} spends ${short(energyPerBit)} in energy and ${short(channelUsesPerBit)} channel uses on each information bit`;
  if (!offset) return [`${spends}.`];
  if (snrPer.includes("bit")) return [`${spends}.`, excessSentence(subject, offset)];
  return [`${spends}, so its total Eb/N0 is the channels' SNR ${offset > 0 ? "+" : "−"} ${decibels(offset)}.`];
}

/** Each transmission, then the sums. */
export function ledgerLines(ledger: Ledger, snrPer: readonly SnrConvention[]): string[] {
  const rows = ledger.transmissions.map(({ channels, channelUses, energy, isOccasional }) => [
    `${channelUses}`,
    short(energy),
    `${channels.join(", ")}${isOccasional ? " (not always)" : ""}`,
  ]);
  return [
    `A frame sends ${short(ledger.informationBits)} information bits in these transmissions:`,
    ...indented(table([["channel uses", "energy", "heard over"], ...rows])),
    ...spendingSentences(
      ledger.transmissions.some(({ isOccasional }) => isOccasional)
        ? "With all of them at full power, it"
        : "It",
      ledger,
      snrPer,
    ),
  ];
}

/** What the curves spend, those that spend alike told once. */
export function spendingLines({ points, curves }: Results): string[] {
  const told = new Map<string, { names: Set<string>; sentences(subject: string): string[] }>();
  for (const { curve, ledger, snrPer } of points) {
    if (!ledger) continue;
    const sentences = (subject: string): string[] => spendingSentences(subject, ledger, snrPer);
    const key = sentences("").join();
    const name = [curves[curve].figure, curves[curve].name || "default"].filter(Boolean).join(": ");
    told.set(key, { sentences, names: (told.get(key)?.names ?? new Set<string>()).add(name) });
  }
  const names = [...told.values()].flatMap((each) => [...each.names]);
  if (new Set(names).size < names.length)
    return [
      "The energy and channel uses for each bit change from point to point; the results file has each ledger.",
    ];
  return [...told.values()].flatMap(({ names: own, sentences }) =>
    sentences(
      told.size === 1
        ? "The graph"
        : own.size === 1
          ? `The curve ${[...own]}`
          : `Each of the curves ${[...own].join(", ")}`,
    ),
  );
}

/** A row for each curve, so that different systems can be compared fairly. */
export function spendingTable(curves: readonly CurveRequest[]): string[] {
  const rows = curves.flatMap(({ name, figure, graph, sweep }) => {
    const { plan } = graph.at(gridOf(graph, sweep)[0]);
    const ledger = ledgerOf(plan);
    if (!ledger) return [];
    const { informationBits, transmissions, channelUsesPerBit, energyPerBit, totalEbN0Offset } = ledger;
    const coded = sum(transmissions.map(({ codedBits }) => codedBits));
    const numbers = [informationBits / coded, 1 / channelUsesPerBit, energyPerBit].map((value) =>
      value.toFixed(3),
    );
    return [
      [
        [figure, name].filter(Boolean).join(": "),
        `${informationBits}/${coded}`,
        ...numbers,
        `per ${plan.snrConventions.join(", ")}`,
        totalEbN0Offset?.toFixed(2) ?? "",
      ],
    ];
  });
  const hasOccasional = curves.some(({ graph }) =>
    ledgerOf(graph.plan)?.transmissions.some(({ isOccasional }) => isOccasional),
  );
  return table([
    [
      hasOccasional ? "curve, if every sender sends" : "curve",
      "bits",
      "rate",
      "bits per channel use",
      "energy per bit",
      "SNR",
      "dB to total Eb/N0",
    ],
    ...rows,
  ]);
}
