import {
  CARRIED_WORD_CLASSES,
  type CarriedWord,
  messageLayout,
  NetworkWord,
  sizeOf,
} from "../../math/codes/carried-word.js";
import { softDecoder as decoding } from "../../math/codes/soft-decoder.js";
import type { BatchWork } from "../../math/memory/workspace.js";
import { firstRepeat } from "../../math/sequences.js";
import type { KernelContext, ShapesOf, Upstream, UpstreamOf } from "../../runtime/block/definition.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { signalsBehind } from "../channels/receptions.js";
import { defineBlock, defineResource, MetricsShape, param, port, SettingError, shape } from "../toolkit.js";
import { codeParameter, networkCodeParameter } from "./parameters.js";

const params = {
  links: param.list(
    param.resource<CarriedWord>(
      "What each input's link carried: a code's word of the message (or of its start), a pattern's relay word, or a network-word.",
      CARRIED_WORD_CLASSES,
      "code, pattern or network-word",
    ),
  ),
  messages: param
    .list(
      param.either(
        param.integer(
          "Whose message each link carries, where there are several: [1, 2, [1, 2]] is user 1, user 2, and a network-word of both. The output has them end to end.",
          { minimum: 1 },
        ),
        param.list(param.integer("", { minimum: 1 })),
      ),
    )
    .optional(),
  trust: param
    .orInfinite(
      param.number(
        "−ln P(the relay is wrong), where in1 is the source's own link. The others outweigh it by at most this, plus ln C(k, w) for w of k message bits.",
        { minimum: 0 },
      ),
    )
    .default(Infinity)
    .usedOnly("with two links or more", ({ links }) => (links as unknown[]).length > 1),
};
const inputs = {
  in: port.metrics("One for each link.").numbered(),
  guess: port.symbols("A message to try first, such as a hard decoder's.").optional(),
  silent: port.flag("Raised when only the first link was sent.").optional(),
};
const outputs = { out: port.symbols("The message of least summed metric among those tried.") };

const MOST_ML_BITS = 20;

type Linked = Settings<typeof params>;

function shapesFor(
  { links, messages }: Linked,
  metrics: readonly MetricsShape[],
): ShapesOf<typeof outputs> & Partial<ShapesOf<typeof inputs>> {
  if (links.length !== metrics.length)
    throw new SettingError(
      "links",
      `there are ${links.length} links for ${metrics.length} inputs; list one for each`,
    );
  const sizes = links.map(sizeOf);
  if (sizes.some(({ m }) => m !== sizes[0].m))
    throw new SettingError("links", "the links' symbols differ in size; use codes over one field");
  const message = shape.symbols(sizes[0].m, messageLayout(links, messages).length);
  return {
    in: metrics.map(
      ({ bitsPerLabel, labels }, i) => new MetricsShape(message.withLength(sizes[i].n), bitsPerLabel, labels),
    ),
    guess: message,
    out: message,
  };
}

function warningsFor(
  { links, messages, trust }: Linked,
  { in: metrics, silent }: UpstreamOf<typeof inputs>,
): string[] {
  const repeat = firstRepeat(metrics.map(({ block }) => block));
  if (repeat)
    return [
      `it takes the metrics of ${repeat} twice, and so counts the same noise as independent; wire another link to one input`,
    ];
  const shorter = metrics.findIndex(({ hops }) => hops < metrics[0].hops);
  if (shorter > 0 && (silent || trust < Infinity))
    return [
      `"trust" and "silent" take in1 for the source's own link, but in1 is relayed and in${shorter + 1} is not; swap the two, and their entries in "links"`,
    ];
  const wordOn = (i: number): Upstream | undefined => signalsBehind(metrics[i])[0]?.inputs.get("in");
  for (const [i, link] of links.entries()) {
    const first = links.findIndex(
      (other, j) => other === link && String(messages?.[j]) === String(messages?.[i]),
    );
    const [own, other] = [wordOn(i), wordOn(first)];
    if (own && other && `${own.shape}` === `${other.shape}` && own.differsFrom(other))
      return [
        `in${first + 1} and in${i + 1} are taken to carry one message, but carry different words; say whose each is, as in "messages": [1, 2, [1, 2]]`,
      ];
  }
  return [];
}

function search(
  { links, messages: owners, trust }: Linked,
  effort: number,
  { buffers }: KernelContext<typeof inputs & typeof outputs>,
): BatchWork {
  const { in: metrics, guess: guesses, silent, out: messages } = buffers;
  const { positions } = messageLayout(links, owners);
  return decoding({
    links: links.map((word, i) => ({ word, positions: positions[i], metrics: metrics[i] })),
    effort,
    trust,
    guesses,
    silent,
    messages,
  });
}

export const softDecoder = defineBlock({
  type: "soft-decoder",
  summary:
    "Decodes one link or several together by ordered statistics, and stops early once a better message is unlikely.",
  params: {
    ...params,
    effort: param.integer("The most words to try in a frame.", { minimum: 1, maximum: 2 ** 30 }).default(4000),
  },
  inputs,
  outputs,
  shapes: (settings, { in: metrics }) => shapesFor(settings, metrics),
  warnings: warningsFor,
  kernel: (settings, context) => search(settings, settings.effort, context),
});

export const mlDecoder = defineBlock({
  type: "ml-decoder",
  summary: "Finds exactly the message whose words have the least summed metric, among up to 2^20 messages.",
  params,
  inputs,
  outputs,
  shapes: (settings, { in: metrics }) => {
    const shapes = shapesFor(settings, metrics);
    if (shapes.out.bits <= MOST_ML_BITS) return shapes;
    throw new SettingError(
      "type",
      `there are 2^${shapes.out.bits} messages, above its limit of 2^${MOST_ML_BITS}; use joint-soft, or a soft-decoder`,
    );
  },
  warnings: warningsFor,
  kernel: (settings, context) => search(settings, Infinity, context),
});

export const networkWordResource = defineResource({
  type: "network-word",
  summary:
    "Tells a soft decoder that a link carries a network code's combination of codewords, whose messages stand end to end.",
  params: { network: networkCodeParameter, codes: param.list(codeParameter) },
  properties: {},
  create: ({ network, codes }) => new NetworkWord(network, codes),
});
