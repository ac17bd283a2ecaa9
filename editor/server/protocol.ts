// What the editor's page and its server say to each other. The page holds the text; the server holds no state of it.
import type { Network } from "../../figures/diagram/network.js";
import type { Kind } from "../../runtime/block/shapes.js";
import type { PointResult } from "../../runtime/results/results.js";
import type { Json } from "../../runtime/text/json-tree.js";

export interface PaletteItem {
  readonly type: string;
  readonly category: "block" | "part" | "resource";
  readonly family: string;
  readonly summary: string;
}

export interface Setup {
  readonly text: string;
  /** The file's name in its folder. A shipped graph has none until a copy is saved. */
  readonly file?: string;
  readonly suggestedName: string;
  /** Of the file as last read or written; a save must quote it. */
  readonly digest?: string;
  /** Tells this file from all others, for what the browser keeps of it. */
  readonly id: string;
  readonly palette: readonly PaletteItem[];
  /** The command line's --variant, --set and --seed. */
  readonly start: Pick<FrameRequest, "variants" | "set" | "seed">;
  /** Its --plugin, from the graph's folder. */
  readonly plugins: readonly string[];
  readonly colours: Readonly<Record<Kind, string>>;
}

/** A graph as the page has it now. */
export interface Draft {
  readonly text: string;
  readonly variants: readonly string[];
  readonly set: Readonly<Record<string, Json>>;
  /** The part that is open, as the names that lead to it. */
  readonly level: readonly string[];
  /** Values for the frames that are looked at. Unlike `set`, they leave the sweep as it is. */
  readonly point?: Readonly<Record<string, Json>>;
}

export type Position = readonly [x: number, y: number];

/** Some blocks with the wires between them, as a graph file would write them. */
export interface Fragment {
  readonly blocks: Readonly<Record<string, Json>>;
  readonly wires: readonly string[];
  readonly parts: Readonly<Record<string, Json>>;
  readonly layout: Readonly<Record<string, Position>>;
}

export interface Edited {
  readonly text: string;
  /** The name of what was added, renamed or grouped; and of all that a paste added. */
  readonly added?: string;
  readonly allAdded: readonly string[];
  /** What the change did beside what was asked. */
  readonly notice?: string;
}

export type Section = "blocks" | "resources" | "variables" | "sweep";

export type Edit =
  | { readonly action: "add"; readonly type: string; readonly name?: string; readonly at?: Position }
  | { readonly action: "remove"; readonly section: Section; readonly name: string }
  /** `value` is as typed after --set; empty text removes the member. Variables and sweeps have no `key`. */
  | {
      readonly action: "set";
      readonly section: Section;
      readonly name: string;
      readonly key?: string;
      readonly value: string;
    }
  /** Ends are "block.port", or a bare port of the open part. */
  | { readonly action: "wire"; readonly from: string; readonly to: string }
  | { readonly action: "unwire"; readonly to: string }
  /** Without positions, it forgets those of the open part. */
  | { readonly action: "place"; readonly positions?: Readonly<Record<string, Position>> }
  | { readonly action: "paste"; readonly fragment: Fragment }
  | {
      readonly action: "rename";
      readonly section: "blocks" | "resources";
      readonly name: string;
      readonly to: string;
    }
  | { readonly action: "group"; readonly names: readonly string[]; readonly name: string }
  /** Goes back to the text `base`, with the changes since as a variant. */
  | { readonly action: "variant"; readonly name: string; readonly base: string };

export interface Field {
  readonly key: string;
  readonly description: string;
  readonly value: string;
  /** What applies when it is left empty. */
  readonly placeholder: string;
  readonly choices?: readonly string[];
  /** Where a variant, --set or the point has the last word: which, and with what value. */
  readonly override?: string;
  readonly problems?: readonly string[];
}

export interface Form {
  readonly name: string;
  readonly type: string;
  readonly typeOverride?: string;
  readonly summary: string;
  readonly fields: readonly Field[];
  readonly problems: readonly string[];
}

export interface ViewPort {
  readonly name: string;
  /** What it takes or gives; nothing if that is not known. */
  readonly kinds: readonly Kind[];
  readonly description: string;
  /** True if the block can do without a wire here. */
  readonly isOptional: boolean;
}

export interface ViewNode extends Form {
  readonly role: "block" | "part" | "bypassed" | "broken" | "port";
  readonly inputs: readonly ViewPort[];
  readonly outputs: readonly ViewPort[];
  /** Its path in the file, without the numbers of copies. */
  readonly id: string;
  readonly settings: readonly string[];
  /** Its station, or for a link both. */
  readonly place?: string;
  readonly isRadio: boolean;
  /** True for a part whose inside is patched. */
  readonly isChanged: boolean;
  readonly position?: Position;
  /** For a block that stands several times: how it says so, and the names of its copies or rounds. */
  readonly repetition?: { readonly text: string; readonly names: readonly string[] };
}

export interface ViewWire {
  readonly from: { readonly node: string; readonly port: string };
  readonly to: { readonly node: string; readonly port: string };
  readonly kind?: Kind;
  readonly label: string;
  /** The block output whose frames it carries. */
  readonly source?: string;
  /** True if a sweep does not read it. */
  readonly isIdle: boolean;
  readonly problems: readonly string[];
}

