// What every radio channel takes beside its signal: a fade in place of its own, and the sender's power in each frame.

import type { BatchWork } from "../../math/memory/workspace.js";
import { inSequence } from "../../math/memory/workspace.js";
import { range, sum } from "../../math/sequences.js";
import type { KernelContext, ShapesOf } from "../../runtime/block/definition.js";
import { NumberShape } from "../../runtime/block/shapes.js";
import { ValueError } from "../../runtime/engine/block-error.js";
import { type FadeShape, port, SettingError, type SignalShape } from "../toolkit.js";

export const linkPorts = {
  inputs: {
    in: port.signal(),
    fade: port.fade("H, in place of the channel's own.").optional(),
    silent: port
      .flag(
        "Raised in the frames in which nothing is sent. The receiver knows. One for all, or one for each antenna.",
      )
      .anyNumber(),
    power: port
      .number("The frame's transmit power, as a ratio to the usual one. One for all, or one for each antenna.")
      .anyNumber(),
  },
  outputs: {
    out: port.received("y, with the true H and N0. H includes the sender's amplitude."),
    energy: port.number("What the frame's transmission spent."),
  },
};

type LinkPorts = (typeof linkPorts)["inputs"] & (typeof linkPorts)["outputs"];

export const ENERGY_SHAPE = new NumberShape(true);

export function requireLinkFits(
  { in: signal, fade, silent, power }: ShapesOf<(typeof linkPorts)["inputs"]>,
  receivers: number,
  start = 0,
): void {
  for (const [name, wires = []] of Object.entries({ silent, power })) {
    if (wires.length > 1 && wires.length !== signal.antennas)
      throw new SettingError(
        "type",
        `it has ${wires.length} wires to "${name}" for ${signal.antennas} sending antennas; wire one for all, or one for each`,
      );
  }
  if (fade) requireFadeFits(fade, signal, receivers, start);
}

function requireFadeFits(
  fade: FadeShape,
  { antennas, uses }: SignalShape,
  receivers: number,
  start: number,
): void {
  if (fade.receivers !== receivers || fade.senders !== antennas)
    throw new SettingError(
      "antennas",
      `it gets ${fade}, but has ${receivers} receive and ${antennas} transmit antennas; give the fade "antennas": ${receivers} and "senders": ${antennas}`,
    );
  if (fade.uses > 1 && fade.uses < start + uses)
    throw new SettingError(
      "type",
      `it gets ${fade}, but needs ${start + uses}; give the fade "uses": ${start + uses}`,
    );
}

/** Writes the output `energy`, and returns the work that scales H, where the power varies at all. */
function powerControl({ workspace, buffers, shapes, ideal }: KernelContext<LinkPorts>): {
  measure: BatchWork;
  apply?: BatchWork;
} {
  const { antennas, energy, senders } = shapes.in;
  const { silent = [], power = [] } = buffers;
  const spent = buffers.energy.elements();
  if (silent.length + power.length === 0) {
    spent.fill(energy);
    return { measure: () => {} };
  }
  const weights = range(0, antennas).map((i) => (senders?.length === antennas ? senders[i].amplitude ** 2 : 1));
  const energies = weights.map((weight) => (energy * weight) / sum(weights));
  const [flags, levels] = [silent, power].map((wires) =>
    range(0, antennas).map((i) => (wires[i] ?? wires[0])?.elements()),
  );
  const [flagPitch, pitch] = [silent[0]?.layout.pitch, buffers.energy.layout.pitch];
  const address = workspace.floats(new Float32Array(workspace.capacity * antennas));
  const powers = new Float32Array(workspace.memory, address, workspace.capacity * antennas);
  return {
    measure: ({ first, count }) => {
      for (let slot = 0; slot < count; slot++) {
        let total = 0;
        for (let i = 0; i < antennas; i++) {
          const level = flags[i]?.[slot * flagPitch] ? 0 : (levels[i]?.[slot * pitch] ?? 1);
          if (!(level >= 0 && level < 1e30) && !ideal)
            throw new ValueError(
              `on frame ${first + slot} its power is ${level}; give a finite ratio from 0 up, and not dB`,
            );
          powers[slot * antennas + i] = level;
          total += level * energies[i];
        }
        spent[slot * pitch] = total;
      }
    },
    apply: ({ count }) =>
      workspace.kernels.applyPowers(buffers.out.pointer, shapes.out.antennas, antennas, address, count),
  };
}

/** y = Hx + n. Without `writeGains`, H is drawn as the output's shape says. */
export function transmitOver(context: KernelContext<LinkPorts>, writeGains?: BatchWork): BatchWork {
  const { id, stream, buffers, shapes, impairments } = context;
  const { antennas: receivers, n0, fading, isQuasiStatic } = shapes.out;
  const { measure, apply } = powerControl(context);
  const link = {
    id,
    stream,
    signal: buffers.in,
    received: buffers.out,
    receivers,
    n0,
    applyPowers: apply,
    modem: shapes.in.modem,
    isQuasiStatic,
    isOneTransmitter: !shapes.in.senders,
    canFadeDeeply: fading?.riceFactor === 0 && !apply,
    isReadInPhaseOnly: context.isReadInPhaseOnly("out"),
  };
  return inSequence(
    measure,
    ...(writeGains ? [writeGains, impairments.transmit(link)] : [impairments.transmit({ ...link, fading })]),
  );
}

/** The work that puts the wired fade in the received frames, if one is wired. */
export function wiredGains(
  { workspace, buffers: { fade, out }, shapes }: KernelContext<LinkPorts>,
  meanGain = 1,
  start = 0,
): BatchWork | undefined {
  const [paths, from] = [shapes.out.antennas * shapes.in.antennas, shapes.fade?.uses === 1 ? 0 : start];
  return (
    fade &&
    (({ count }) =>
      workspace.kernels.copyGains(fade.pointer, out.pointer, paths, from, Math.sqrt(meanGain), count))
  );
}
