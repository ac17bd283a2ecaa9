import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, posix, relative, resolve, sep } from "node:path";
import { lazy } from "../../math/lazy.js";
import { fail, type Place } from "../input-error.js";
import { packagePath } from "../package.js";
import { toJsonText } from "../text/infinity.js";
import { type Json, type JsonNode, jsonOf, parseJsonTree } from "../text/json-tree.js";
import { suggest } from "../text/phrases.js";
import { readStandardInput, readText } from "../text/read-text.js";

/** The files that make up a graph, by paths relative to its own folder; shipped ones start with "linkflow:". */
export interface Bundle {
  readonly entry: string;
  readonly files: Readonly<Record<string, Json>>;
}

const SHIPPED = "linkflow:";
const PIPED = "stdin";
const SHIPPED_KEY = /^linkflow:(\w+\/)?[\w.-]+\.json$/;

/** The folders of graphs/ that hold whole graphs. Names and keys leave the folder out. */
const GRAPH_FOLDERS = ["papers", "baselines", "classics", "links"];

const namesIn = (folder: string): string[] =>
  readdirSync(packagePath("graphs", folder)).flatMap((file) =>
    file.endsWith(".json") ? [basename(file, ".json")] : [],
  );

const folderOfGraph = lazy(
  () => new Map(GRAPH_FOLDERS.flatMap((folder) => namesIn(folder).map((name) => [name, folder]))),
);

/** Any graph may name one of these without a path. */
const namesOfMatrices = lazy(() => readdirSync(packagePath("graphs/matrices")));

/** The names of the shipped graphs, or of the files in one folder of graphs/. */
export function shippedNames(folder?: string): string[] {
  return folder ? namesIn(folder) : [...folderOfGraph().keys()];
}

/** A shipped file, such as "rs-link" or "parts/hop". */
export function shippedSources(name: string): Sources {
  return new Sources(`${SHIPPED}${name}.json`, resolve());
}

/** A Windows path. In JSON, "sub\new.alist" has lost its \n to an escape, which is undone. */
export function withForwardSlashes(path: string): string {
  return path
    .replace(/[\b\f\n\r\t]/g, (character) => JSON.stringify(character).slice(1, -1))
    .replaceAll("\\", "/");
}

/** Reads each of a graph's files once, so that a run is not disturbed when one is edited. */
export class Sources {
  readonly #trees = new Map<string, JsonNode>();
  readonly #keysByFile = new Map<string, string>();
  /** If set, nothing is read but the bundle and these data files. */
  #sealedData?: ReadonlyMap<string, string>;
  /** Each data file named so far, then its companions, by a key that holds on any machine. */
  readonly dataFiles = new Map<string, readonly string[]>();

  constructor(
    readonly entry: string,
    /** The folder that relative paths start from. */
    readonly folder: string,
    /** If set, no file outside the folder may be read, shipped ones apart. */
    readonly isConfined: boolean = false,
  ) {}

  /** A graph whose text is not on disk, and which may use only its own folder. */
  static confined(entry: string, folder: string, text: string): Sources {
    const sources = new Sources(entry, folder, true);
    sources.#keep(entry, text);
    return sources;
  }

  /** A graph that is piped in. Its paths start from the working folder. */
  static piped(): Sources {
    const sources = new Sources(PIPED, resolve());
    sources.#keep(PIPED, readStandardInput());
    return sources;
  }

  /** A file, or else the name of a shipped graph. */
  static open(nameOrPath: string, from?: Place): Sources {
    const looksLikePath = /[./\\]/.test(nameOrPath);
    if (!looksLikePath && shippedNames().includes(nameOrPath)) return shippedSources(nameOrPath);
    if (!looksLikePath && !existsSync(nameOrPath)) {
      fail(from, `there is no file or shipped graph "${nameOrPath}"; ${suggest(nameOrPath, shippedNames())}`);
    }
    const path = existsSync(nameOrPath) ? nameOrPath : withForwardSlashes(nameOrPath);
    return new Sources(basename(path), dirname(resolve(path)));
  }

  /** With `data`, which has the keys of `dataFiles`, no path that the bundle names is opened. */
  static fromBundle(
    { entry, files }: Bundle,
    folder: string = resolve(),
    data?: Readonly<Record<string, string>>,
  ): Sources {
    const sources = new Sources(entry, folder);
    sources.#sealedData = data && new Map(Object.entries(data));
    for (const [key, json] of Object.entries(files)) sources.#keep(key, toJsonText(json, 2) ?? "");
    return sources;
  }

