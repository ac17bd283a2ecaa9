import type { ServiceIdentifier } from "inversify";
import type { Impairments } from "../../math/channel/impairments.js";
import type { BatchWork, FrameBuffer, Workspace } from "../../math/memory/workspace.js";
import type { Random } from "../../math/random/random-stream.js";
import type { Parameters, Settings } from "./parameter.js";
import type { Port, Ports } from "./port.js";
import type { DataOfKind, Shape, ShapeOfKind } from "./shapes.js";

export type KindOf<P extends Port> = P["kinds"][number];

/** One thing for a plain port, perhaps none for an optional port, a list for a numbered one. */
export type PerPort<P extends Port, T> = {
  one: T;
  optional: T | undefined;
  numbered: T[];
  any: T[] | undefined;
}[P["multiplicity"]];

export type ShapesOf<P extends Ports> = { readonly [N in keyof P]: PerPort<P[N], ShapeOfKind[KindOf<P[N]>]> };
export type BuffersOf<P extends Ports> = { readonly [N in keyof P]: PerPort<P[N], FrameBuffer> };

/** One frame at a block's ports. Outputs start as zeros; the arrays are reused for the next frame. */
export type FrameAt<P extends Ports> = { readonly index: number } & {
  readonly [N in keyof P]: PerPort<P[N], DataOfKind<KindOf<P[N]>>>;
};

interface Context<P extends Ports> {
  /** The block's name in the graph. */
  readonly id: string;
  readonly shapes: ShapesOf<P>;
  /** The run's source of fades, noise, flips and erasures. */
  readonly impairments: Impairments;
  /** True in the noiseless reference run. A block that impairs by means of its own should then pass its input on. */
  readonly ideal: boolean;
  /** Any service of the run, a plugin's own included. */
  inject<T>(service: ServiceIdentifier<T>): T;
  /** False for an output that nothing reads, which need not be computed. */
  isRead(output: keyof P & string): boolean;
}

export interface FrameContext<P extends Ports> extends Context<P> {
  /** This block's own numbers, which depend only on the seed, the block's name and the frame's index. */
  readonly random: Random;
}

export interface KernelContext<P extends Ports> extends Context<P> {
  readonly workspace: Workspace;
  readonly buffers: BuffersOf<P>;
  /** The address of one of this block's random streams. */
  stream(name: string): number;
  /** True for a reception whose readers all ignore its quadrature part. */
  isReadInPhaseOnly(output: keyof P & string): boolean;
}

/** What `shapes` may know of the whole graph. */
export interface GraphTotals {
  /** The energy of all transmissions for each information bit. A block piped by hand has no graph, and so none. */
  readonly energyPerBit?: number;
}

/** The block output that feeds an input, for checks that look further up the wires than shapes do. */
export interface Upstream {
  readonly port: string;
  readonly block: string;
  readonly type: string;
  readonly shape: Shape;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The most radio channels that lie in a row between a source and this port. */
  readonly hops: number;
  /** What feeds that block, by the names on wires. */
  readonly inputs: ReadonlyMap<string, Upstream>;
  /** True if the two ports hold different values even without noise. */
  differsFrom(other: Upstream): boolean;
}

export type UpstreamOf<P extends Ports> = { readonly [N in keyof P]: PerPort<P[N], Upstream> };

