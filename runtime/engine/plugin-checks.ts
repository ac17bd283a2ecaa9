// What a dry run can tell of a block that a user wrote.

import { range, sum } from "../../math/sequences.js";
import { ReceivedShape, SignalShape } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
import type { ValuesAt } from "./wiring-checks.js";

/** SNRs and the ledger go by the energy in a signal's shape. */
export function energyWarnings({ id, outputs }: PlannedBlock, valuesAt: ValuesAt): string[] {
  return [...outputs].flatMap(([name, shape]) => {
    if (!(shape instanceof SignalShape)) return [];
    const { rows, pitch, length } = shape.layout;
    const values = Array.from(valuesAt(`${id}.${name}`));
    const frames = values.length / (rows * pitch);
    const ratio =
      sum(values.map((value, i) => (i % pitch < length ? value * value : 0))) / frames / shape.energy;
    // QAM's points differ in energy, so a mean over few of them strays.
    const isOff = ratio > 0 && Math.abs(Math.log(ratio)) > 0.15 + 3 / Math.sqrt(frames * length);
    return isOff
      ? [
          `its output "${name}" has ${ratio.toPrecision(2)} times the energy that its shape states, which Eb/N0 and the ledger go by; return a SignalShape with the true energy from "shapes"`,
        ]
      : [];
  });
}

/** True for a channel whose y is Hx, or that has left H zero, which no receiver can work with. */
export function addsNoNoise({ id, sources, outputs }: PlannedBlock, valuesAt: ValuesAt): boolean {
  const [name, shape] = [...outputs].find(([, each]) => each instanceof ReceivedShape) ?? [];
  const [sent] = sources.values();
  if (!(shape instanceof ReceivedShape) || sources.size > 1) return false;
  const [received, signal, { pitch }] = [valuesAt(`${id}.${name}`), valuesAt(sent), shape.layout];
  const [{ antennas: receivers }, { antennas: senders, uses }] = [shape, shape.signal];
  const at = (values: ArrayLike<number>, row: number, use: number): number[] => [
    values[2 * row * pitch + use],
    values[(2 * row + 1) * pitch + use],
  ];
  let [gain, noise] = [0, 0];
  for (const use of range(0, uses)) {
    for (const receiver of range(0, receivers)) {
      let [re, im] = at(received, receiver, use);
      for (const sender of range(0, senders)) {
        const [[hRe, hIm], [xRe, xIm]] = [
          at(received, receivers + receiver * senders + sender, use),
          at(signal, sender, use),
        ];
        [re, im, gain] = [re - hRe * xRe + hIm * xIm, im - hRe * xIm - hIm * xRe, gain + hRe ** 2 + hIm ** 2];
      }
      noise += re ** 2 + im ** 2;
    }
  }
  return gain === 0 || noise < 1e-9 * gain;
}

/** The first block whose frame 1 depends on whether frame 0 came before it. */
export function firstUnsteady(plan: Plan, bothFrames: ValuesAt, secondAlone: ValuesAt): string | undefined {
  const differs = (port: string): boolean => {
    const [both, alone] = [bothFrames(port), secondAlone(port)];
    return (
      both.length === 2 * alone.length &&
      Array.from(alone).some((value, i) => value !== both[alone.length + i] && !Number.isNaN(value))
    );
  };
  const port = plan.portsInUse().find(differs);
  return port && plan.blockOf(port).id;
}
