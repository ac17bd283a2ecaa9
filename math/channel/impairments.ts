import type { BatchWork, FrameBuffer } from "../memory/workspace.js";
import { inSequence } from "../memory/workspace.js";
import type { Modem } from "../modem/modem.js";
import type { Random } from "../random/random-stream.js";
import { type Fading, fadingWriter, momentsOf } from "./fading.js";
import { inPhaseTransmission, transmission } from "./fading-channel.js";

/** The block that asks. */
export interface Asker {
  readonly id: string;
  /** The address of one of its random streams. */
  stream(name: string): number;
}

export interface RadioLink extends Asker {
  readonly signal: FrameBuffer;
  readonly received: FrameBuffer;
  readonly receivers: number;
  readonly n0: number;
  /** How to draw H. Absent if the received frames hold it already. */
  readonly fading?: Fading;
  /** Scales H, once it is drawn, by each sender's amplitude in the frame. */
  readonly applyPowers?: BatchWork;
  /** The modem whose blocks the signal is made of, where there is one. */
  readonly modem?: () => Modem | undefined;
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

export interface FadeRequest extends Asker {
  /** H goes in its last `paths` complex rows. */
  readonly output: FrameBuffer;
  readonly paths: number;
  /** By default 1. */
  readonly senders?: number;
  readonly fading: Fading;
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
  fade({ output, paths, fading, stream }: FadeRequest): BatchWork {
    return fadingWriter(output, paths, fading, stream("fading"));
  }

  /** Work to follow the building of such a fade. Importance sampling deepens it. */
  builtFade(_fade: BuiltFade): BatchWork {
    return () => {};
  }

  /** Writes H and y = Hx + n. */
  transmit(link: RadioLink): BatchWork {
    const { id, signal, received, receivers, n0, fading, applyPowers, stream } = link;
    const draw =
      fading &&
      this.fade({ id, stream, fading, output: received, paths: (receivers * signal.layout.rows) / 2 });
    // Without scattering or power control H never changes, so it is written once.
    const isFixed = fading?.riceFactor === Infinity && !applyPowers;
    const fixedGain = isFixed && received.layout.rows === 4 ? momentsOf(fading).mean : undefined;
    // A plugin's own fade may change within a frame, whatever the graph says.
    const isHeld = link.isQuasiStatic && this.fade === Impairments.prototype.fade;
    const addNoise =
      fixedGain && n0 > 0 && link.isReadInPhaseOnly
        ? inPhaseTransmission(signal, received, n0, stream("noise"), fixedGain)
        : transmission(signal, received, receivers, n0, stream("noise"), fixedGain, isHeld);
    if (isFixed) draw?.({ first: 0, count: received.capacity });
    return inSequence(...[isFixed ? undefined : draw, applyPowers, addNoise].flatMap((step) => step ?? []));
  }

  /** Returns the function that visits the positions hit in a frame, in order. The gaps between them are geometric. */
  hits({
    probability,
    length,
    random,
  }: DiscreteLink): (frame: number, visit: (position: number) => void) => void {
    const gap = (): number =>
      probability > 0 ? Math.floor(Math.log1p(-random.uniform()) / Math.log1p(-probability)) : Infinity;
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
