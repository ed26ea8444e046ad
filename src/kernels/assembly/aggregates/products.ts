// A product for each group that does not depend on the order of the rows, short of a near tie in its last rounding.
//
// It has four floats: a high and a low part, a count of steps, and 1 once it has had a value. It stands for
// `(high + low) × STEP ** steps`. So no share of the rows overflows by itself, ints of 64 bits are exact, and floats keep some
// 50 bits more than the result shows.
import { productError } from "../common/exact";
import { floatAt, intAt, setFloat } from "../common/memory";

const LOW: usize = 8;
const STEPS: usize = 16;
const SEEN: usize = 24;
/** 2^400. Two numbers within a step of 1 multiply without overflow, and lose no bit to underflow. */
const STEP: f64 = 2.5822498780869086e120;

/** Multiplies each row's group by the row's own four floats. All but the high ones may be absent. */
export function multiplyValues(
  products: usize,
  groups: usize,
  count: i32,
  highs: usize,
  lows: usize,
  steps: usize,
  seen: usize,
): void {
  for (let row = 0; row < count; row++) {
    if (seen !== 0 && floatAt(seen, row) === 0) continue;
    const product = products + (usize(intAt(groups, row)) << 5);
    if (load<f64>(product, SEEN) === 0) store<f64>(product, 1);
    store<f64>(product, 1, SEEN);
    const own = stepsIn(floatAt(highs, row));
    multiply(product, scaled(floatAt(highs, row), -own), lows === 0 ? 0 : scaled(floatAt(lows, row), -own));
    store<f64>(product, load<f64>(product, STEPS) + own + (steps === 0 ? 0 : floatAt(steps, row)), STEPS);
  }
}

/** The float nearest to each product. */
export function roundProducts(products: usize, count: i32, out: usize): void {
  for (let group = 0; group < count; group++) {
    const product = products + (usize(group) << 5);
    setFloat(out, group, scaled(load<f64>(product), load<f64>(product, STEPS)));
  }
}

/** Both factors lie within a step of 1, and so does the result. */
function multiply(product: usize, high: f64, low: f64): void {
  const before = load<f64>(product);
  const rounded = before * high;
  const isOrdinary = rounded !== 0 && abs(rounded) < Infinity;
  const rest = productError(before, high, rounded) + before * low + load<f64>(product, LOW) * high;
  const sum = isOrdinary ? rounded + rest : rounded;
  const steps = stepsIn(sum);
  store<f64>(product, scaled(sum, -steps));
  store<f64>(product, isOrdinary ? scaled(rest - (sum - rounded), -steps) : 0, LOW);
  store<f64>(product, load<f64>(product, STEPS) + steps, STEPS);
}

/** How many steps bring a number within one of 1. None do for zero, or for one that is not finite. */
function stepsIn(value: f64): f64 {
  const size = abs(value);
  if (size === 0 || !(size < Infinity)) return 0;
  return f64(i32(size > STEP) + i32(size > STEP * STEP) - i32(size < 1 / STEP) - i32(size < 1 / STEP / STEP));
}

/** Four steps take any high part out of the range of floats. */
function scaled(value: f64, steps: f64): f64 {
  let result = value;
  for (let left = min(abs(steps), 4); left > 0; left--) result = steps > 0 ? result * STEP : result / STEP;
  return result;
}
