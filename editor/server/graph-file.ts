import { createHash } from "node:crypto";
import { existsSync, lstatSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Catalog } from "../../runtime/block/catalog.js";
import { Graph } from "../../runtime/graph/graph.js";
import type { Selection } from "../../runtime/graph/selection.js";
import { Sources } from "../../runtime/graph/sources.js";
import { fail } from "../../runtime/input-error.js";
import { digestOf } from "../../runtime/text/digest.js";
import { readText } from "../../runtime/text/read-text.js";
import { writeTextLike } from "../../runtime/text/write-file.js";

const EMPTY_GRAPH = '{\n  "version": 1,\n  "variables": { "snr": 10 },\n  "sweep": { "snr": "0:2:10" }\n}\n';

/** The graph being edited. Nothing outside its folder is read or written on the page's behalf. */
export class GraphFile {
  readonly folder: string;
  readonly suggestedName: string;
  readonly id: string;
  /** The file last saved. */
  name?: string;
  /** The one opened, and every copy saved since, from any tab. */
  readonly #ownNames = new Set<string>();
  readonly #startText: string;

  /** A .json file that does not exist yet is an empty graph. */
  constructor(
    nameOrPath: string,
    readonly catalog: Catalog,
  ) {
    const sources = Sources.open(nameOrPath);
    const given = sources.pathOf(sources.entry);
    const path = existsSync(given) ? realpathSync(given) : given;
    if (!existsSync(dirname(path))) fail({ file: dirname(path) }, "there is no such folder; make it first");
    this.folder = realpathSync(sources.isShipped ? resolve() : dirname(path));
    this.name = sources.isShipped ? undefined : basename(path);
    this.suggestedName = this.name ?? `my-${sources.name}.json`;
    this.id = digestOf(join(this.folder, this.suggestedName));
    if (this.name) this.#ownNames.add(this.name);
    this.#startText = existsSync(path) ? readText(path) : EMPTY_GRAPH;
  }

  read(): { text: string; digest?: string } {
    const path = this.name && join(this.folder, this.name);
    return path && existsSync(path)
      ? { text: readText(path), digest: fileDigest(path) }
      : { text: this.#startText };
  }

  readOwn(name: string): { text: string; digest: string } {
    const path = join(this.folder, name);
    if (!this.#ownNames.has(name) || !lstatSync(path, { throwIfNoEntry: false })?.isFile())
      fail({ file: name }, "this editor has not opened or saved such a file; open it with linkflow edit");
    return { text: readText(path), digest: fileDigest(path) };
  }

  graphOf(text: string, selection: Selection = {}): Graph {
    return new Graph(this.catalog, Sources.confined(this.suggestedName, this.folder, text), selection);
  }

  /** `digest` is that of the contents that the page started from. Returns the new one. */
  save(name: string, text: string, digest?: string): string {
    const place = { file: name };
    if (!this.#ownNames.has(name) && !/^[^/\\:\0]+\.json$/.test(name))
      fail(place, "give a plain name that ends in .json; it is saved in the graph's own folder");
    const path = join(this.folder, name);
    const existing = lstatSync(path, { throwIfNoEntry: false });
    if (existing && (!this.#ownNames.has(name) || !existing.isFile()))
      fail(place, "this file exists already; choose another name");
    if (existing && fileDigest(path) !== digest)
      fail(
        place,
        "it has changed on disk since it was opened, and was not overwritten; choose which to keep, or save under another name",
      );
    writeTextLike(path, text);
    this.name = name;
    this.#ownNames.add(name);
    return fileDigest(path);
  }
}

function fileDigest(path: string): string {
  return createHash("sha256").update(readFileSync(path)).digest("hex");
}
