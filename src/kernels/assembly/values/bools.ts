// Reads and prints `true` and `false`, under the same terms as `parseNumbers` and `printNumbers`.
import { FALSE_START, TRUE_WORD } from "../common/ascii";
import { firstBytes, floatAt, intAt, isValid, setFloat, setInt, setWord, wordAt } from "../common/memory";

const TRUE = u64(TRUE_WORD);
const FALSE = (u64(0x65) << 32) | u64(FALSE_START);

export function parseBools(
  text: usize,
  starts: usize,
  ends: usize,
  count: i32,
  values: usize,
  valid: usize,
  _argument: i32,
  others: usize,
): i32 {
  let left = 0;
  for (let row = 0; row < count; row++) {
    const size = intAt(ends, row) - intAt(starts, row);
    const word = firstBytes(wordAt(text + intAt(starts, row)), size);
    const isTrue = i32(word === TRUE) & i32(size === 4);
    const isFalse = i32(word === FALSE) & i32(size === 5);
    setFloat(values, row, f64(isTrue));
    store<u8>(valid + row, size !== 0);
    if ((isTrue | isFalse | i32(size === 0)) === 0) setInt(others, left++, row);
  }
  return left;
}

export function printBools(values: usize, valid: usize, count: i32, starts: usize, ends: usize, out: usize): i32 {
  let size = 0;
  for (let row = 0; row < count; row++) {
    const isTrue = floatAt(values, row) !== 0;
    setInt(starts, row, size);
    setWord(out + size, select<u64>(TRUE, FALSE, isTrue));
    size += select<i32>(5 - i32(isTrue), 0, isValid(valid, row));
    setInt(ends, row, size);
  }
  return size;
}
