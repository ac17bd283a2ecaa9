import { isOutOfMemory } from "../../math/memory/workspace.js";
import { formatProblem, InputError, type Place } from "../input-error.js";
import { messageOf } from "../text/phrases.js";
/** A block's own code failed. */
export class BlockError extends Error {
  override readonly name = "BlockError";
}

export const OUT_OF_MEMORY =
  "the graph needs more than the 2 GiB of working memory that a thread has; use shorter frames, smaller labels or fewer soft decoders";

/** What a block threw, with its name and the line of its own code. */
export function blame(id: string, type: string, when: string, cause: unknown): Error {
  if (cause instanceof InputError || (cause instanceof BlockError && cause.cause)) return cause;
  if (isOutOfMemory(cause)) return new InputError([{ subject: id, message: OUT_OF_MEMORY }]);
  const stack = cause instanceof Error && !(cause instanceof BlockError) ? (cause.stack ?? "") : "";
  const [, origin] = /^\s+at .*?([^/\\]+:\d+):\d+\)?$/m.exec(stack) ?? [];
  const message = `block "${id}" (${type}) failed ${when}: ${messageOf(cause)}`;
  return new BlockError(origin ? `${message} (${origin})` : message, { cause });
}

/** A block met a value that it cannot work with. The graph is at fault, and not the block's code. */
export class ValueError extends Error {
  override readonly name = "ValueError";
}

export function placed(error: unknown, place: Place, subject: string): unknown {
  return error instanceof ValueError
    ? new BlockError(formatProblem({ place, subject, message: error.message }))
    : error;
}
