// Each run has a BullMQ queue of its own, so that deleting it leaves nothing behind. Everything else goes by
// publish and subscribe, which stores nothing: runs announce themselves, and workers answer on the run's channel.
import type { Chunk, ChunkOutcome, Job } from "../sweep/chunk-runner.js";

export const KEY_PREFIX = "linkflow";
export const ANNOUNCE_MS = 1000;

/** What a run publishes every second, and once more when it ends. */
export interface Announcement {
  readonly run: string;
  readonly release: string;
  /** The block and resource types that it needs. */
  readonly types: readonly string[];
  readonly hasEnded?: boolean;
}

/** A BullMQ job: graphs and frame ranges, never code. */
export interface Parcel {
  readonly job: Job;
  readonly chunks: readonly Chunk[];
}

export type Reply =
  | { readonly kind: "ready"; readonly worker: string; readonly slots: number }
  | { readonly kind: "refused"; readonly worker: string; readonly why: string }
  | {
      readonly kind: "done";
      readonly parcel: string;
      readonly outcomes: readonly ChunkOutcome[];
      readonly seconds: number;
    };
