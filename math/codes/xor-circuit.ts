import { wordLayout } from "../memory/layout.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { range } from "../sequences.js";

/** A bit in a circuit: the constant zero, an input, or a gate's output. */
export type Signal = number;
export const ZERO: Signal = 0;

/** As in kernels/xor-circuit.ts. */
const FIRST_INPUT = 8;
/** The kernel takes this many frames at once. */
export const CIRCUIT_FRAMES = 16;

/** Collects the gates of a circuit. */
export class Gates {
  /** Two signals for each gate. */
  readonly operands: Signal[] = [];

  constructor(readonly firstGate: Signal) {}

  xor(a: Signal, b: Signal): Signal {
    if (a === ZERO || b === ZERO || a === b) return a ^ b;
    return this.firstGate + this.operands.push(a, b) / 2 - 1;
  }

  sum(terms: readonly Signal[]): Signal {
    return terms.reduce((total, term) => this.xor(total, term), ZERO);
  }

  /** inputs·M for a dense M. Sums within each eight inputs are shared, as in the method of four Russians. */
  product(
    inputs: readonly Signal[],
    columns: number,
    entry: (row: number, column: number) => number,
  ): Signal[] {
    const totals = new Array<Signal>(columns).fill(ZERO);
    for (let start = 0; start < inputs.length; start += 8) {
      const [group, sums] = [inputs.slice(start, start + 8), [ZERO]];
      const sumOf = (subset: number): Signal =>
        (sums[subset] ??= this.xor(sumOf(subset & (subset - 1)), group[Math.log2(subset & -subset)]));
      for (let column = 0; column < columns; column++) {
        let subset = 0;
        for (let i = 0; i < group.length; i++) subset |= entry(start + i, column) << i;
        totals[column] = this.xor(totals[column], sumOf(subset));
      }
    }
    return totals;
  }
}

/** A linear map of bits as XOR gates. For a code with structure it is far smaller than the generator matrix. */
export class XorCircuit {
  readonly #gates: Int32Array;
  readonly #taps: Int32Array;
  readonly #signals: number;

  /** `wire` makes the outputs from the inputs. Gates that no output needs are dropped. */
  constructor(inputs: number, wire: (gates: Gates, inputs: Signal[]) => readonly Signal[]) {
    const gates = new Gates(FIRST_INPUT + wordLayout(1, inputs).pitch);
    const outputs = wire(gates, range(FIRST_INPUT, FIRST_INPUT + inputs));
    const { operands, firstGate } = gates;
    const isNeeded = new Uint8Array(firstGate + operands.length / 2).fill(1, 0, firstGate);
    for (const output of outputs) isNeeded[output] = 1;
    for (let i = operands.length - 1; i >= 0; i--) isNeeded[operands[i]] |= isNeeded[firstGate + (i >> 1)];
    let kept = 0;
    const renumbered = Int32Array.from(isNeeded, (needed) => (needed ? kept++ : 0));
    this.#signals = kept;
    this.#gates = Int32Array.from(
      operands.filter((_, i) => isNeeded[firstGate + (i >> 1)]).map((signal) => renumbered[signal]),
    );
    this.#taps = new Int32Array(wordLayout(1, outputs.length).pitch);
    this.#taps.set(outputs.map((signal) => renumbered[signal]));
  }

  applier(input: FrameBuffer, output: FrameBuffer): BatchWork {
    const { workspace } = input;
    const [gates, taps] = [this.#gates, this.#taps].map((table) =>
      workspace.shared(table, () => workspace.integers(table)),
    );
    const [gateCount, signals] = [this.#gates.length / 2, workspace.kernels.allocate(2 * this.#signals)];
    return ({ count }) =>
      workspace.kernels.applyCircuit(gates, gateCount, taps, signals, input.pointer, output.pointer, count);
  }
}
