import fc from "fast-check";

// Properties see the same inputs on every run. WEIR_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.WEIR_SEED ?? 20260101) });