export interface BlockSpec<P extends Parameters, I extends Ports, O extends Ports> {
  /** The name that graphs use. */
  readonly type: string;
  /** For a built-in type: the release that added it. A plugin may have had the name before, and keeps it. */
  readonly since?: string;
  readonly summary: string;
  readonly params?: P;
  readonly inputs?: I;
  /** For a block whose settings name its inputs: those inputs. */
  inputsFor?(settings: Settings<P>): Ports;
  readonly outputs: O;
  /**
   * The outputs' shapes, and the shapes that inputs must have. Throw a SettingError for anything else that
   * cannot work. Without it, every output has the first input's shape.
   */
  shapes?(
    settings: Settings<P>,
    inputs: ShapesOf<I>,
    graph: GraphTotals,
  ): NoInfer<ShapesOf<O> & Partial<ShapesOf<I>>>;
  /** Wiring that runs, but cannot mean what it says: each fault, then a semicolon and its mend. `readersOf` gives the types that an output feeds. */
  warnings?(
    settings: NoInfer<Settings<P>>,
    inputs: NoInfer<UpstreamOf<I>>,
    readersOf: (output: string) => readonly string[],
  ): readonly string[];
  /** For a block that impairs: the settings with which it does not, which `"ideal": true` gives it. */
  readonly idealSettings?: Partial<NoInfer<Settings<P>>>;
  /** For a block that ignores y in a reception: whether it reads H alone, or H and N0. */
  readonly readsOnly?: "fade" | "snr";
  /** True if it reads no more of a reception's y than Re(hᴴy), as a detector of real points does. */
  ignoresQuadrature?(settings: Settings<P>): boolean;
  /** For a source that replays a recording: the frames that it holds. */
  recordedFrames?(settings: Settings<P>): number;
  /** True for a source that gives the same word in every frame, and so no information. */
  readonly isConstant?: boolean;
  /** Inputs of which a frame uses only one, so that only one's transmissions are charged. */
  alternatives?(settings: Settings<P>): readonly NoInfer<keyof I & string>[];
  /** For a kernel that takes several frames at once: the smallest batch that suits it. */
  framesAtOnce?(settings: Settings<P>): number;
  /** Returns the work for one frame. It must keep no state from frame to frame. */
  create?(settings: Settings<P>, context: FrameContext<I & O>): (frame: NoInfer<FrameAt<I & O>>) => void;
  /** In place of `create`: returns the work for a whole batch, in the workspace's memory. */
  kernel?(settings: Settings<P>, context: KernelContext<I & O>): BatchWork;
}

/** A block type, as the runtime sees it. */
export interface BlockDefinition extends BlockSpec<Parameters, Ports, Ports> {
  readonly category: "block";
  readonly params: Parameters;
  readonly inputs: Ports;
}

export interface ResourceSpec<P extends Parameters, Value> {
  readonly type: string;
  /** As for a block. */
  readonly since?: string;
  readonly summary: string;
  readonly params: P;
  /** What expressions may read, as in `= code.k`, each with its meaning. */
  readonly properties: { readonly [Name in Exclude<keyof Value & string, "toString">]?: string };
  create(settings: Settings<P>): Value;
  /** Settings that work, but are likely a mistake: each fault, then a semicolon and its mend. */
  warnings?(settings: Settings<P>, resource: Value): readonly string[];
}

/** A type of thing that is built once and shared by blocks: a code, a modem, a pattern. */
export interface ResourceDefinition<P extends Parameters = Parameters, Value = object>
  extends Omit<ResourceSpec<P, Value>, "properties"> {
  readonly category: "resource";
  readonly properties: Readonly<Record<string, string | undefined>>;
}

export type Definition = BlockDefinition | ResourceDefinition;

export function defineResource<P extends Parameters, Value extends object>(
  spec: ResourceSpec<P, Value>,
): ResourceDefinition<P, Value> {
  return { ...spec, category: "resource" };
}

/** The type with the inputs that these settings give it. */
export function withInputsFor(definition: BlockDefinition, settings: Settings<Parameters>): BlockDefinition {
  return definition.inputsFor ? { ...definition, inputs: definition.inputsFor(settings) } : definition;
}

export function isDefinition(value: unknown): value is Definition {
  const category = (value as Partial<Definition> | null | undefined)?.category;
  return category === "block" || category === "resource";
}

/** The keys of a graph's block that are not parameters. */
export const RESERVED_KEYS: readonly string[] = [
  "type",
  "description",
  "bypass",
  "blocks",
  "resources",
  "wires",
  "unwire",
];
