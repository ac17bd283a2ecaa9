// Each run has a BullMQ queue of its own, so that deleting it leaves nothing behind. Everything else goes by
// publish and subscribe, which stores nothing: runs announce themselves, and workers answer on the run's channel.
import type { Dependency } from "../graph/fingerprint.js";
import type { Chunk, ChunkOutcome, Job } from "../sweep/chunk-runner.js";

export const KEY_PREFIX = "linkflow";
export const ANNOUNCE_MS = 1000;

/** What a run publishes every second, and once more when it ends. */
export interface Announcement {
  readonly run: string;
  readonly release: string;
  /** The plugins' types that it needs. */
  readonly plugins: readonly Dependency[];
  readonly hasEnded?: boolean;
}

/** For each graph and each key of its data files: the file that it names, then its companions. */
export type Manifest = readonly Readonly<
  Record<string, readonly { readonly name: string; readonly digest: string }[]>
>[];

/** A BullMQ job: graphs and frame ranges, never code. */
export interface Parcel {
  readonly job: Job;
  readonly data: Manifest;
  readonly chunks: readonly Chunk[];
}

export type Reply =
  /** `isBusy` while it holds a parcel of any run. */
  | { readonly kind: "ready"; readonly worker: string; readonly slots: number; readonly isBusy: boolean }
  | { readonly kind: "refused"; readonly worker: string; readonly why: string }
  | {
      readonly kind: "done";
      readonly parcel: string;
      readonly outcomes: readonly ChunkOutcome[];
      readonly seconds: number;
    };
