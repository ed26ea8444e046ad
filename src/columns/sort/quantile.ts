/** The type 7 quantile of `values[start..end)`, which it reorders. It is NaN if a value is. */
export function quantileOf(values: Float64Array, start: number, end: number, fraction: number): number {
  for (let i = start; i < end; i++) if (Number.isNaN(values[i])) return Number.NaN;
  if (start === end) return Number.NaN;
  const place = (end - start - 1) * fraction;
  const below = start + Math.floor(place);
  select(values, start, end - 1, below);
  if (place % 1 === 0) return values[below];
  let above = values[below + 1];
  for (let i = below + 2; i < end; i++) if (values[i] < above) above = values[i];
  return between(values[below], above, place % 1);
}

/** The number a `share` of the way from `low` to `high`. */
export function between(low: number, high: number, share: number): number {
  return Number.isFinite(high - low) ? low + share * (high - low) : (1 - share) * low + share * high;
}

/** Hoare's selection: puts at `k` what sorting would, with nothing greater before it. No input can foil a random pivot. */
function select(values: Float64Array, first: number, last: number, k: number): void {
  let low = first;
  let high = last;
  while (low < high) {
    const pivot = values[low + Math.floor(Math.random() * (high - low + 1))];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < k) low = left;
    if (k < left) high = right;
  }
}
