import { Code } from "../../math/codes/code.js";
import { Pattern } from "../../math/codes/pattern.js";
import { PatternProblem } from "../../math/design/pattern-problem.js";
import { defineResource, param } from "../toolkit.js";
import { choiceSeedParameter, searched, searchParameter } from "./choice.js";

export const patternResource = defineResource({
  type: "pattern",
  summary: "The positions of the source's message that a relay encodes.",
  params: {
    source: param.resource("The source's code.", Code, "code"),
    relay: param.resource("The relay's code.", Code, "code"),
    positions: param.either(
      param.list(param.integer("As many as the relay's k, counting from 1; or a search's choice.")),
      searchParameter,
    ),
    seed: choiceSeedParameter,
  },
  properties: { length: "The number of positions.", positions: "The positions." },
  create: ({ source, relay, positions, seed }) =>
    new Pattern(
      source,
      relay,
      typeof positions === "string" ? searched(new PatternProblem(source, relay), positions, seed) : positions,
    ),
});
