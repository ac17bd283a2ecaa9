import { lazy } from "../../math/lazy.js";
import type { Definition } from "../block/definition.js";
import { parameterNamed } from "../block/parameter.js";
import type { Values } from "../block/settings.js";
import { type Place, type Problem, Problems } from "../input-error.js";
import { itemsOf, type JsonNode, jsonOf, membersOf } from "../text/json-tree.js";
import { listed, nearest, valueText } from "../text/phrases.js";
import type { Graph } from "./graph.js";
import { namesMentionedIn } from "./mentions.js";
import { type Instance, lineageOf, splitPortId } from "./netlist.js";
import { placeKey, Reads } from "./reads.js";
import { recipeOf } from "./resource-cache.js";
import type { Scope } from "./scope.js";
import { assignmentPlace, POINT_OPTION, targetsOf } from "./selection.js";
import { parseChain, withoutIndex } from "./wiring.js";

/** Something that the user chose. A run warns of it only if it takes effect at none of its points. */
export interface Choice {
  /** The same at every point and on every curve. */
  readonly key: string;
  /** Absent where it takes effect. */
  readonly warning?: () => Problem | undefined;
}

/** Every choice of the user's in a graph: assignments, variants, and the settings and blocks in their own files. */
export function choicesIn(graph: Graph, writtenAt: Readonly<Record<string, Place>> = {}): Choice[] {
  const judge = new Judge(graph);
  return [
    ...judge.assignments(writtenAt),
    ...judge.variants(),
    ...judge.variables(),
    ...judge.entries(),
    ...judge.blocks(),
    ...judge.defaults(),
    ...judge.omissions(),
  ];
}

class Judge {
  readonly #reads: Reads;
  readonly #top: Scope;
  readonly #instances: ReadonlyMap<string, Instance>;

  constructor(readonly graph: Graph) {
    this.#reads = new Reads(graph.plan);
    this.#top = graph.plan.netlist.scope;
    this.#instances = graph.plan.netlist.instances;
  }

