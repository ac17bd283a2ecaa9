import { Container, ContainerModule } from "inversify";
import { fail } from "../input-error.js";
import { type Definition, isDefinition } from "./definition.js";

const DEFINITION = Symbol.for("linkflow.definition");

/** Bundles block and resource types as a container module. */
export function definePlugin(...definitions: Definition[]): ContainerModule {
  return new ContainerModule(({ bind }) => {
    for (const definition of definitions) bind(DEFINITION).toConstantValue(definition);
  });
}

/** The container modules among a JavaScript module's exports; loose definitions make one more. */
export function pluginsIn(exports: object): ContainerModule[] {
  const values = [...new Set(Object.values(exports).flat())];
  const loose = values.filter(isDefinition);
  const bundled = values.filter((value) => value instanceof ContainerModule);
  return loose.length > 0 ? [definePlugin(...loose), ...bundled] : bundled;
}

/** The block and resource types that graphs may use. */
export class Catalog {
  readonly #types = new Map<string, Definition>();
  readonly #found = new Set<string>();

  /** `moduleUrls` lets a worker load the same types. It is absent when some exist only in this thread. */
  constructor(
    plugins: readonly ContainerModule[],
    readonly moduleUrls?: readonly string[],
  ) {
    const container = new Container();
    container.load(...plugins);
    for (const definition of container.getAll<Definition>(DEFINITION)) {
      if ((this.#types.get(definition.type) ?? definition) !== definition) {
        fail(undefined, `the type "${definition.type}" is defined twice; give the plugin's another name`);
      }
      this.#types.set(definition.type, definition);
    }
  }

  find(type: string): Definition | undefined {
    if (this.#types.has(type)) this.#found.add(type);
    return this.#types.get(type);
  }

  /** The types that graphs have asked for so far, which a worker elsewhere needs too. */
  get typesFound(): string[] {
    return [...this.#found];
  }

  all<C extends Definition["category"]>(category: C): Extract<Definition, { category: C }>[] {
    return [...this.#types.values()]
      .filter(
        (definition): definition is Extract<Definition, { category: C }> => definition.category === category,
      )
      .sort((a, b) => a.type.localeCompare(b.type));
  }
}
