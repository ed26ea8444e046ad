// The kernels, in AssemblyScript. Each is a loop over arrays in the heap, given by their addresses; address 0 stands for
// an array that is absent. They allocate nothing. A kernel may read or write up to 64 bytes past the end of an array,
// which every allocation leaves room for.

export * from "./aggregates/extremes";
export * from "./aggregates/grouped";
export * from "./aggregates/products";
export * from "./aggregates/running";
export * from "./aggregates/sums";
export * from "./columns/compute";
export * from "./columns/rows";
export { setWorkspace } from "./common/memory";
export * from "./csv/grid";
export * from "./csv/scan";
export { fillBitTable } from "./csv/set-bits";
export * from "./csv/unquote";
export * from "./hash/recent-keys";
export * from "./hash/table";
export * from "./hash/tuples";
export * from "./json/lookalikes";
export * from "./json/print";
export * from "./json/scan";
export * from "./sort/radix";
export * from "./sort/select";
export * from "./text/functions";
export * from "./text/regex";
export * from "./text/spans";
export * from "./values/bools";
export { dateFields, parseDates, parseTimestamps } from "./values/dates";
export * from "./values/parse-numbers";
export * from "./values/print-dates";
export * from "./values/print-numbers";
