import { Pattern } from "../../math/codes/pattern.js";
import { param } from "../toolkit.js";

export const patternParameter = param.resource("The selection pattern.", Pattern, "pattern");
