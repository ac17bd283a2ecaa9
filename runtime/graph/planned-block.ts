import type { BlockDefinition } from "../block/definition.js";
import type { Values } from "../block/settings.js";
import type { Shape } from "../block/shapes.js";
import type { Idealness } from "./ideal.js";

export interface PlannedBlock {
  readonly id: string;
  readonly definition: BlockDefinition;
  readonly settings: Values;
  /** The output port, by id, that feeds each input. */
  readonly sources: ReadonlyMap<string, string>;
  readonly outputs: ReadonlyMap<string, Shape>;
  readonly ideal?: Idealness;
}