  *assignments(writtenAt: Readonly<Record<string, Place>>): Iterable<Choice> {
    const { set, point } = this.graph;
    for (const [option, assignments] of [
      ["--set", set],
      [POINT_OPTION, point],
    ] as const) {
      for (const [target, value] of Object.entries(assignments)) {
        const given = assignmentPlace(option, target, value);
        const own = Object.hasOwn(writtenAt, target) ? writtenAt[target] : undefined;
        const place = own ?? (assignments === set ? given : { file: `--sweep ${target}` });
        yield choice(place, value === null || this.#reads.has(given), () => ({
          place,
          message: this.#whyUnread(target),
        }));
      }
    }
  }

  *variants(): Iterable<Choice> {
    const { variants, document } = this.graph;
    const set = { ...this.graph.set, ...this.graph.point };
    for (const [i, name] of variants.entries()) {
      const patch = document.variants.get(name);
      const targets = patch ? [...targetsOf(patch)] : [];
      const doesMore = /"(wires|unwire|parts|sweep|stop)":/.test(JSON.stringify(patch && jsonOf(patch)) ?? "");
      const isRead =
        doesMore ||
        targets.length === 0 ||
        targets.some(([, { value, place }]) => value === null || this.#reads.has(place));
      const place = { file: `--variant ${name}` };
      yield choice(place, isRead, () => {
        const [[target, written]] = targets;
        const later = variants
          .slice(i + 1)
          .findLast((other) => targetsOf(document.variants.get(other) as JsonNode).has(target));
        const isSet = Object.hasOwn(set, target);
        if (isSet && valueText(set[target]) === valueText(jsonOf(written))) return undefined;
        const why = isSet
          ? `${target}=${valueText(set[target])} undoes it; drop one of the two`
          : later
            ? `the later variant ${later} undoes it; drop one of the two`
            : this.#whyUnread(target);
        return { place, message: `the variant does nothing here: ${why}` };
      });
    }
  }

  /** A variable that its own file uses anywhere may be meant for a variant, or for a branch not taken. */
  *variables(): Iterable<Choice> {
    const { document, sources, point } = this.graph;
    for (const [name, { place, keyPlace }] of document.variables) {
      if (!sources.isUsers(place) || Object.hasOwn(point, name)) continue;
      yield choice(place, this.#reads.hasName(this.#top, name), () => {
        const tree = sources.treeAround(place);
        const isExplained = [...this.defaults()].some(
          ({ warning }) => warning?.()?.place === (keyPlace ?? place),
        );
        if (isExplained || (tree && namesMentionedIn(tree, sources).has(name))) return undefined;
        return { place: keyPlace ?? place, message: this.#whyUnread(name) };
      });
    }
  }

  /** A block's own settings may wait for a variant that uses the block, but a patch to an idle block is lost. */
  *entries(): Iterable<Choice> {
    const { document, sources } = this.graph;
    const blocks = [...this.#instances.values()].map((instance) => ({
      id: instance.id,
      entry: instance.entry,
      isInUse: instance.role !== "bypassed" && this.#reads.instances.has(instance),
      isOpen: instance.role === "part",
    }));
    const resources = [...document.resources].map(([id, entry]) => ({
      id,
      entry,
      isInUse: this.#reads.hasName(this.#top, id),
      isOpen: false,
    }));
    for (const { id, entry, isInUse, isOpen } of [...blocks, ...resources]) {
      const mayStay = (key: string): boolean =>
        isInUse && this.#typeOf(id).definition?.params[key]?.traits.isReplaceable === true;
      const own = [...entry.members].filter(
        ([key]) => !["type", "description"].includes(key) && !entry.leftOver.has(key) && !mayStay(key),
      );
      const judged = [
        ...own.filter(([key]) => isInUse || entry.patched.has(key)),
        ...(isOpen ? [] : entry.patches.flatMap((patch) => [...targetsOf(patch)])),
      ];
      for (const [key, { place, keyPlace, value }] of judged) {
        if (sources.isUsers(place) && value !== null)
          yield choice(place, this.#reads.has(place), () => ({
            place: keyPlace ?? place,
            message: this.#whyUnread(`${id}.${key}`),
          }));
      }
    }
  }

  /** A block that was added, but whose output no wire or variant takes. */
  *blocks(): Iterable<Choice> {
    const { document, sources } = this.graph;
    const senders = lazy(() => {
      const ofVariants = [...document.variants.values()].flatMap((patch) =>
        itemsOf(membersOf(patch).get("wires")),
      );
      const chains = [...document.wires.flatMap((layer) => layer.chains), ...ofVariants];
      return chains
        .flatMap((chain) => new Problems().attempt(() => parseChain(chain).slice(0, -1)) ?? [])
        .map(({ name }) => withoutIndex(name));
    });
    for (const [id, { place }] of document.blocks) {
      const { ids = [id] } = this.graph.plan.netlist.repetitions.get(id) ?? {};
      const isMeant = ids
        .map((each) => this.#instances.get(each) as Instance)
        .some(
          (instance) => this.#reads.instances.has(instance) || ["bypassed", "omitted"].includes(instance.role),
        );
      const message = `no wire takes the output of ${id}, so it is not run; add a wire "${id} -> ...", or remove the block`;
      if (sources.isUsers(place))
        yield choice(place, isMeant, () => (senders().includes(id) ? undefined : { place, message }));
    }
  }

  /** A part's parameter that falls back on its default, though a graph further out has a variable of its name. */
  *defaults(): Iterable<Choice> {
    for (const { id, entry, scope, inside, document } of this.#reads.instances) {
      for (const name of document?.parameters.keys() ?? []) {
        if (!inside || entry.members.has(name) || scope.has(name) || !this.#reads.hasName(inside, name))
          continue;
        let owner = scope.outer;
        while (owner && !owner.has(name)) owner = owner.outer;
        const [meant, used] = [owner?.get(name), inside.get(name)].map((value) =>
          value === undefined || recipeOf(value) ? "" : valueText(value),
        );
        const written = owner?.definitionOf(name) as JsonNode | undefined;
        if (!written || meant === used) continue;
        const [part] = splitPortId(id);
        const message = `${name} is ${meant} here, but ${id} takes its default, ${used}, since the part ${this.#instances.get(part)?.type} does not pass it on; add "${name}" to that part's parameters, or give "${name}" to the block itself`;
        yield {
          key: `${placeKey(entry.place)} ${name}`,
          warning: () => ({ place: written.keyPlace ?? written.place, message }),
        };
      }
    }
  }

  /** Parts take variables by name, but plain blocks do not. */
  *omissions(): Iterable<Choice> {
    for (const { id, entry, scope, definition } of this.#reads.instances) {
      if (!this.graph.sources.isUsers(entry.place)) continue;
      for (const [name, { fallback }] of Object.entries(definition?.params ?? {})) {
        if (
          fallback === undefined ||
          entry.members.has(name) ||
          !scope.has(name) ||
          !this.#reads.hasName(scope, name)
        )
          continue;
        const [meant, used] = [scope.get(name), fallback].map((value) =>
          recipeOf(value) ? "" : valueText(value),
        );
        const message = `the variable ${name} is ${meant}, but this block keeps its own default, ${used}; give it "${name}": "= ${name}", or "${name}": ${JSON.stringify(fallback)} if you mean that`;
        if (meant && meant !== used)
          yield {
            key: `${placeKey(entry.place)} ${name}`,
            warning: () => ({ place: entry.place, subject: id, message }),
          };
      }
    }
  }

  #whyUnread(target: string): string {
    return this.graph.document.variables.has(target)
      ? this.#whyVariableUnread(target)
      : this.#whySettingUnread(target);
  }

  #whyVariableUnread(name: string): string {
    const { document, sources } = this.graph;
    const mentions = (node: JsonNode): boolean => namesMentionedIn(node, sources).has(name);
    for (const { id, entry, scope, document: part } of this.#instances.values()) {
      const wouldRead =
        [...entry.members.values()].some(mentions) || (part?.parameters.has(name) && !entry.members.has(name));
      const why = scope === this.#top && wouldRead && this.#whyIdle(id);
      if (why) return `${name} has no effect, since ${why}`;
    }
    const variants = [...document.variants].filter(([, patch]) => mentions(patch)).map(([variant]) => variant);
    const near = nearest(
      name,
      this.#reads.names.filter((other) => other !== name && !document.variables.has(other)),
    );
    const mend =
      variants.length > 0
        ? `it is for the variant ${listed(variants)}, so choose that, or drop ${name}`
        : near
          ? `did you mean "${near}"?`
          : `use it in an expression, as in "= ${name}", or drop it`;
    return `nothing reads ${name}; ${mend}`;
  }

  #whySettingUnread(target: string): string {
    const [owner, key] = splitPortId(target);
    const { definition, settings } = this.#typeOf(owner);
    const rule = definition?.params[parameterNamed(definition.params, key) ?? ""]?.traits.usedOnly;
    const why =
      this.#whyIdle(owner || target) ??
      (rule && !rule.holds(settings ?? {})
        ? `it is used only ${rule.when}; drop it`
        : `nothing that is run reads it; drop it`);
    return `${target} has no effect, since ${why}`;
  }

  #typeOf(id: string): { definition?: Definition; settings?: Values } {
    const isResource = !this.#instances.has(id) && this.graph.document.resources.has(id);
    return (isResource ? recipeOf(this.#top.get(id)) : this.#instances.get(id)) ?? {};
  }

  /** Why a block, or a part around it, is not run; with the mend. */
  #whyIdle(id: string): string | undefined {
    for (const instance of lineageOf(id).flatMap((each) => this.#instances.get(each) ?? [])) {
      if (instance.role === "omitted") return `${instance.id} is omitted; keep the block, or drop this`;
      if (!this.#reads.instances.has(instance))
        return `${instance.id} feeds no counter; wire it to one, or drop this`;
      if (instance.role !== "bypassed") continue;
      const condition = String(instance.entry.members.get("bypass")?.value);
      return condition.includes("=")
        ? `${instance.id} is bypassed while ${condition.replace(/^\s*=\s*/, "")}; change that first`
        : `${instance.id} is bypassed; keep the block, or drop this`;
    }
    return undefined;
  }
}

function choice(place: Place, isRead: boolean, warning: () => Problem | undefined): Choice {
  return { key: placeKey(place), warning: isRead ? undefined : warning };
}
