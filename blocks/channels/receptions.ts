// Checks on where a received signal comes from.
import type { Upstream } from "../../runtime/block/definition.js";

const isReceiver = ({ inputs }: Upstream): boolean =>
  [...inputs.values()].some(({ shape }) => shape.kind === "received");

/** The channels whose receptions make up a received port. A cascade stands for its second hop. */
export function channelsBehind(received: Upstream): Upstream[] {
  if (received.inputs.size > 0 && !isReceiver(received)) return [received];
  // Only one of a choice's inputs is there in a frame, so two of them may hold the same reception.
  if (["choose", "pick"].includes(received.type)) return [received];
  const inputs =
    received.type === "cascade" ? [received.inputs.get("in") as Upstream] : [...received.inputs.values()];
  return inputs.filter(({ shape }) => shape.kind === "received").flatMap(channelsBehind);
}

/** The signals that a received port's H applies to. For a cascade that is the one sent on its first hop. */
export function signalsBehind(received: Upstream): Upstream[] {
  const inputs =
    received.type === "cascade" ? [received.inputs.get("first") as Upstream] : [...received.inputs.values()];
  return inputs.flatMap((input) =>
    input.shape.kind === "received"
      ? signalsBehind(input)
      : input.shape.kind === "signal" && !isReceiver(received)
        ? [input]
        : [],
  );
}

/** An amplified signal holds the first hop's fade and noise, which only a cascade tells the receiver. */
export function missingCascade(input: string, received: Upstream): string[] {
  return signalsBehind(received)
    .filter(({ type }) => type === "amplify")
    .map(
      ({ block, inputs }) =>
        `${input} hears what ${block} amplified, but is not told the first hop; put a cascade before it, with ${inputs.get("in")?.block} wired to the cascade's "first"`,
    );
}
