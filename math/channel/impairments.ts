import type { BatchWork } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import type { Modem } from "../modem/modem.js";
import type { Random } from "../random/random-stream.js";
import { NO_SOURCES } from "../random/sources.js";
import { gapSources } from "./channel-sources.js";
import { type Fading, fadingWriter, type GainRows, momentsOf } from "./fading.js";
import { inPhaseTransmission, type NoisyLink, transmission } from "./fading-channel.js";

/** The block that asks. */
export interface Asker {
  readonly id: string;
  /** The address of one of its random streams. */
  stream(name: string): number;
}

export interface RadioLink extends Asker, NoisyLink {
  /** How to draw H. Absent if the received frames hold it already. */
  readonly fading?: Fading;
  /** Scales H, once it is drawn, by each sender's amplitude in the frame. */
  readonly applyPowers?: BatchWork;
  /** The modem whose blocks the signal is made of, where there is one. */
  readonly modem?: () => Modem | undefined;
  /** True unless the signal is that of several senders. */
  readonly isOneTransmitter?: boolean;
  /** True if H is known to be the same throughout a frame. */
  readonly isQuasiStatic?: boolean;
  /** True if nothing reads more of y than Re(hᴴy). */
  readonly isReadInPhaseOnly?: boolean;
}

/** A fade that a block builds itself from CN(0,1) numbers. */
export interface BuiltFade extends Asker {
  readonly gaussians: number;
  /** Their Σ|g|² in a slot of the batch, after any scaling. */
  energyOf(slot: number): number;
  /** Makes the fade what it would be if each had `power` times its power. */
  scale(slot: number, power: number): void;
}

export interface FadeRequest extends Asker, GainRows {
  readonly fading: Fading;
}

/** A link's request for its H, unless the received frames hold it already. */
export function fadeRequestOf(link: RadioLink): FadeRequest | undefined {
  const { id, stream, fading, signal, received, receivers, isOneTransmitter } = link;
  const senders = signal.layout.rows / 2;
  return (
    fading && { id, stream, fading, senders, isOneTransmitter, output: received, paths: receivers * senders }
  );
}

export interface DiscreteLink {
  readonly id: string;
  /** The chance that each of `length` positions is hit, independently. */
  readonly probability: number;
  readonly length: number;
  readonly random: Random;
}

/** The source of every fade, noise sample, flip and erasure that the built-in channels use. */
export class Impairments {
  /** True in the noiseless reference run. */
  readonly isNoiseless: boolean = false;

  /** Writes H. */
  fade(request: FadeRequest): BatchWork {
    return fadingWriter(request, request.stream("fading"));
  }

  /** Work to follow the building of such a fade. Importance sampling deepens it. */
  builtFade(_fade: BuiltFade): BatchWork {
    return () => {};
  }

  /** Writes H and y = Hx + n. */
  transmit(link: RadioLink): BatchWork {
    const { received, n0, fading, applyPowers, stream } = link;
    const request = fadeRequestOf(link);
    const draw = request && this.fade(request);
    // Without scattering or power control H never changes, so it is written once.
    const isFixed = fading?.riceFactor === Infinity && !applyPowers;
    const fixedGain = isFixed && received.layout.rows === 4 ? momentsOf(fading).mean : undefined;
    // A plugin's own fade may change within a frame, whatever the graph says.
    const isHeld = link.isQuasiStatic && this.fade === Impairments.prototype.fade;
    const addNoise =
      fixedGain && n0 > 0 && link.isReadInPhaseOnly
        ? inPhaseTransmission(link, stream("noise"), fixedGain)
        : transmission(link, stream("noise"), fixedGain, isHeld);
    if (isFixed) draw?.({ first: 0, count: received.capacity });
    return inSequence(...[isFixed ? undefined : draw, applyPowers, addNoise].flatMap((step) => step ?? []));
  }

  /** Returns the function that visits the positions hit in a frame, in order. The gaps between them are geometric. */
  hits({
    probability,
    length,
    random,
  }: DiscreteLink): (frame: number, visit: (position: number) => void) => void {
    random.declare(() => (probability > 0 ? gapSources(length) : NO_SOURCES));
    const gap = (): number =>
      probability > 0 ? Math.floor(random.exponential() / -Math.log1p(-probability)) : Infinity;
    return (_, visit) => {
      for (let position = gap(); position < length; position += 1 + gap()) visit(position);
    };
  }

  /** The variance of the error in a block's estimate, given the one that it should have. */
  estimationError(_blockId: string, variance: number): number {
    return variance;
  }
}

export class NoImpairments extends Impairments {
  override readonly isNoiseless = true;

  override transmit(link: RadioLink): BatchWork {
    return super.transmit({ ...link, n0: 0, applyPowers: undefined });
  }

  override hits(): () => void {
    return () => {};
  }

  override estimationError(): number {
    return 0;
  }
}
