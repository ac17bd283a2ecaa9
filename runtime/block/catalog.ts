import { ContainerModule } from "inversify";
import { Workspace } from "../../math/memory/workspace.js";
import { servicesFor } from "../engine/services.js";
import { fail } from "../input-error.js";
import { type Definition, isDefinition } from "./definition.js";

const DEFINITION = Symbol.for("linkflow.definition");

const typeModules = new WeakSet<ContainerModule>();

/** Bundles block and resource types as a container module. */
export function definePlugin(...definitions: Definition[]): ContainerModule {
  const module = new ContainerModule(({ bind }) => {
    for (const definition of definitions) bind(DEFINITION).toConstantValue(definition);
  });
  typeModules.add(module);
  return module;
}

/** The container modules among a JavaScript module's exports; loose definitions make one more. */
export function pluginsIn(exports: object): ContainerModule[] {
  const values = [...new Set(Object.values(exports).flat())];
  const loose = values.filter(isDefinition);
  const bundled = values.filter((value) => value instanceof ContainerModule);
  return loose.length > 0 ? [definePlugin(...loose), ...bundled] : bundled;
}

/** Where a user's types come from. The digest covers all of their code. */
export interface PluginOrigin {
  /** Absent for types that a program defines itself. */
  readonly path?: string;
  readonly digest: string;
}

/** The built-in types have no origin, since the release stands for their code. */
export interface Plugin {
  readonly modules: readonly ContainerModule[];
  readonly origin?: PluginOrigin;
}

export const servicesName = (index: number): string => `services ${index + 1}`;

/** The block and resource types that graphs may use. */
export class Catalog {
  readonly #types = new Map<string, Definition>();
  /** The plugins that bind services, which every run then loads. */
  readonly servicePlugins: Required<Plugin>[] = [];
  readonly #origins = new Map<string, PluginOrigin>();

  /** `moduleUrls` lets a worker load the same types. It is absent when some exist only in this thread. */
  constructor(
    plugins: readonly Plugin[],
    readonly moduleUrls?: readonly string[],
  ) {
    for (const { modules, origin } of plugins) {
      const container = servicesFor(() => new Workspace(), 0, modules);
      const services = modules.filter((module) => !typeModules.has(module));
      if (origin && services.length > 0) this.servicePlugins.push({ modules: services, origin });
      for (const definition of container.getAll<Definition>(DEFINITION, { optional: true })) {
        const known = this.#types.get(definition.type);
        const takesOver =
          known?.since !== undefined && known !== definition && !this.#origins.has(definition.type);
        if (known && known !== definition && !takesOver) {
          const place = origin?.path === undefined ? undefined : { file: origin.path };
          fail(place, `the type "${definition.type}" is defined twice; give the plugin's another name`);
        }
        if (origin && (!known || takesOver)) this.#origins.set(definition.type, origin);
        this.#types.set(definition.type, definition);
      }
    }
  }

  find(type: string): Definition | undefined {
    return this.#types.get(type);
  }

  /** Of a type, or of the n-th plugin that binds services. */
  originOf(type: string): PluginOrigin | undefined {
    return this.#origins.get(type) ?? this.servicePlugins.find((_, i) => type === servicesName(i))?.origin;
  }

  all<C extends Definition["category"]>(category: C): Extract<Definition, { category: C }>[] {
    return [...this.#types.values()]
      .filter(
        (definition): definition is Extract<Definition, { category: C }> => definition.category === category,
      )
      .sort((a, b) => a.type.localeCompare(b.type));
  }
}
