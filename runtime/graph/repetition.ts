import { range } from "../../math/sequences.js";
import { fail, type Place } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { membersOf } from "../text/json-tree.js";
import { quoted } from "../text/phrases.js";
import type { Entry, Written } from "./document.js";
import type { Scope } from "./scope.js";

/** The keys that say how, and how often, a block stands in the graph. A type's own parameter of such a name comes first. */
export const STANDING_KEYS: readonly string[] = ["omit", "copies", "rounds", "carry", "until", "ideal"];

/** A block that stands several times: side by side as copies, or in a row as rounds. */
export interface Repetition {
  /** The variable that numbers them from 1. */
  readonly index: "copy" | "round";
  /** "relay[1]", "relay[2]", ..., with the path to them. */
  readonly ids: readonly string[];
  readonly place: Place;
  /** For rounds: each output that is handed on, with the next round's input. */
  readonly carry: ReadonlyMap<string, Written>;
  /** For rounds: the flag output that ends a frame. */
  readonly until?: Written;
}

/** Parts an entry's standing keys from its parameters. */
export function standingOf(
  entry: Entry,
  isParameter: (key: string) => boolean,
): { own: Entry; standing: Map<string, Written> } {
  const isStanding = (key: string): boolean =>
    STANDING_KEYS.includes(key) && entry.members.has(key) && !isParameter(key);
  const isInRow = ["carry", "until"].some(isStanding);
  const standing = new Map(
    [...entry.members].filter(([key]) => isStanding(key) || (key === "rounds" && isInRow)),
  );
  const members = new Map([...entry.members].filter(([key]) => !standing.has(key)));
  return { own: standing.size > 0 ? { ...entry, members } : entry, standing };
}

export function repetitionOf(
  id: string,
  standing: ReadonlyMap<string, Written>,
  scope: Scope,
): Repetition | undefined {
  const [copies, rounds, carry, until] = ["copies", "rounds", "carry", "until"].map((key) => standing.get(key));
  if (copies && rounds)
    fail(rounds.place, 'a block has "copies" or "rounds", not both; put one of them inside a part', id);
  const ofRounds = carry ?? until;
  if (ofRounds && !rounds)
    fail(ofRounds.place, '"carry" and "until" are for rounds; add "rounds", or remove this', id);
  const written = copies ?? rounds;
  if (!written) return undefined;

  const count = scope.evaluate(written);
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > LIMITS.blocks)
    fail(
      written.place,
      `there cannot be ${quoted(count)} ${copies ? "copies" : "rounds"}; use a whole number from 1 up, within the limit of ${LIMITS.blocks} blocks`,
      id,
    );
  const carried = membersOf(carry);
  if (carry && (carried.size === 0 || [...carried.values()].some(({ value }) => typeof value !== "string")))
    fail(carry.place, 'carry gives each output the next round\'s input; write it like { "out": "in" }', id);
  const flag = until && scope.evaluate(until);
  if (until && flag !== null && typeof flag !== "string")
    fail(until.place, 'until names the flag output that ends a frame; write it like "decoded"', id);
  return {
    index: copies ? "copy" : "round",
    ids: range(1, count + 1).map((number) => `${id}[${number}]`),
    place: written.place,
    carry: carried,
    until: until && flag !== null ? { ...until, value: String(flag) } : undefined,
  };
}
