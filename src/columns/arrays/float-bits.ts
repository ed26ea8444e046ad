/** The two words of a float, low one first. */
export const FLOAT = new Float64Array(1);

export const FLOAT_WORDS = new Int32Array(FLOAT.buffer);
