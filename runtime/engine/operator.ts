import { defer, map, type OperatorFunction } from "rxjs";
import { Workspace } from "../../math/memory/workspace.js";
import type { BlockDefinition, KindOf, PerPort } from "../block/definition.js";
import { inferShapes } from "../block/infer-shapes.js";
import type { GivenSettings, Parameters } from "../block/parameter.js";
import { groupByPort, type Ports, ungroup } from "../block/port.js";
import { readSettings, type Values } from "../block/settings.js";
import type { Kind, Shape } from "../block/shapes.js";
import { fail, InputError } from "../input-error.js";
import { copyOut, type Frame, type Tick } from "./frame.js";
import { createStage, type Terminal } from "./stage.js";

type AnyOf<K extends Kind> = K extends Kind ? Frame<K> : never;
type Needed<I extends Ports> = { [N in keyof I]: I[N]["multiplicity"] extends "optional" ? never : N }[keyof I];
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
      return (source) => defer(() => source.pipe(map(frameHandler(definition, settings, id)), map(pick)));
    };
  const operator = emitting((outputs) => outputs.out ?? outputs);
  return Object.assign(operator, { allOutputs: emitting((outputs) => outputs) }) as unknown as BlockOperators<
    P,
    I,
    O
  >;
}

/** Builds the block when the first frame shows the shapes, and again if they or the seed change. */
function frameHandler(definition: BlockDefinition, settings: Values, id?: string): (feed: object) => Values {
  let built: { key: string; step: Step } | undefined;
  return (feed) => {
    const byPort = "index" in feed || Array.isArray(feed) ? { in: feed } : feed;
    const inputs = ungroup<Frame>(definition.inputs, byPort as Values);
    const [tick = feed as Tick, ...others] = inputs.values();
    if (others.some(({ index }) => index !== tick.index)) {
      fail(
        undefined,
        "its inputs come from different frames; zip streams that hold the same frames",
        id ?? definition.type,
      );
    }
    const shapes = new Map([...inputs].map(([name, { shape }]): [string, Shape] => [name, shape]));
    const key = JSON.stringify([tick.seed, ...shapes]);
    if (built?.key !== key) built = { key, step: buildStep(definition, settings, id, shapes, tick.seed) };
    return built.step(inputs, tick);
  };
}

type Step = (inputs: ReadonlyMap<string, Frame>, tick: Tick) => Values;

function buildStep(
  definition: BlockDefinition,
  settings: Values,
  name: string | undefined,
  inputShapes: ReadonlyMap<string, Shape>,
  seed: number,
): Step {
  const id = name ?? definition.type;
  for (const [input, { multiplicity }] of Object.entries(definition.inputs)) {
    const isFed = inputShapes.has(multiplicity === "numbered" ? `${input}1` : input);
    if (!isFed && multiplicity !== "optional")
      fail(undefined, `${id}.${input} is not fed; pass { ${input}: frame }`);
  }
  const { outputs, mismatches } = inferShapes(definition, settings, inputShapes);
  if (!outputs || mismatches.length > 0) {
    const [{ input, takes, gets, mend }] = mismatches;
    return fail(undefined, `${id}.${input} takes ${takes}, but gets ${gets}; ${mend}`);
  }

  const workspace = new Workspace();
  const terminalsOf = (shapes: ReadonlyMap<string, Shape>): [string, Terminal][] =>
    [...shapes].map(([port, shape]) => [port, { shape, buffer: workspace.frames(shape.layout), isRead: true }]);
  const [fed, given] = [terminalsOf(inputShapes), terminalsOf(outputs)];
  const onRandom = (): void => {
    // Two unnamed channels would share their noise.
    if (name === undefined)
      fail(undefined, "it draws random numbers; pass a name of its own after its settings", id);
  };
  const work = createStage({
    id,
    definition,
    settings,
    terminals: new Map([...fed, ...given]),
    workspace,
    seed,
    ideal: false,
    monitor: { onRandom },
  });

  return (inputs, tick) => {
    for (const [port, terminal] of fed) copyIn(inputs.get(port)?.data, terminal, `${id}.${port}`);
    work({ first: tick.index, count: 1 });
    return groupByPort(
      definition.outputs,
      given.map(([port, terminal]) => [port, copyOut(terminal, 0, tick)]),
    );
  };
}

function copyIn(data: unknown, { shape, buffer }: Terminal, subject: string): void {
  const [sources, rows] = [shape.rowsOf(data), buffer.rows(0)];
  rows.forEach((row, i) => {
    if (sources[i]?.length !== row.length)
      fail(undefined, `the frame's data is not ${shape}; give it the shape of its data`, subject);
    row.set(sources[i]);
  });
  const fault = shape.faultIn(rows);
  if (fault) fail(undefined, fault, subject);
}
