// What a block's file needs from the runtime. Plugins get the same names from "linkflow".
export { SettingError } from "../math/setting-error.js";
export { defineResource } from "../runtime/block/definition.js";
export { param } from "../runtime/block/parameter.js";
export { port } from "../runtime/block/port.js";
export {
  FadeShape,
  LlrsShape,
  MetricsShape,
  NumberShape,
  ReceivedShape,
  SignalShape,
  StatisticShape,
  shape,
  WordShape,
} from "../runtime/block/shapes.js";
export { defineBlock } from "../runtime/define-block.js";
