import { LIMITS } from "../../runtime/limits.js";
import type { Schema } from "../../runtime/text/validate.js";

const text: Schema = { type: "string" };
const names: Schema = { type: "array", items: text };
const whole = (minimum: number): Schema => ({
  type: "integer",
  minimum,
  maximum: Number.MAX_SAFE_INTEGER,
  expected: `a whole number from ${minimum} up`,
});
const object = (properties: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema => ({
  type: "object",
  properties: { ...properties, ...optional },
  required: Object.keys(properties),
});
const list = (items: Schema, minItems = 0, maxItems?: number): Schema => ({
  type: "array",
  items,
  minItems,
  maxItems,
});
const map = (values: Schema = {}): Schema => ({ type: "object", additionalProperties: values });
const [number, flag]: Schema[] = [{ type: "number" }, { type: "boolean" }];
const position = list(number, 2, 2);
const section: Schema = { enum: ["blocks", "resources", "variables", "sweep"] };
const action = (name: string, needed: Record<string, Schema>, optional?: Record<string, Schema>): Schema =>
  object({ action: { const: name }, ...needed }, optional);

const EDIT: Schema = {
  anyOf: [
    action("add", { type: text }, { name: text, at: position }),
    action("remove", { section, name: text }),
    action("set", { section, name: text, value: text }, { key: text }),
    action("wire", { from: text, to: text }),
    action("unwire", { to: text }),
    action("place", {}, { positions: map(position) }),
    action("paste", {
      fragment: object({ blocks: map(map()), wires: names, parts: map(map()), layout: map(position) }),
    }),
    action("rename", { section: { enum: ["blocks", "resources"] }, name: text, to: text }),
    action("group", { names: list(text, 1), name: text }),
    action("variant", { name: text, base: text }),
  ],
};

const draft = (needed: Record<string, Schema> = {}, optional: Record<string, Schema> = {}): Schema =>
  object({ text, variants: names, set: map(), level: names, ...needed }, { point: map(), ...optional });
const [seed, draw, size] = [whole(0), { rare: flag, counter: text }, { ...number, exclusiveMinimum: 0 }];
const search = draft({ seed }, { ...draw, target: number, index: whole(0) });

/** What each route takes. */
export const REQUESTS = {
  setup: object({}),
  view: draft(),
  edit: draft({ edit: { anyOf: [EDIT, list(EDIT)] } }),
  copy: draft({ names }),
  route: object({
    boxes: list(object({ x: number, y: number, width: size, height: size }), 0, LIMITS.blocks),
    wires: list(object({ from: whole(0), fromX: number, to: whole(0), toX: number }), 0, LIMITS.blocks),
  }),
  frame: draft({ seed, index: whole(0) }, { ...draw, port: text }),
  seek: search,
  why: search,
  ablate: search,
  play: draft({ seed, ports: names }),
  run: draft({ seed, versus: names }, { ...draw, errors: whole(1), maxFrames: whole(1), isBare: flag }),
  plot: object(
    { runs: list(object({ label: text, resultsText: text }), 1), metric: { enum: ["ber", "fer"] } },
    { counter: text, target: number },
  ),
  read: object({ name: text }),
  save: object({ name: text, text }, { digest: text }),
} satisfies Record<string, Schema>;
