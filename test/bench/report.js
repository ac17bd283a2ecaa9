import { table } from "../../dist/cli/format/table.js";

export { count } from "../../dist/runtime/text/numbers.js";

export function printTable(title, heading, rows) {
  console.log(`\n${title}\n${table([heading, ...rows]).join("\n")}`);
}

/** The cells "value", "target" and "verdict". A miss sets the exit status. */
export function judged(value, { atLeast = -Infinity, atMost = Infinity }) {
  const isMet = value >= atLeast && value <= atMost;
  if (!isMet) process.exitCode = 1;
  return [
    String(Number(value.toPrecision(3))),
    atMost < Infinity ? `<= ${atMost}` : `>= ${atLeast}`,
    isMet ? "met" : "MISSED",
  ];
}

export const berText = ({ ber, standardError }) =>
  `${ber.toExponential(2)} ±${((100 * standardError) / ber).toFixed(1)}%`;

export function agreement(a, b) {
  const agrees = Math.abs(a.ber - b.ber) <= 4 * Math.hypot(a.standardError, b.standardError);
  if (!agrees) process.exitCode = 1;
  return agrees ? "agree" : "DIFFER";
}
