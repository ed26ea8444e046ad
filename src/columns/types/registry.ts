// Every type, one to a line.
export { boolType } from "./bool.js";
export { categoricalType } from "./categorical.js";
export { dateType } from "./date.js";
export { durationType } from "./duration.js";
export { floatType } from "./float.js";
export { intType } from "./int.js";
export { listType } from "./list.js";
export { nullType } from "./null.js";
export { stringType } from "./string.js";
export { timeType } from "./time.js";
export { timestampType } from "./timestamp.js";
