import { relative } from "node:path";
import { KIND_COLOURS } from "../../figures/diagram/diagram.js";
import type { Graph } from "../../runtime/graph/graph.js";
import type { Schema } from "../../runtime/text/validate.js";
import { plotView, run } from "./curves.js";
import { GraphEditor } from "./edits.js";
import { copy } from "./fragments.js";
import { frameView } from "./frames.js";
import type { GraphFile } from "./graph-file.js";
import { paletteOf } from "./palette.js";
import { play } from "./play.js";
import type {
  Draft,
  Edit,
  Edited,
  FrameRequest,
  PlayRequest,
  RunRequest,
  SearchRequest,
  Setup,
} from "./protocol.js";
import { REQUESTS } from "./request-schemas.js";
import { routeWires } from "./routing.js";
import { blame, seekFailure, worth } from "./searches.js";
import { viewOf } from "./view.js";

export interface Route {
  readonly schema: Schema;
  /** An observable is streamed, one line of JSON for each emission. */
  answer(body: never, signal: AbortSignal): unknown;
}

export function routesFor(
  file: GraphFile,
  start: Setup["start"],
  plugins: readonly string[],
): Map<string, Route> {
  const swept = ({ text, variants, set }: Draft): Graph => file.graphOf(text, { variants, set });
  const atPoint = (draft: Draft): Graph => swept(draft).at(draft.point ?? {});
  const editorOf = ({ text, level }: Draft): GraphEditor =>
    new GraphEditor(text, level, (source) => file.graphOf(source));

  const answers: Record<keyof typeof REQUESTS, Route["answer"]> = {
    setup: (): Setup => ({
      ...file.read(),
      id: file.id,
      file: file.name,
      suggestedName: file.suggestedName,
      palette: paletteOf(file.catalog),
      start,
      plugins: plugins.map((path) => relative(file.folder, path)),
      colours: KIND_COLOURS,
    }),
    view: (draft: Draft) => viewOf(file.graphOf(draft.text), draft),
    edit: (request: Draft & { edit: Edit | Edit[] }): Edited => {
      const editor = editorOf(request);
      const allAdded = [request.edit].flat().flatMap((edit) => editor.apply(edit));
      return { text: editor.text, added: allAdded[0], allAdded, notice: editor.notices.join(" ") || undefined };
    },
    copy: (request: Draft & { names: string[] }) => copy(editorOf(request), request.names),
    route: routeWires,
    frame: (request: FrameRequest, signal) => frameView(atPoint(request), request, signal),
    seek: (request: SearchRequest) => seekFailure(atPoint(request), request),
    why: (request: SearchRequest) => blame(atPoint(request), request),
    ablate: (request: SearchRequest) => worth(swept(request), request),
    play: (request: PlayRequest) => play(atPoint(request), request),
    run: (request: RunRequest) => run(swept(request), request),
    plot: plotView,
    read: ({ name }: { name: string }) => file.readOwn(name),
    save: ({ name, text, digest }: { name: string; text: string; digest?: string }) => ({
      digest: file.save(name, text, digest),
    }),
  };
  return new Map(
    Object.entries(REQUESTS).map(([name, schema]) => [
      `/api/${name}`,
      { schema, answer: answers[name as keyof typeof REQUESTS] },
    ]),
  );
}
