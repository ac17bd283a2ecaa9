import { NrLdpc } from "../../math/codes/nr-ldpc.js";
import { rateRecovery } from "../../math/codes/rate-matched-code.js";
import { gather } from "../../math/memory/word-moves.js";
import type { Upstream } from "../../runtime/block/definition.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { defineBlock, defineResource, LlrsShape, param, port, SettingError, shape } from "../toolkit.js";
import { propagationOf, propagationParameters } from "./belief-propagation.js";
import { codeProperties, unlessDecodable } from "./parameters.js";

const transmission = {
  n: param.integer("Bits sent: any number, the standard's E.", { minimum: 1, maximum: 2 ** 20 }),
  redundancyVersion: param
    .integer("Where in the circular buffer they start.", { minimum: 0, maximum: 3 })
    .default(0),
  bitsPerSymbol: param
    .integer("The modem's bits in a symbol, for the standard's bit interleaver; 1 leaves it out.", {
      minimum: 1,
      maximum: 12,
    })
    .default(1),
};

const WITH_N = ['with "n"', ({ n }: { n?: unknown }) => n !== undefined] as const;

export const nrLdpcResource = defineResource({
  type: "nr-ldpc",
  since: "0.4.0",
  summary:
    "One block of 5G's LDPC code, with rate matching. Without n, its word is the whole circular buffer, for rate-match.",
  params: {
    k: param.integer("Bits in a message, with any CRC.", { minimum: 8 }),
    n: transmission.n.optional(),
    redundancyVersion: transmission.redundancyVersion.usedOnly(...WITH_N),
    bitsPerSymbol: transmission.bitsPerSymbol.usedOnly(...WITH_N),
    baseGraph: param
      .integer("By default the standard's choice for k and the rate, which without n is taken as 1/3.", {
        minimum: 1,
        maximum: 2,
      })
      .optional(),
    ...propagationParameters,
  },
  properties: { ...codeProperties, baseGraph: "1 or 2.", liftingSize: "The standard's Z." },
  warnings: (_, code: NrLdpc) => unlessDecodable(code, "raise n, or use redundancy version 0"),
  create: (settings) => {
    const { k, n, redundancyVersion, bitsPerSymbol, baseGraph } = settings;
    return new NrLdpc(k, {
      n,
      redundancyVersion,
      bitsPerSymbol,
      baseGraph: baseGraph as 1 | 2 | undefined,
      ...propagationOf(settings),
    });
  },
});

const params = {
  code: param.resource('An nr-ldpc code without "n".', NrLdpc, "nr-ldpc code"),
  ...transmission,
};

function positionsOf({ code, ...sent }: Settings<typeof params>): number[] {
  if (!code.isWholeBuffer)
    throw new SettingError(
      "code",
      `${code} is rate-matched already; leave "n" out of the code, and give it to this block`,
    );
  return code.positionsFor(sent);
}

export const rateMatch = defineBlock({
  type: "rate-match",
  since: "0.4.0",
  summary: "Takes one transmission's bits from a 5G LDPC codeword, for incremental redundancy.",
  params,
  inputs: { in: port.bits("The whole circular buffer.") },
  outputs: { out: port.bits() },
  shapes: (settings, { in: word }) => ({
    in: shape.bits(settings.code.n),
    out: word.withLength(positionsOf(settings).length),
  }),
  kernel: (settings, { buffers }) => gather(buffers.in, positionsOf(settings), buffers.out),
});

export const rateRecover = defineBlock({
  type: "rate-recover",
  since: "0.4.0",
  summary:
    "Puts one transmission's LLRs back in the circular buffer, with zeros elsewhere. A sum joins several.",
  params,
  inputs: { in: port.llrs() },
  outputs: { out: port.llrs() },
  shapes: (settings, { in: { payload } }) => ({
    in: new LlrsShape(shape.bits(positionsOf(settings).length)),
    out: new LlrsShape(payload.withLength(settings.code.n)),
  }),
  warnings: (settings, inputs) => {
    let sender: Upstream | undefined = inputs.in;
    while (sender && sender.type !== "rate-match") sender = sender.inputs.get("in");
    const differing = (["redundancyVersion", "bitsPerSymbol"] as const).find(
      (name) => sender && sender.settings[name] !== settings[name],
    );
    return differing ? [`its ${differing} is not that of ${sender?.block}; give both the same`] : [];
  },
  kernel: (settings, { buffers }) => rateRecovery(buffers.in, positionsOf(settings), buffers.out),
});
