/** The kernels of ./assembly as WebAssembly. The build writes this module, so that bundles carry it inline. */
export const WASM_BASE64: string;
