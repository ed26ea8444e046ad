// Scanned records. Each has `width + 2` numbers in `bounds`: the offset before its first field, the end of each field, and
// its line.
import { gathered, intsAt, setFlags, setInts, totalOf } from "../common/lanes";
import { copyBytes, intAt, setInt } from "../common/memory";

/**
 * The span of each row from field `first` to field `last`. `rows` chooses records, and is absent for all in order; row -1
 * has every field missing. It returns how many spans are empty, which `valid` marks.
 */
export function fieldSpans(
  bounds: usize,
  stride: i32,
  rows: usize,
  count: i32,
  first: i32,
  last: i32,
  starts: usize,
  ends: usize,
  valid: usize,
): i32 {
  let present = 0;
  let i = 0;
  if (ASC_FEATURE_SIMD) {
    const none = i32x4.splat(-1);
    let found = i32x4.splat(0);
    for (; i + 4 <= count; i += 4) {
      const chosen = rows === 0 ? i32x4.add(i32x4.splat(i), i32x4(0, 1, 2, 3)) : intsAt(rows, i);
      const records = i32x4.mul(i32x4.max_s(chosen, i32x4.splat(0)), i32x4.splat(stride << 2));
      const start = i32x4.sub(gathered(bounds + (first << 2), records), none);
      const end = gathered(bounds + ((last + 1) << 2), records);
      const isPresent = v128.and(i32x4.gt_s(end, start), i32x4.gt_s(chosen, none));
      setInts(starts, i, v128.and(start, isPresent));
      setInts(ends, i, v128.and(end, isPresent));
      setFlags(valid + i, isPresent);
      found = i32x4.sub(found, isPresent);
    }
    present = totalOf(found);
  }
  for (; i < count; i++) {
    const row = rows === 0 ? i : intAt(rows, i);
    const start = intAt(bounds, max(row, 0) * stride + first) + 1;
    const end = intAt(bounds, max(row, 0) * stride + last + 1);
    const isPresent = i32(end > start) & i32(row >= 0);
    setInt(starts, i, start & -isPresent);
    setInt(ends, i, end & -isPresent);
    store<u8>(valid + i, isPresent);
    present += isPresent;
  }
  return count - present;
}

/** Copies the bounds of records whose text has moved by `shift` bytes, and whose lines count from `lineShift` earlier. */
export function shiftBounds(bounds: usize, width: i32, count: i32, shift: i32, lineShift: i32, out: usize): void {
  const slots = count * (width + 2);
  if (ASC_FEATURE_SIMD) {
    const shifts = i32x4.splat(shift);
    for (let at: usize = 0; at < usize(slots) << 2; at += 16)
      v128.store(out + at, i32x4.add(v128.load(bounds + at), shifts));
  } else for (let slot = 0; slot < slots; slot++) setInt(out, slot, intAt(bounds, slot) + shift);
  for (let slot = width + 1; slot < slots; slot += width + 2) setInt(out, slot, intAt(bounds, slot) + lineShift);
}

/** Copies some fields of some records, joined by `delim`, as the records of a new grid. It returns their size. */
export function copyFields(
  text: usize,
  bounds: usize,
  width: i32,
  rows: usize,
  count: i32,
  fields: usize,
  fieldCount: i32,
  delim: i32,
  outBounds: usize,
  out: usize,
): i32 {
  let to = out;
  for (let i = 0, slot = 0; i < count; i++, slot += fieldCount + 2) {
    const row = rows === 0 ? i : intAt(rows, i);
    const record = max(row, 0) * (width + 2);
    setInt(outBounds, slot, i32(to - out) - 1);
    for (let field = 0; field < fieldCount; field++) {
      const start = intAt(bounds, record + intAt(fields, field)) + 1;
      const size = intAt(bounds, record + intAt(fields, field) + 1) - start;
      if (row >= 0 && size > 0) to = copyBytes(to, text + start, size);
      setInt(outBounds, slot + field + 1, i32(to - out));
      store<u8>(to++, delim);
    }
    setInt(outBounds, slot + fieldCount + 1, intAt(bounds, record + width + 1));
  }
  return i32(to - out);
}

/** The bytes that some records span, with one more for each. It is a float, as that may pass 32 bits. */
export function recordBytes(bounds: usize, width: i32, rows: usize, count: i32): f64 {
  let size: i64 = 0;
  for (let i = 0; i < count; i++) {
    const record = intAt(rows, i) * (width + 2);
    if (record >= 0) size += intAt(bounds, record + width) - intAt(bounds, record);
  }
  return f64(size);
}

/** Copies some records to a grid in which `out` lies at `offset`, and whose lines count from `lineShift` earlier. It returns their size. */
export function copyRecords(
  text: usize,
  bounds: usize,
  width: i32,
  rows: usize,
  count: i32,
  offset: i32,
  lineShift: i32,
  outBounds: usize,
  out: usize,
): i32 {
  const stride = usize(width + 2) << 2;
  let to = out;
  for (let i = 0, target = outBounds; i < count; i++, target += stride) {
    if (intAt(rows, i) < 0) memory.fill(target, 0, stride);
    else {
      const record = bounds + usize(intAt(rows, i)) * stride;
      const start = intAt(record, 0) + 1;
      shiftBounds(record, width, 1, offset + i32(to - out) - start, lineShift, target);
      to = copyBytes(to, text + start, max(intAt(record, width) - start, 0));
    }
  }
  return i32(to - out);
}
