import { CARRIED_WORD_CLASSES, type CarriedWord, NetworkWord, sizeOf } from "../../math/codes/carried-word.js";
import { softDecoder as decoding } from "../../math/codes/soft-decoder.js";
import type { BatchWork } from "../../math/memory/workspace.js";
import type { KernelContext, ShapesOf } from "../../runtime/block/definition.js";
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
  trust: param
    .orInfinite(
      param.number(
        "−ln P(the relay is wrong). The other links outweigh the first by at most this, plus ln C(k, w) for w of k message bits.",
        { minimum: 0 },
      ),
    )
    .default(Infinity),
};
const inputs = {
  in: port.metrics("One for each link.").numbered(),
  guess: port.symbols("A message to try first, such as a hard decoder's.").optional(),
  silent: port.flag("Raised when only the first link was sent.").optional(),
};
const outputs = { out: port.symbols("The message of least summed metric among those tried.") };

const MOST_ML_BITS = 20;

function shapesFor(
  links: readonly CarriedWord[],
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
  const message = shape.symbols(sizes[0].m, Math.max(...sizes.map(({ k }) => k)));
  return {
    in: metrics.map(
      ({ bitsPerLabel, labels }, i) => new MetricsShape(message.withLength(sizes[i].n), bitsPerLabel, labels),
    ),
    guess: message,
    out: message,
  };
}

function search(
  links: readonly CarriedWord[],
  effort: number,
  trust: number,
  { buffers }: KernelContext<typeof inputs & typeof outputs>,
): BatchWork {
  const { in: metrics, guess: guesses, silent, out: messages } = buffers;
  return decoding({
    links: links.map((word, i) => ({ word, metrics: metrics[i] })),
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
    "Decodes one link or several together by ordered statistics, and leaves as soon as a message is sure.",
  params: {
    ...params,
    effort: param.integer("The most words to try in a frame.", { minimum: 1, maximum: 2 ** 30 }).default(4000),
  },
  inputs,
  outputs,
  shapes: ({ links }, { in: metrics }) => shapesFor(links, metrics),
  kernel: ({ links, effort, trust }, context) => search(links, effort, trust, context),
});

export const mlDecoder = defineBlock({
  type: "ml-decoder",
  summary: "Finds exactly the message whose words have the least summed metric, among up to 2^20 messages.",
  params,
  inputs,
  outputs,
  shapes: ({ links }, { in: metrics }) => {
    const shapes = shapesFor(links, metrics);
    if (shapes.out.bits <= MOST_ML_BITS) return shapes;
    throw new SettingError(
      "type",
      `there are 2^${shapes.out.bits} messages, above its limit of 2^${MOST_ML_BITS}; use joint-soft, or a soft-decoder`,
    );
  },
  kernel: ({ links, trust }, context) => search(links, Infinity, trust, context),
});

export const networkWordResource = defineResource({
  type: "network-word",
  summary:
    "Tells a soft decoder that a link carries a network code's combination of codewords, whose messages stand end to end.",
  params: { network: networkCodeParameter, codes: param.list(codeParameter) },
  properties: {},
  create: ({ network, codes }) => new NetworkWord(network, codes),
});
