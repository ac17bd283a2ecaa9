import type { Code } from "../codes/code.js";
import type { Matrix } from "../field/matrix.js";
import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import type { Random } from "../random/random-stream.js";

/** A selection pattern, counting from 1, or a pair of coefficients. */
export type Choice = readonly number[];

export interface Subcode {
  readonly generator: Matrix;
  /** A lower bound on its minimum distance. */
  readonly distance: number;
}

/** The two words that reach the destination form one linear code, which depends on a choice. */
export interface DesignProblem {
  readonly code1: Code;
  readonly code2: Code;
  /** "pattern" or "pair" */
  readonly noun: string;
  readonly choiceCount: number;
  /** Symbols in a message of the joint code. */
  readonly dimension: number;

  /** Every choice, in the order that breaks ties. */
  choices(): Iterable<Choice>;
  randomChoice(random: Random): Choice;
  /** Choices with one key have one spectrum. */
  keyOf(choice: Choice): string;
  jointGenerator(choice: Choice): Matrix;
  /** Small codes whose spectra add up to the joint code's, at every weight up to `through`. */
  lightPart(choice: Choice): { subcodes: Subcode[]; through: number };
  /** Writes the first word of each message, and returns what writes the second for any choice. */
  encoders(
    messages: FrameBuffer,
    first: FrameBuffer,
    second: FrameBuffer,
  ): { first: BatchWork; second(choice: Choice): BatchWork };
}
