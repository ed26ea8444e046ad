// The kernels, in AssemblyScript. Each is a loop over arrays in the heap, given by their addresses; address 0 stands for
// an array that is absent. They allocate nothing. A kernel may read or write up to 64 bytes past the end of an array,
// which every allocation leaves room for.
export * from "./bools";
export * from "./compute";
export * from "./csv";
export { dateFields, parseDates, parseTimestamps } from "./dates";
export * from "./extremes";
export * from "./grid";
export * from "./grouped";
export * from "./hash";
export { listLookalikes, markValues, scanItems, scanJsonLines } from "./json";
export { setWorkspace } from "./memory";
export * from "./parse-numbers";
export * from "./print-dates";
export * from "./print-json";
export * from "./print-numbers";
export * from "./recent-keys";
export * from "./regex";
export * from "./rows";
export * from "./running";
export * from "./select";
export { fillBitTable } from "./set-bits";
export * from "./sort";
export * from "./spans";
export * from "./sums";
export * from "./text";
export * from "./tuples";
export * from "./unquote";
