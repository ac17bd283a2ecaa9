import { parseNumber } from "./infinity.js";
import { type Json, jsonOf, parseJsonTree } from "./json-tree.js";
/** A number, JSON, a list such as 1,3,5 or [a^2,a^5], or else text. */
export function readValue(text: string): Json {
  if (/^(\{|\[.*["[]|"|(true|false|null)$)/s.test(text))
    return jsonOf(parseJsonTree(quotingWords(text), "--set"));
  if (text.startsWith("=") || !/^\[|,/.test(text)) return parseNumber(text) ?? text;
  const items = text.replace(/^\[|\]$/g, "").trim();
  return items === ""
    ? []
    : items.split(",").map((item) => parseNumber(item) ?? item.trim().replace(/^(['"])(.*)\1$/, "$2"));
}

/** Quotes the bare words of a list such as [0,a^1,"a^2"]. */
function quotingWords(text: string): string {
  if (!text.startsWith("[")) return text;
  return text.replace(/"(?:[^"\\]|\\.)*"|(?<![\w.])[a-z][\w^-]*/gi, (word) =>
    /^("|(true|false|null)$)/.test(word) ? word : `"${word}"`,
  );
}
