// What the editor's page and its server say to each other. The page holds the text; the server holds no state of it.
import type { Kind } from "../../runtime/block/shapes.js";
import type { PointResult } from "../../runtime/results/results.js";
import type { Json } from "../../runtime/text/json-tree.js";

export interface Setup {
  readonly text: string;
  /** The file's name in its folder. A shipped graph has none until a copy is saved. */
  readonly file?: string;
  readonly suggestedName: string;
  /** Of the file as last read or written; a save must quote it. */
  readonly digest?: string;
  readonly palette: readonly {
    readonly type: string;
    readonly category: "block" | "part" | "resource";
    readonly summary: string;
  }[];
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
}

export type Section = "blocks" | "resources" | "variables" | "sweep";

export type Edit =
  | { readonly action: "add"; readonly type: string; readonly name?: string }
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
  | { readonly action: "unwire"; readonly to: string };

export interface Field {
  readonly key: string;
  readonly description: string;
  readonly value: string;
  /** What applies when it is left empty. */
  readonly placeholder: string;
  readonly choices?: readonly string[];
}

export interface Form {
  readonly name: string;
  readonly type: string;
  readonly summary: string;
  readonly fields: readonly Field[];
  readonly problems: readonly string[];
}

export interface ViewNode extends Form {
  readonly role: "block" | "part" | "bypassed" | "broken" | "port";
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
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

export interface View {
  readonly title: string;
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
  readonly port?: string;
}

export interface Point2 {
  readonly re: number;
  readonly im: number;
}

export interface PortDetail {
  readonly port: string;
  readonly shape: string;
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
  readonly wrong: Readonly<Record<string, number>>;
  readonly flags: readonly { readonly port: string; readonly isRaised: boolean }[];
  readonly detail?: PortDetail;
}

export interface RunRequest extends Draft {
  readonly versus: readonly string[];
  readonly seed: number;
  readonly errors: number;
  readonly maxFrames: number;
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
