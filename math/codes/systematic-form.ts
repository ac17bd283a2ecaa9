import type { Matrix } from "../field/matrix.js";
import type { FrameBuffer } from "../memory/frame-buffer.js";
import { gather } from "../memory/word-moves.js";
import type { BatchWork } from "../memory/workspace.js";

/** A codeword holds the message itself at some positions, and message·parity at the others. */
export class SystematicForm {
  constructor(
    readonly messagePositions: readonly number[],
    readonly parityPositions: readonly number[],
    readonly parity: Matrix,
  ) {}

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
