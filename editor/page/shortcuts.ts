import { useEffect } from "react";

/** By keys such as "Ctrl-s". */
export type Shortcuts = Readonly<Record<string, () => void>>;

/** On the first of these that the page has. */
export const focusOn = (...selectors: string[]): void =>
  selectors.flatMap((selector) => document.querySelector<HTMLElement>(selector) ?? [])[0]?.focus();

/** Keys that delete or paste work only on the canvas, so that one meant for a field never reaches a block. */
export function useShortcuts({
  anywhere,
  unlessTyping,
  onCanvas,
}: Record<"anywhere" | "unlessTyping" | "onCanvas", Shortcuts>): void {
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const [target, isControl] = [event.target as Element, event.ctrlKey || event.metaKey];
      const key = `${isControl ? "Ctrl-" : ""}${isControl && event.shiftKey ? "Shift-" : ""}${event.key.toLowerCase()}`;
      const known: Shortcuts = {
        ...(target.closest(".canvas") && onCanvas),
        ...(!target.closest("input, select, .cm-editor") && unlessTyping),
        ...anywhere,
      };
      if (!Object.hasOwn(known, key)) return;
      event.preventDefault();
      known[key]();
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}

/** Ctrl-V on the canvas, with the clipboard's text. */
export function usePaste(paste: (text?: string) => void): void {
  useEffect(() => {
    const onPaste = ({ clipboardData }: ClipboardEvent): void =>
      void (document.activeElement?.closest(".canvas") && paste(clipboardData?.getData("text/plain")));
    addEventListener("paste", onPaste);
    return () => removeEventListener("paste", onPaste);
  });
}
