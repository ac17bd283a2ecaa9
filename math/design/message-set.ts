import { countLayout } from "../memory/layout.js";
import { type FrameBuffer, Workspace } from "../memory/workspace.js";
import type { Choice, DesignProblem } from "./problem.js";
import type { Spectrum } from "./spectrum.js";

/** Returns the function that encodes the given messages under any choice and counts their joint weights. */
export function spectrumOver(
  problem: DesignProblem,
  messages: readonly ArrayLike<number>[],
): (choice: Choice) => Spectrum {
  const { code1, code2, dimension } = problem;
  const batch = { first: 0, count: messages.length };
  const workspace = new Workspace(Math.max(1, messages.length));
  const input = workspace.words(code1.m, dimension);
  const elements = input.elements();
  for (const [slot, message] of messages.entries()) elements.set(message, slot * input.layout.pitch);

  const [first, second] = [code1, code2].map(({ m, n }) => workspace.words(m, n));
  const zeros = workspace.words(code1.m, Math.max(code1.n, code2.n));
  const counts = workspace.frames(countLayout(2));
  const weigh = (words: FrameBuffer): ArrayLike<number> => {
    workspace.kernels.countErrors(words.pointer, zeros.pointer, counts.pointer, batch.count);
    return counts.elements();
  };
  const encoders = problem.encoders(input, first, second);
  encoders.first(batch);
  const firstWeights = Uint32Array.from(weigh(first));

  return (choice) => {
    encoders.second(choice)(batch);
    const secondWeights = weigh(second);
    const spectrum: number[] = Array(code1.n + code2.n + 1).fill(0);
    const { pitch } = counts.layout;
    for (let at = 1; at < batch.count * pitch; at += pitch) spectrum[firstWeights[at] + secondWeights[at]]++;
    return spectrum;
  };
}
