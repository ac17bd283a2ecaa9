import { Code } from "../../math/codes/code.js";
import { Pattern } from "../../math/codes/pattern.js";
import { defineResource, param } from "../toolkit.js";

export const patternResource = defineResource({
  type: "pattern",
  summary: "The positions of the source's message that a relay encodes.",
  params: {
    source: param.resource("The source's code.", Code, "code"),
    relay: param.resource("The relay's code.", Code, "code"),
    positions: param.list(param.integer("As many as the relay's k, counting from 1.")),
  },
  properties: { length: "The number of positions.", positions: "The positions." },
  create: ({ source, relay, positions }) => new Pattern(source, relay, positions),
});