  get bundle(): Bundle {
    return {
      entry: this.entry,
      files: Object.fromEntries([...this.#trees].map(([key, tree]) => [key, jsonOf(tree)])),
    };
  }

  /** What names the entry on a command line. */
  get reference(): string {
    if (this.entry === PIPED) return "-";
    return this.isShipped ? this.name : relative(".", this.pathOf(this.entry)).replaceAll(sep, posix.sep);
  }

  get isShipped(): boolean {
    return this.entry.startsWith(SHIPPED);
  }

  /** The entry's name, without folder or extension. */
  get name(): string {
    return basename(this.entry.replace(SHIPPED, ""), ".json");
  }

  read(key: string, from?: Place): JsonNode {
    const known = this.#trees.get(key);
    if (known) return known;
    if (this.#sealedData) fail(from, `the job does not hold ${key}; start the run again`);
    if (!SHIPPED_KEY.test(key)) this.#requireAllowed(this.pathOf(key), from);
    return this.#keep(key, readText(this.pathOf(key), from));
  }

  /** The data file that a setting names: from the folder of the file that says so, or else from the working one. */
  dataFile(
    written: string,
    place: Place,
    subject: string,
    companionsOf: (path: string) => readonly string[],
  ): string {
    const key = JSON.stringify([this.#keysByFile.get(place.file) ?? "", written]);
    if (this.#sealedData)
      return (
        this.#sealedData.get(key) ??
        fail(place, `the job does not hold ${written}; start the run again`, subject)
      );
    const paths = [written, withForwardSlashes(written)].map((each) =>
      resolve(place.line === undefined ? "" : dirname(place.file), each),
    );
    const shipped = namesOfMatrices().includes(written) ? packagePath("graphs/matrices", written) : undefined;
    if (!shipped || paths.some(existsSync)) for (const path of paths) this.#requireAllowed(path, place);
    const path =
      paths.find(existsSync) ??
      shipped ??
      fail(place, `there is no file ${paths[1]}; give its path from the graph's folder`, subject);
    const companions = companionsOf(path);
    for (const companion of companions) this.#requireAllowed(companion, place);
    this.dataFiles.set(key, [path, ...companions]);
    return path;
  }

  /** True for a place in one of the user's own files. */
  isUsers({ file }: Place): boolean {
    return this.#keysByFile.get(file)?.startsWith(SHIPPED) === false;
  }

  /** The whole of the file that holds a place. */
  treeAround({ file }: Place): JsonNode | undefined {
    return this.#trees.get(this.#keysByFile.get(file) ?? "");
  }

  #requireAllowed(path: string, from?: Place): void {
    const isInside = (file: string): boolean => file.startsWith(join(this.folder, sep));
    if (!this.isConfined || (isInside(path) && (!existsSync(path) || isInside(realpathSync(path))))) return;
    fail(from, "the editor reads only within the graph's own folder; move this file into it");
  }

  /** The key of a path ending in .json, written at `from`; or of the shipped part or graph of that name. */
  locate(reference: string, from: Place): string | undefined {
    if (!reference.endsWith(".json")) {
      const keys = ["parts/", ""].map((folder) => `${SHIPPED}${folder}${reference}.json`);
      return /^[\w-]+$/.test(reference)
        ? keys.find((key) => this.#trees.has(key) || existsSync(this.pathOf(key)))
        : undefined;
    }
    const referrer = this.#keysByFile.get(from.file);
    const folder = referrer === undefined ? resolve() : dirname(this.pathOf(referrer));
    return relative(this.folder, resolve(folder, withForwardSlashes(reference))).replaceAll(sep, posix.sep);
  }

  pathOf(key: string): string {
    if (!SHIPPED_KEY.test(key)) return join(this.folder, key);
    const file = key.slice(SHIPPED.length);
    return packagePath("graphs", folderOfGraph().get(file.replace(/\.json$/, "")) ?? "", file);
  }

  #keep(key: string, text: string): JsonNode {
    const tree = parseJsonTree(text, this.pathOf(key));
    this.#trees.set(key, tree);
    this.#keysByFile.set(tree.place.file, key);
    return tree;
  }
}
