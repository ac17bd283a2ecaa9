import { concatMap, defer, map, type OperatorFunction, of, pipe } from "rxjs";
import { Workspace } from "../../math/memory/workspace.js";
import type { BlockDefinition, KindOf, PerPort } from "../block/definition.js";
import { withInputsFor } from "../block/definition.js";
import { inferShapes } from "../block/infer-shapes.js";
import type { GivenSettings, Parameters } from "../block/parameter.js";
import { groupByPort, type Ports, ungroup } from "../block/port.js";
import { readSettings, type Values } from "../block/settings.js";
import type { Kind, Shape } from "../block/shapes.js";
import { fail, InputError } from "../input-error.js";
import { type BlockBatch, blockOperator, type PortBatch } from "./block-operator.js";
import { copyOut, type Frame, type Tick } from "./frame.js";
import { defineService, Monitor, servicesFor } from "./services.js";

type AnyOf<K extends Kind> = K extends Kind ? Frame<K> : never;
type Needed<I extends Ports> = {
  [N in keyof I]: I[N]["multiplicity"] extends "optional" | "any" ? never : N;
}[keyof I];
type InputFrames<I extends Ports> = { readonly [N in keyof I]: PerPort<I[N], AnyOf<KindOf<I[N]>>> };
type OutputFrames<O extends Ports> = { readonly [N in keyof O]: PerPort<O[N], Frame<KindOf<O[N]>>> };

/** Ticks for a source; otherwise frames by input name, or bare frames where `in` is the only input needed. */
type Feed<I extends Ports> = [keyof I] extends [never]
  ? Tick
  :
      | (Pick<InputFrames<I>, Needed<I>> & Partial<InputFrames<I>>)
      | ([Needed<I>] extends ["in"] ? InputFrames<I>[Needed<I>] : never);

/** `id` stands for the block's name in a graph. A block that draws random numbers needs one. */
type Arguments<P extends Parameters> =
  Partial<GivenSettings<P>> extends GivenSettings<P>
    ? [settings?: GivenSettings<P>, id?: string]
    : [settings: GivenSettings<P>, id?: string];

export interface BlockOperators<P extends Parameters, I extends Ports, O extends Ports> {
  /** The block as an operator that emits its output `out`. */
  (
    ...args: Arguments<P>
  ): OperatorFunction<Feed<I>, "out" extends keyof O ? OutputFrames<O>["out"] : OutputFrames<O>>;
  /** The block as an operator that emits all its outputs, by name. */
  allOutputs(...args: Arguments<P>): OperatorFunction<Feed<I>, OutputFrames<O>>;
}

export function operatorsOf<P extends Parameters, I extends Ports, O extends Ports>(
  definition: BlockDefinition,
): BlockOperators<P, I, O> {
  const emitting =
    (pick: (outputs: Values) => unknown) =>
    (given: Values = {}, id?: string): OperatorFunction<object, unknown> => {
      const { settings, violations } = readSettings(definition.params, given);
      if (violations.length > 0)
        throw new InputError(violations.map(({ message }) => ({ subject: id ?? definition.type, message })));
      return (source) => source.pipe(pipedByHand(withInputsFor(definition, settings), settings, id), map(pick));
    };
  const operator = emitting((outputs) => outputs.out ?? outputs);
  return Object.assign(operator, { allOutputs: emitting((outputs) => outputs) }) as unknown as BlockOperators<
    P,
    I,
    O
  >;
}

/** The frames that a block is given together, by the names on wires. */
interface Given {
  readonly tick: Tick;
  readonly inputs: ReadonlyMap<string, Frame>;
  /** Changes with the seed or a shape, whereupon the block is built again. */
  readonly key: string;
}

/** Copies each frame into a batch of its own, sends that through the block's operator, and copies the outputs out. */
function pipedByHand(
  definition: BlockDefinition,
  settings: Values,
  name?: string,
): OperatorFunction<object, Values> {
  const id = name ?? definition.type;
  const read = (feed: object): Given => {
    const byPort = "index" in feed || Array.isArray(feed) ? { in: feed } : feed;
    const inputs = ungroup<Frame>(definition.inputs, byPort as Values);
    const [tick = feed as Tick, ...others] = inputs.values();
    if (others.some(({ index }) => index !== tick.index))
      fail(undefined, "its inputs come from different frames; zip streams that hold the same frames", id);
    return {
      tick,
      inputs,
      key: JSON.stringify([tick.seed, ...[...inputs].map(([input, { shape }]) => [input, shape])]),
    };
  };
  const onRandom = (): void => {
    // Two unnamed channels would share their noise.
    if (name === undefined)
      fail(undefined, "it draws random numbers; pass a name of its own after its settings", id);
  };

  const stepFor = ({ tick: { seed }, inputs }: Given): OperatorFunction<Given, Values> => {
    const shapes = new Map([...inputs].map(([input, { shape }]): [string, Shape] => [input, shape]));
    const outputs = outputShapes(definition, settings, id, shapes);
    const services = servicesFor(() => new Workspace(), seed, [defineService(Monitor, { onRandom })]);
    const buffers = [...shapes].map(([input, shape]) => ({
      input,
      shape,
      buffer: services.get(Workspace).frames(shape.layout),
    }));
    return pipe(
      map(({ tick, inputs: frames }): BlockBatch => {
        const batch = { first: tick.index, count: 1 };
        const ports = buffers.map(({ input, ...terminal }) => ({ ...batch, ...terminal }) as PortBatch);
        for (const [i, { input }] of buffers.entries())
          copyIn(frames.get(input)?.data, ports[i], `${id}.${input}`);
        return { frames: batch, ports };
      }),
      blockOperator(
        { id, definition, settings, inputs: [...shapes.keys()], outputs, isRead: () => true },
        services,
      ),
      map(({ ports }) =>
        groupByPort(
          definition.outputs,
          [...outputs.keys()].map((output, i) => [output, copyOut(ports[i], 0, seed)]),
        ),
      ),
    );
  };
  return (source) =>
    defer(() => {
      let built: { key: string; step: OperatorFunction<Given, Values> } | undefined;
      return source.pipe(
        map(read),
        concatMap((given) => {
          if (built?.key !== given.key) built = { key: given.key, step: stepFor(given) };
          return of(given).pipe(built.step);
        }),
      );
    });
}

function outputShapes(
  definition: BlockDefinition,
  settings: Values,
  id: string,
  inputs: ReadonlyMap<string, Shape>,
): Map<string, Shape> {
  for (const [input, { multiplicity }] of Object.entries(definition.inputs)) {
    const isFed = inputs.has(multiplicity === "numbered" ? `${input}1` : input);
    if (!isFed && (multiplicity === "one" || multiplicity === "numbered"))
      fail(undefined, `${id}.${input} is not fed; pass { ${input}: frame }`);
  }
  const { outputs, mismatches } = inferShapes(definition, settings, inputs);
  if (outputs && mismatches.length === 0) return outputs;
  const [{ input, takes, gets, mend }] = mismatches;
  return fail(undefined, `${id}.${input} takes ${takes}, but gets ${gets}; ${mend}`);
}

function copyIn(data: unknown, { shape, buffer }: PortBatch, subject: string): void {
  const [sources, rows] = [(shape as Shape).rowsOf(data), buffer.rows(0)];
  rows.forEach((row, i) => {
    if (sources[i]?.length !== row.length)
      fail(undefined, `the frame's data is not ${shape}; give it the shape of its data`, subject);
    row.set(sources[i]);
  });
  const fault = shape.faultIn(rows);
  if (fault) fail(undefined, fault, subject);
}
