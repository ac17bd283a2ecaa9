import { correlationMatrix } from "../../math/channel/correlation.js";
import { type Fading, wavesOf } from "../../math/channel/fading.js";
import type { Settings } from "../../runtime/block/parameter.js";
import { param, SettingError } from "../toolkit.js";

const correlation = (end: string) =>
  param
    .either(
      param.number(`Between the ${end} antennas: ρ for ρ^|i − j|, or a whole matrix.`, {
        minimum: -1,
        maximum: 1,
      }),
      param.list(param.list(param.number(""))),
    )
    .optional();

export const fadingParameter = param.choice(
  "slow holds H for the frame, fast draws it for every channel use, block for every `coherence` uses; in awgn it is all ones. jakes lets it drift by `doppler`, and ofdm makes each use a subcarrier of `taps`.",
  ["slow", "fast", "block", "awgn", "jakes", "ofdm"],
);

export const modelParameters = {
  coherence: param.integer("In block fading, the channel uses between draws of H.", { minimum: 1 }).optional(),
  riceFactor: param.number("Rician K, as a ratio and not in dB; 0 is Rayleigh.", { minimum: 0 }).default(0),
  nakagamiM: param
    .number("Makes the fading Nakagami-m; 1 is Rayleigh.", { minimum: 0.5, maximum: 1000 })
    .optional(),
  doppler: param
    .number("In jakes fading, the Doppler frequency times the length of a channel use.", {
      minimum: 0,
      maximum: 0.5,
    })
    .optional(),
  taps: param
    .either(
      param.integer(
        "In ofdm fading: so many taps of equal power, or each tap's power as a ratio, one sample apart.",
        { minimum: 1, maximum: 4096 },
      ),
      param.list(param.number("", { minimum: 0 }), 1, 4096),
    )
    .optional(),
  subcarriers: param
    .integer(
      "In ofdm fading: the subcarriers, which the channel uses take in turn. By default each has its own.",
      { minimum: 1 },
    )
    .optional(),
  receiveCorrelation: correlation("receive"),
  transmitCorrelation: correlation("transmit"),
  meanGain: param
    .number("The mean of |h|², as a ratio and not in dB: the path loss.", { minimum: 1e-15, maximum: 1e15 })
    .default(1),
};

export type ModelSettings = Settings<typeof modelParameters> & {
  readonly fading: Settings<{ fading: typeof fadingParameter }>["fading"];
};

const NEEDED_BY = { coherence: "block", doppler: "jakes", taps: "ofdm" } as const;
const MOST_CORRELATED_PATHS = 1024;

export function fadingOf(settings: ModelSettings, receivers: number, senders: number, uses: number): Fading {
  const {
    fading,
    coherence,
    riceFactor,
    nakagamiM,
    doppler,
    meanGain,
    receiveCorrelation,
    transmitCorrelation,
  } = settings;
  for (const [setting, kind] of Object.entries(NEEDED_BY)) {
    if ((fading === kind) !== (settings[setting as keyof typeof NEEDED_BY] !== undefined))
      throw new SettingError(setting, `"${setting}" and ${kind} fading go together; give both or neither`);
  }
  const isCorrelated = receiveCorrelation !== undefined || transmitCorrelation !== undefined;
  if (fading === "awgn" && riceFactor > 0)
    throw new SettingError(
      "riceFactor",
      "awgn does not fade, so it has no Rice factor; remove it, or choose a fading",
    );
  if (fading === "awgn" && (isCorrelated || nakagamiM))
    throw new SettingError(
      "fading",
      "awgn does not fade, so it is neither Nakagami nor correlated; choose a fading",
    );
  const isWaves = fading === "jakes" || fading === "ofdm";
  if (nakagamiM && (isWaves || isCorrelated || riceFactor > 0))
    throw new SettingError(
      "nakagamiM",
      "Nakagami gains are not Gaussian, so they have no Rice factor, correlation, Doppler or taps; remove one or the other",
    );
  if ((isWaves || isCorrelated) && receivers * senders > MOST_CORRELATED_PATHS)
    throw new SettingError(
      "antennas",
      `a correlated fade has at most ${MOST_CORRELATED_PATHS} paths; use fewer antennas`,
    );

  const model: Fading = {
    coherence: fading === "fast" || isWaves ? 1 : (coherence ?? Infinity),
    riceFactor: fading === "awgn" ? Infinity : riceFactor,
    meanGain,
    nakagamiM,
    doppler,
    delayLine: delayLineOf(settings, uses),
    correlation: isCorrelated
      ? {
          receive: correlationMatrix("receiveCorrelation", receiveCorrelation ?? 0, receivers),
          transmit: correlationMatrix("transmitCorrelation", transmitCorrelation ?? 0, senders),
        }
      : undefined,
  };
  wavesOf(model, uses);
  return model;
}

function delayLineOf({ taps: given, subcarriers: size }: ModelSettings, uses: number): Fading["delayLine"] {
  if (given === undefined) {
    if (size === undefined) return undefined;
    throw new SettingError(
      "subcarriers",
      'only ofdm fading has subcarriers; remove them, or set "fading" to "ofdm"',
    );
  }
  const [taps, subcarriers] = [typeof given === "number" ? Array<number>(given).fill(1) : given, size ?? uses];
  if (taps.length > subcarriers)
    throw new SettingError(
      "taps",
      `${taps.length} taps are longer than a symbol of ${subcarriers} subcarriers; use fewer`,
    );
  if (!taps.some(Boolean)) throw new SettingError("taps", "no tap has any power; give ratios, not dB");
  return { taps, subcarriers };
}