export interface SoundGraph {
  /** These change when the curves would, and when the frames at the point would. */
  readonly sweepHash: string;
  readonly frameHash: string;
  readonly network: Network;
  /** For each link and each station's block: the level that shows it, and its name there. */
  readonly paths: Readonly<Record<string, readonly string[]>>;
  readonly counters: readonly string[];
  readonly ports: readonly { readonly port: string; readonly kind: Kind }[];
  /** The variables that hold numbers, with a range to slide over. */
  readonly sliders: readonly {
    name: string;
    value: number;
    from: number;
    to: number;
    step: number;
    isInfinite?: boolean;
  }[];
}

export interface View {
  readonly title: string;
  /** As much of the level asked for as exists. */
  readonly level: readonly string[];
  /** True if edits here change a part that the file defines, and so all its uses. */
  readonly isOwnPart: boolean;
  readonly ownParts: readonly PaletteItem[];
  /** Present if the graph is sound. */
  readonly sound?: SoundGraph;
  readonly nodes: readonly ViewNode[];
  readonly wires: readonly ViewWire[];
  readonly resources: readonly Form[];
  readonly variables: readonly Field[];
  readonly sweep: readonly Field[];
  readonly variants: readonly { readonly name: string; readonly description: string }[];
  readonly problems: readonly string[];
  /** What may mislead in a graph that runs. */
  readonly warnings: readonly string[];
}

export interface FrameRequest extends Draft {
  readonly seed: number;
  readonly index: number;
  /** Gives the first failing frame from `index` on. */
  readonly seeksFailure?: boolean;
  /** Draws the frame as --rare does for this counter. */
  readonly rare?: boolean;
  readonly counter?: string;
  readonly port?: string;
}

export interface Point2 {
  readonly re: number;
  readonly im: number;
}

export interface PortDetail {
  readonly port: string;
  readonly shape: string;
  readonly kind: Kind;
  readonly symbols?: readonly { readonly value: number; readonly expected?: number }[];
  readonly numbers?: readonly (readonly number[])[];
  readonly scatter?: {
    readonly caption: string;
    readonly points: readonly Point2[];
    readonly sent: readonly Point2[];
  };
  /** ‖H‖² per path in each channel use, in dB. */
  readonly gains?: readonly number[];
}

export interface FrameView {
  readonly index: number;
  readonly counters: readonly { readonly name: string; readonly bits: number; readonly bitErrors: number }[];
  /** A line for each rate, mean, ratio and block of rounds. */
  readonly outcomes: readonly string[];
  readonly story: readonly string[];
  readonly wrong: Readonly<Record<string, number>>;
  readonly flags: readonly { readonly port: string; readonly isRaised: boolean }[];
  readonly detail?: PortDetail;
}

export interface RunRequest extends Draft {
  readonly versus: readonly string[];
  readonly seed: number;
  /** By default the graph's own stop rule. */
  readonly errors?: number;
  readonly maxFrames?: number;
  readonly rare?: boolean;
  readonly counter?: string;
  /** Leaves the plot out of the answers. */
  readonly isBare?: boolean;
}

/** One line of a run's stream. */
export interface RunUpdate {
  readonly points: readonly (PointResult & {
    readonly label: string;
    readonly value: string;
    readonly interval: string;
  })[];
  /** What the points' values are. */
  readonly quantity: string;
  readonly svg: string;
  readonly resultsText: string;
  readonly warnings: readonly string[];
  readonly status: string;
  readonly finished: boolean;
}

export interface PlotRequest {
  /** The latest first. */
  readonly runs: readonly { readonly label: string; readonly resultsText: string }[];
  readonly counter?: string;
  readonly metric: "ber" | "fer";
  readonly target?: number;
}

export interface PlotView {
  readonly svg: string;
  readonly quantity: string;
  /** Of the first run. */
  readonly points: RunUpdate["points"];
  readonly gainsHeading: string;
  readonly gains: readonly { readonly label: string; readonly reaches: string; readonly gain: string }[];
}

/** One line of a long search. The last has the answer. */
export interface Progress<Answer> {
  readonly progress: string;
  readonly answer?: Answer;
}

export interface SearchRequest extends Draft {
  readonly seed: number;
  readonly counter?: string;
  readonly rare?: boolean;
  readonly target?: number;
  readonly index?: number;
}

/** What `why` or `ablate` says, block by block. */
export interface Verdict {
  readonly heading: string;
  readonly rows: readonly {
    readonly blocks: readonly string[];
    readonly text: string;
    /** From 0 to 1: how strongly to colour its block. */
    readonly weight: number;
    readonly frame?: number;
  }[];
  readonly warnings: readonly string[];
}

export interface PlayRequest extends Draft {
  readonly seed: number;
  readonly ports: readonly string[];
}

export interface PlayUpdate {
  readonly frames: number;
  /** Each counter's value over those frames. */
  readonly counters: readonly { readonly name: string; readonly value: number; readonly text: string }[];
  /** The scopes' ports in the latest frame. */
  readonly details: readonly PortDetail[];
}

export interface RouteRequest {
  readonly boxes: readonly { x: number; y: number; width: number; height: number }[];
  /** A wire leaves the bottom of one box and meets the top of another, so far from their left edges. */
  readonly wires: readonly { from: number; fromX: number; to: number; toX: number }[];
}
