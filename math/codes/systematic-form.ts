import { Matrix } from "../field/matrix.js";
import { gather } from "../memory/word-moves.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { complement } from "../sequences.js";

/** A codeword holds the message itself at some positions, and message·parity at the others. */
export class SystematicForm {
  constructor(
    readonly messagePositions: readonly number[],
    readonly parityPositions: readonly number[],
    readonly parity: Matrix,
  ) {}

  /** Row-reduces H, of any rank. The message takes the columns without a pivot, so [I | P] gives parity first. */
  static fromChecks(checks: Matrix): SystematicForm {
    const { matrix, pivots } = checks.reduced();
    const free = complement(pivots, checks.columns);
    return new SystematicForm(
      free,
      pivots,
      new Matrix(checks.field, free.length, pivots.length, (i, j) => matrix.at(j, free[i])),
    );
  }

  encoder(messages: FrameBuffer, codewords: FrameBuffer): BatchWork {
    const { workspace } = messages;
    const parityMap = this.parity.load(workspace);
    const positions = workspace.integers([...this.messagePositions, ...this.parityPositions]);
    const scratch = workspace.symbols(new Uint16Array(this.parity.columns));
    return ({ count }) =>
      workspace.kernels.encodeSystematic(
        parityMap,
        positions,
        scratch,
        messages.pointer,
        codewords.pointer,
        count,
      );
  }

  messageReader(words: FrameBuffer, messages: FrameBuffer): BatchWork {
    return gather(words, this.messagePositions, messages);
  }
}
