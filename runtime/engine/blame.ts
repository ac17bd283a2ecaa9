import { AlternantCode } from "../../math/codes/alternant-code.js";
import { range } from "../../math/sequences.js";
import { WordShape } from "../block/shapes.js";
import type { Plan } from "../graph/plan.js";
import type { PlannedBlock } from "../graph/planned-block.js";
import { isChannel, isDecoder, isPluginFilter, linkNameOf, stageOf, wordsBehind } from "../graph/stages.js";
import { listed, plural } from "../text/phrases.js";

// Which of a frame's errors were made at a block, and which it only passed on.

/** One frame's ports. */
export interface FrameValues {
  dataOf(port: string): ArrayLike<number>;
  /** The positions at which a word is not what it should be. */
  wrongIn(port: string): readonly number[];
}

export type DecoderFault = "failed" | "miscorrected";

const differences = (a: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  range(0, a.length).filter((i) => a[i] !== b[i]);

export class Blame {
  readonly #behind = new Map<PlannedBlock, ReturnType<typeof wordsBehind>>();

  constructor(readonly plan: Plan) {}

  /** The ports that `madeAt` looks at. */
  portsFor(port: string): string[] {
    return this.plan.shapeOf(port) instanceof WordShape ? this.#behindOf(this.plan.blockOf(port)).words : [];
  }

  /** A detector's own errors are those against the word that was sent to it, right or wrong. Any other block inherits. */
  madeAt(port: string, frame: FrameValues): readonly number[] {
    const sent = this.#sentTo(port);
    if (sent) return differences(frame.dataOf(port), frame.dataOf(sent));
    return this.portsFor(port).some((word) => frame.wrongIn(word).length > 0) ? [] : frame.wrongIn(port);
  }

  /** A decoder that gives a wrong message without a word of it has miscorrected, unless it was sent or told a wrong one. */
  faultOf(decoder: PlannedBlock, frame: FrameValues): DecoderFault | undefined {
    const { plan } = this;
    if (decoder.outputs.has("failed") && frame.dataOf(`${decoder.id}.failed`)[0]) return "failed";
    if (frame.wrongIn(`${decoder.id}.out`).length === 0) return undefined;
    const told = plan.blocksFeeding(
      [...decoder.sources].flatMap(([input, port]) => (input === "guess" ? [] : port)),
      [],
    );
    const isMisled = told.some(
      (block) => isDecoder(plan, block) && frame.wrongIn(`${block.id}.out`).length > 0,
    );
    return isMisled ? undefined : "miscorrected";
  }

  /** The frame in a few lines, in the order of the blocks. `frame` must hold all of `storyPorts`. */
  story(frame: FrameValues): string[] {
    const { plan } = this;
    const lines = plan.blocksInUse().flatMap((block) => {
      if (isDecoder(plan, block)) return this.#decoderLines(block, frame);
      const own =
        isPluginFilter(plan, block) && block.outputs.get("out") instanceof WordShape
          ? this.madeAt(`${block.id}.out`, frame).length
          : 0;
      if (own > 0) return [`${plural(own, "error")} made at ${block.id}`];
      const [word] = isChannel(plan, block) ? this.#behindOf(block).words : [];
      const wrongWord =
        word &&
        frame.wrongIn(word).length > 0 &&
        `${stageOf(plan, plan.blockOf(word))} sent a wrong word over ${linkNameOf(plan, block)}`;
      return [...(wrongWord ? [wrongWord] : []), ...this.#linkLines(block, frame)];
    });
    return [...new Set(lines)];
  }

  get storyPorts(): string[] {
    const { plan } = this;
    const own = plan.blocksInUse().flatMap((block) => {
      const isTold = isDecoder(plan, block) || isPluginFilter(plan, block) || this.#sentTo(`${block.id}.out`);
      return [
        ...this.#behindOf(block).words,
        ...(isTold
          ? ["out", "failed"].filter((name) => block.outputs.has(name)).map((name) => `${block.id}.${name}`)
          : []),
      ];
    });
    return [...new Set(own)];
  }

  #linkLines(block: PlannedBlock, frame: FrameValues): string[] {
    const errors = this.#sentTo(`${block.id}.out`) ? this.madeAt(`${block.id}.out`, frame).length : 0;
    const links = this.#behindOf(block).channels.map((channel) => linkNameOf(this.plan, channel));
    return errors > 0 ? [`${plural(errors, "error")} on ${listed(links, "and")}`] : [];
  }

  #decoderLines(decoder: PlannedBlock, frame: FrameValues): string[] {
    const fault = this.faultOf(decoder, frame);
    const { code } = decoder.settings;
    const isBounded =
      code instanceof AlternantCode &&
      decoder.sources.size === 1 &&
      this.plan.shapeOf([...decoder.sources.values()][0]) instanceof WordShape;
    const verb = fault === "failed" ? "found no codeword" : "chose a wrong codeword";
    return fault ? [`${decoder.id} ${verb}${isBounded ? `; its code corrects ${code.t}` : ""}`] : [];
  }

  /** For a detector's word: the port of the one word like it that its channels were given. */
  #sentTo(port: string): string | undefined {
    const [shape, block] = [this.plan.shapeOf(port), this.plan.blockOf(port)];
    if (!(shape instanceof WordShape) || isDecoder(this.plan, block) || !port.endsWith(".out"))
      return undefined;
    const { words, channels } = this.#behindOf(block);
    return channels.length > 0 && words.length === 1 && `${this.plan.shapeOf(words[0])}` === `${shape}`
      ? words[0]
      : undefined;
  }

  #behindOf(block: PlannedBlock): ReturnType<typeof wordsBehind> {
    const behind = this.#behind.get(block) ?? wordsBehind(this.plan, block);
    this.#behind.set(block, behind);
    return behind;
  }
}
