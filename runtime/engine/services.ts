// What a run injects into its blocks. Runs of one graph differ only in these bindings.
import { Container, ContainerModule } from "inversify";
import { Impairments, NoImpairments } from "../../math/channel/impairments.js";
import { Workspace } from "../../math/memory/workspace.js";
import { newStream } from "../../math/random/random-stream.js";
import type { Shape } from "../block/shapes.js";

/** Gives each block streams of its own, whose numbers depend on the seed, the two names and the frame alone. */
export class RandomStreams {
  constructor(
    readonly workspace: Workspace,
    readonly seed: number,
  ) {}

  /** The stream's address in the workspace. */
  open(blockId: string, name: string): number {
    return newStream(this.workspace, this.seed, blockId, name);
  }
}

/** Gives each port the shape that it has in this run. */
export class PortShapes {
  of(_portId: string, planned: Shape): Shape {
    return planned;
  }
}

/** Is told what blocks do. */
export class Monitor {
  onRandom?(blockId: string): void;
  /** The block has asked whether this is the noiseless reference run. */
  onIdealRead?(blockId: string): void;
  /** The block has assigned to a member of its frame, such as "out.n0", which changes nothing. */
  onAssignment?(blockId: string, member: string): void;
  /** How long the block took over a batch. */
  onTime?(blockId: string, seconds: number): void;
}

export type Bindings = readonly ContainerModule[];

/** The services of a plain run, then whatever the modules rebind, in order. */
export function servicesFor(workspace: () => Workspace, seed: number, bindings: Bindings): Container {
  const services = new Container({ defaultScope: "Singleton" });
  services.bind(Workspace).toResolvedValue(workspace);
  services
    .bind(RandomStreams)
    .toResolvedValue((memory: Workspace) => new RandomStreams(memory, seed), [Workspace]);
  services.bind(Impairments).toConstantValue(new Impairments());
  services.bind(PortShapes).toConstantValue(new PortShapes());
  services.bind(Monitor).toConstantValue({});
  services.load(...bindings);
  return services;
}

/** A module that puts `service` in the place of the one that its class stands for. */
export function defineService<T extends object>(
  token: abstract new (...args: never[]) => T,
  service: T,
): ContainerModule {
  return new ContainerModule(({ rebind }) => void rebind<T>(token as never).toConstantValue(service));
}

/** The reference that a trace compares with: no noise, no flips, no erasures and no error in an estimate. */
export const NOISELESS: Bindings = [
  defineService(Impairments, new NoImpairments()),
  defineService(PortShapes, { of: (_, planned) => planned.noiseless }),
];
