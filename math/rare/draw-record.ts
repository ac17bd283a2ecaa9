// A proposal depends on each link's N0 and on what the link sends. So to see what a changed graph makes of a weighted
// frame, it cannot be drawn again. Its fades, noise and hits are recorded, and played back. Both take one frame at a time.
import { noiseWriter } from "../channel/fading-channel.js";
import type { BuiltFade, DiscreteLink, FadeRequest, RadioLink } from "../channel/impairments.js";
import { fadeRequestOf, Impairments } from "../channel/impairments.js";
import type { Row } from "../memory/layout.js";
import { type BatchWork, inSequence, NO_WORK } from "../memory/workspace.js";

/** Names what a block asks for. It may ask for several things of one kind, always in the same order. */
function namer(): (id: string, kind: string) => string {
  const asked = new Map<string, number>();
  return (id, kind) => {
    const name = `${id} ${kind}`;
    asked.set(name, (asked.get(name) ?? 0) + 1);
    return `${name} ${asked.get(name)}`;
  };
}

function gainsIn({ output, paths }: FadeRequest): Row {
  const { rows, pitch } = output.layout;
  return output.elements().subarray((rows - 2 * paths) * pitch, rows * pitch);
}

function noiseIn({ received, receivers }: RadioLink): Row {
  return received.elements().subarray(0, 2 * receivers * received.layout.pitch);
}

/** What the importance sampler drew in one frame. */
export class DrawRecord {
  /** Clear it before each frame, which may not reach every link. */
  readonly values = new Map<string, readonly number[]>();
  readonly #nameOf = namer();

  keepGains(request: FadeRequest): BatchWork {
    const name = this.#nameOf(request.id, "gains");
    return () => void this.values.set(name, [...gainsIn(request)]);
  }

  /** In units of √N0. */
  keepNoise(link: RadioLink): BatchWork {
    const name = this.#nameOf(link.id, "noise");
    return () =>
      void this.values.set(
        name,
        [...noiseIn(link)].map((value) => value / Math.sqrt(link.n0)),
      );
  }

  keepScaling(fade: BuiltFade): BuiltFade {
    const name = this.#nameOf(fade.id, "scaling");
    return {
      ...fade,
      scale: (slot, power) => {
        this.values.set(name, [power]);
        fade.scale(slot, power);
      },
    };
  }

  keepHits({ id }: DiscreteLink): (positions: readonly number[]) => void {
    const name = this.#nameOf(id, "hits");
    return (positions) => void this.values.set(name, [...positions]);
  }
}

/** Gives each link what the record holds for it, and otherwise a plain draw. A link without noise stays without. */
export class RecordedImpairments extends Impairments {
  readonly #nameOf = namer();

  constructor(readonly record: DrawRecord) {
    super();
  }

  override fade(request: FadeRequest): BatchWork {
    const name = this.#nameOf(request.id, "gains");
    return inSequence(super.fade(request), () => gainsIn(request).set(this.record.values.get(name) ?? []));
  }

  override builtFade(fade: BuiltFade): BatchWork {
    const name = this.#nameOf(fade.id, "scaling");
    return () => fade.scale(0, this.record.values.get(name)?.[0] ?? 1);
  }

  override transmit(link: RadioLink): BatchWork {
    const { id, signal, received, receivers, n0, applyPowers, stream } = link;
    const [request, name] = [fadeRequestOf(link), this.#nameOf(id, "noise")];
    return inSequence(
      request ? this.fade(request) : NO_WORK,
      applyPowers ?? NO_WORK,
      noiseWriter(link, stream("noise")),
      () => noiseIn(link).set(this.record.values.get(name)?.map((value) => value * Math.sqrt(n0)) ?? []),
      ({ count }) =>
        signal.workspace.kernels.addFadedSignal(signal.pointer, received.pointer, receivers, false, count),
    );
  }

  override hits(link: DiscreteLink): (frame: number, visit: (position: number) => void) => void {
    const [draw, name] = [super.hits(link), this.#nameOf(link.id, "hits")];
    return (frame, visit) => {
      const positions = link.probability > 0 ? this.record.values.get(name) : undefined;
      if (!positions) return draw(frame, visit);
      for (const position of positions) visit(position);
    };
  }
}
