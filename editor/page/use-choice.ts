import { useState } from "react";
import type { Draft, Edit, SearchRequest, Setup } from "../server/protocol.js";
import type { Chip } from "./header.js";

/** What is chosen on top of the file. */
export type Choice = Setup["start"] & Pick<SearchRequest, "counter" | "rare"> & Required<Pick<Draft, "point">>;

export interface Choosing {
  readonly choice: Choice;
  readonly chips: readonly Chip[];
  choose(change: Partial<Choice>): void;
  /** Editing a value in the file takes away the assignments that would hide the edit. */
  yieldTo(edit: Edit, prefix: string): void;
}

const without = <T>(values: Readonly<Record<string, T>>, name: string): Record<string, T> =>
  Object.fromEntries(Object.entries(values).filter(([key]) => key !== name));
const textOf = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

export function useChoice(start: Setup["start"]): Choosing {
  const [choice, setChoice] = useState<Choice>({ ...start, point: {} });
  const choose = (change: Partial<Choice>): void => setChoice((before) => ({ ...before, ...change }));
  const assignments = (section: "set" | "point", lead: string): Chip[] =>
    Object.entries(choice[section]).map(([name, value]) => ({
      text: `${lead} ${name}=${textOf(value)}`,
      drop: () => choose({ [section]: without(choice[section], name) }),
    }));
  return {
    choice,
    choose,
    chips: [
      ...choice.variants.map((name) => ({
        text: `--variant ${name}`,
        drop: () => choose({ variants: choice.variants.filter((other) => other !== name) }),
      })),
      ...assignments("set", "--set"),
      ...assignments("point", "at"),
    ],
    yieldTo: (edit, prefix) => {
      if (edit.action !== "set") return;
      const target =
        edit.key === undefined
          ? edit.name
          : `${edit.section === "blocks" ? prefix : ""}${edit.name}.${edit.key}`;
      setChoice((before) => ({
        ...before,
        set: without(before.set, target),
        point: without(before.point, target),
      }));
    },
  };
}
