import { type Fading, gainWriter, momentsOf } from "../../math/channel/fading.js";
import { copy } from "../../math/memory/word-moves.js";
import { defineBlock, param, port, ReceivedShape, SettingError } from "../toolkit.js";

function errorVariance({ variance, pilots = 1 }: { variance?: number; pilots?: number }, n0: number): number {
  return variance ?? n0 / pilots;
}

/** Ĥ = (1 − weight)·mean + weight·(H + e), where e has the variance `error`. */
function shrinkage(method: string, error: number, fading: Fading): { weight: number; mean: number } {
  const { mean, variance } = momentsOf(fading);
  return { mean, weight: method === "mmse" && error > 0 ? variance / (variance + error) : 1 };
}

export const channelEstimator = defineBlock({
  type: "channel-estimator",
  summary:
    "Replaces the true H with an estimate, made once for each fade. The estimate's error is added to the N0 that the detector assumes.",
  params: {
    method: param.choice(
      "gaussian adds an error of a given variance. Least squares on orthogonal pilots errs by CN(0, N0/pilots); mmse shrinks that towards H's mean.",
      ["gaussian", "least-squares", "mmse"],
    ),
    variance: param.number("For gaussian: the error's variance.", { minimum: 0 }).optional(),
    pilots: param
      .integer("Otherwise: unit-energy pilots for each antenna and fade. Eb/N0 does not count them.", {
        minimum: 1,
      })
      .optional(),
  },
  idealSettings: { method: "gaussian", variance: 0, pilots: undefined },
  inputs: { in: port.received("Straight from a fading-channel.") },
  outputs: { out: port.received() },
  shapes: ({ method, variance, pilots }, { in: { signal, antennas, n0, snrPer, fading } }) => {
    const [needed, unused] = method === "gaussian" ? ["variance", "pilots"] : ["pilots", "variance"];
    if (
      (method === "gaussian") !== (variance !== undefined) ||
      (method === "gaussian") !== (pilots === undefined)
    ) {
      throw new SettingError("method", `${method} works with "${needed}"; give that, and not "${unused}"`);
    }
    if (!fading)
      throw new SettingError(
        "type",
        "it needs to know how H was drawn; put it straight after a fading-channel whose fade is a model's",
      );
    const error = errorVariance({ variance, pilots }, n0);
    const { weight } = shrinkage(method, error, fading);
    // y = Ĥx + (H − Ĥ)x + n. Unshrunk, a Rayleigh Ĥ is too large by 1 + error, which as much more noise makes up for.
    const excess = method !== "mmse" && fading.riceFactor === 0 ? 1 + error / (fading.meanGain ?? 1) : 1;
    return {
      out: new ReceivedShape(
        signal,
        antennas,
        excess * n0 + (weight * error * signal.energy) / signal.uses,
        snrPer,
      ),
    };
  },
  kernel: (settings, { id, workspace, buffers, shapes, stream, impairments }) => {
    const keep = copy(buffers.in, buffers.out);
    const { antennas, signal, n0 } = shapes.in;
    const fading = shapes.in.fading as Fading;
    const error = impairments.estimationError(id, errorVariance(settings, n0));
    const { weight, mean } = shrinkage(settings.method, error, fading);
    const offset = { mean: (1 - weight) * mean, variance: weight ** 2 * error, coherence: fading.coherence };
    const rows = { output: buffers.out, paths: antennas * signal.antennas };
    const writeOffset = gainWriter(rows, offset, stream("error"));
    return (batch) => {
      keep(batch);
      writeOffset(batch);
      workspace.kernels.scaleRows(
        buffers.in.pointer,
        antennas,
        buffers.out.pointer,
        antennas,
        antennas * signal.antennas,
        weight,
        true,
        batch.count,
      );
    };
  },
});
