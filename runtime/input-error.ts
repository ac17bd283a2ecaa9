import { isAbsolute, relative } from "node:path";

/** A spot in a file, or a command-line option, which has no line. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Problem {
  readonly place?: Place;
  /** The user's own name for the block or resource concerned. */
  readonly subject?: string;
  /** What is wrong, then a semicolon and the mend. */
  readonly message: string;
  /** True for a warning that --strict has made an error. */
  readonly isWarning?: boolean;
}

/** Something that the user gave is wrong. It carries every problem found. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join("\n"));
  }
}

export function fail(place: Place | undefined, message: string, subject?: string): never {
  throw new InputError([{ place, subject, message }]);
}

export function formatPlace({ file, line, column }: Place): string {
  const near = isAbsolute(file) ? relative(".", file) : file;
  return [near.startsWith("../..") ? file : near, line, column].filter((part) => part !== undefined).join(":");
}

export function formatProblem({ place, subject, message, isWarning }: Problem): string {
  const where = place ? `${formatPlace(place)}${place.line === undefined ? ":" : ""} ` : "";
  return `${isWarning ? "warning: " : ""}${where}${subject ? `${subject}: ` : ""}${message}`;
}

/** Collects problems so that they can be shown all at once. One cause met by many blocks is kept once. */
export class Problems {
  readonly #found = new Map<string, Problem>();

  add(place: Place | undefined, message: string, subject?: string): void {
    const key = JSON.stringify([place, message]);
    if (!this.#found.has(key)) this.#found.set(key, { place, subject, message });
  }

  /** The result of `action`, or undefined once its problems are noted. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const { place, message, subject } of error.problems) this.add(place, message, subject);
      return undefined;
    }
  }

  throwIfAny(): void {
    if (this.#found.size > 0) throw new InputError(this.all);
  }

  /** In the order of their places. */
  get all(): Problem[] {
    const byPlace = ({ place: a }: Problem, { place: b }: Problem): number =>
      (a?.file ?? "").localeCompare(b?.file ?? "") || (a?.line ?? 0) - (b?.line ?? 0);
    return [...this.#found.values()].sort(byPlace);
  }
}
