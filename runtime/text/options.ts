import { suggest } from "./phrases.js";

/** A program in JavaScript has no compiler to tell it of an option that a function does not take. */
export function warnOfUnknownOptions(
  name: string,
  options: object,
  known: readonly string[],
  mend: string,
): void {
  for (const key of Object.keys(options).filter((each) => !known.includes(each))) {
    const guess = suggest(key, known);
    process.emitWarning(
      `${name} has no option "${key}", so it has no effect; ${guess.endsWith("?") ? guess : mend}`,
    );
  }
}
