import { fail } from "../input-error.js";
import { LIMITS } from "../limits.js";
import { quoted } from "../text/phrases.js";
import { readText } from "../text/read-text.js";

/** A text file of whole numbers, read line by line. Empty lines, and those that start with # or %, are passed over. */
export class NumberLines {
  /** The line that a refusal points at: the last one read. */
  line = 1;
  readonly #lines: readonly { line: number; words: string[] }[];
  #next = 0;

  constructor(readonly file: string) {
    if (/\.(np[yz]|mat)$/i.test(file))
      fail({ file }, "this setting reads text; write the array with NumPy's savetxt or MATLAB's writematrix");
    this.#lines = readText(file, undefined, 16 * LIMITS.fileBytes)
      .split(/\r\n?|\n/)
      .map((contents, i) => ({ line: i + 1, words: contents.split(/[\s,;[\]]+/).filter(Boolean) }))
      .filter(({ words }) => words.length > 0 && !/^[#%]/.test(words[0]));
  }

  /** The next line's words, if there is one. */
  get ahead(): readonly string[] | undefined {
    return this.#lines[this.#next]?.words;
  }

  nextWords(what: string): readonly string[] {
    this.line = (this.#lines[this.#next] ?? this.#lines.at(-1))?.line ?? 1;
    return (
      this.#lines[this.#next++]?.words ?? this.refuse(`the file ends before ${what}; add the missing lines`)
    );
  }

  next(what: string, count?: number, form: RegExp = /^\d{1,9}$/): number[] {
    // MATLAB and NumPy write 3 as 3.000e+00.
    const words = this.nextWords(what).map((word) =>
      /^-?\d+\.\d*(e[+-]?\d+)?$/i.test(word) ? `${Number(word)}` : word,
    );
    const odd = words.find((word) => !form.test(word));
    if (odd)
      this.refuse(
        `${quoted(odd)} is not a whole number${odd.startsWith("-") ? " that fits here" : ""}; this line should hold ${what}`,
      );
    if (count !== undefined && words.length !== count)
      this.refuse(`this line has ${words.length} numbers; it should hold ${what}, which is ${count}`);
    return words.map(Number);
  }

  requireEnd(): void {
    if (!this.ahead) return;
    this.nextWords("");
    this.refuse("the matrix has already ended; remove these lines, or mend the sizes on the first");
  }

  refuse(message: string): never {
    return fail({ file: this.file, line: this.line }, message);
  }
}
