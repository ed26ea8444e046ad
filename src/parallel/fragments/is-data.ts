/** Whether a value survives structured cloning unchanged: it holds no function or instance of a class. */
export function isData(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value !== "function" && typeof value !== "symbol";
  if (value instanceof RegExp || value instanceof Date || ArrayBuffer.isView(value)) return true;
  if (Array.isArray(value) || value instanceof Map || value instanceof Set) return [...value].every(isData);
  const prototype = Object.getPrototypeOf(value);
  return (prototype === Object.prototype || prototype === null) && Object.values(value).every(isData);
}
