import { Code } from "../../math/codes/code.js";
import { NetworkCode } from "../../math/codes/network-code.js";
import { Pattern } from "../../math/codes/pattern.js";
import { CoefficientProblem } from "../../math/design/coefficient-problem.js";
import { PatternProblem } from "../../math/design/pattern-problem.js";
import type { Choice, DesignProblem } from "../../math/design/problem.js";
import type { Graph } from "../../runtime/graph/graph.js";
import type { Plan } from "../../runtime/graph/plan.js";
import type { PlannedBlock } from "../../runtime/graph/planned-block.js";
import { fail } from "../../runtime/input-error.js";
import type { Json } from "../../runtime/text/json-tree.js";
import { listed, messageOf } from "../../runtime/text/phrases.js";

/** The resource whose choice is being designed. */
export interface DesignTarget {
  readonly problem: DesignProblem;
  readonly own: Choice;
  readonly resource: string;
  readonly parameter: string;
  /** A choice as a graph writes it. */
  written(choice: Choice): Json;
}

/** The graph's one resource of a kind, or the one that the user named. */
export function findResource<T>(
  graph: Graph,
  noun: string,
  isWanted: (value: unknown) => value is T,
  name?: string,
): [string, T] {
  const names = [...graph.document.resources.keys()].filter((each) => isWanted(graph.value(each)));
  if (names.length === 0)
    fail(graph.document.place, `the graph has no ${noun} to design; add one under "resources"`);
  if (name === undefined ? names.length > 1 : !names.includes(name)) {
    fail({ file: "--resource" }, `say which ${noun} to design; use ${listed(names)}`);
  }
  return [name ?? names[0], graph.value(name ?? names[0]) as T];
}

export function designTarget(graph: Graph, name?: string): DesignTarget {
  const isChoice = (value: unknown): value is Pattern | NetworkCode =>
    value instanceof Pattern || value instanceof NetworkCode;
  const [resource, value] = findResource(graph, "pattern or network code", isChoice, name);
  if (value instanceof Pattern) {
    return {
      problem: new PatternProblem(value.source, value.relay),
      own: value.positions,
      resource,
      parameter: "positions",
      written: (choice) => choice,
    };
  }
  const { plan } = graph;
  const coder = plan.blocks.find(
    ({ definition, settings }) => definition.type === "network-coder" && settings.code === value,
  );
  const codes = [...(coder?.sources.values() ?? [])].flatMap(
    (source) => encoderBehind(plan, plan.blockOf(source)) ?? [],
  );
  const { place } = graph.document.resources.get(resource) ?? graph.document;
  if (codes.length !== 2 || value.coefficients.length !== 2) {
    fail(
      place,
      "a search needs two coefficients; wire two encoders into a network-coder that uses them",
      resource,
    );
  }
  try {
    const written = (choice: Choice): Json =>
      choice.map((element) => (element > 1 ? value.field.format(element) : element));
    return {
      problem: new CoefficientProblem(codes[0], codes[1]),
      own: value.coefficients,
      resource,
      parameter: "coefficients",
      written,
    };
  } catch (error) {
    return fail(place, messageOf(error), resource);
  }
}

function encoderBehind(plan: Plan, { definition, settings, sources }: PlannedBlock): Code | undefined {
  if (definition.type === "encoder" && settings.code instanceof Code) return settings.code;
  const source = sources.get("in");
  return source ? encoderBehind(plan, plan.blockOf(source)) : undefined;
}
