import { asBuffer, viewOf } from "../../columns/bytes/byte-buffer.js";

/** XXH64 with seed 0, of which a zstd frame stores the low half. */
export class Xxh64 {
  private readonly lanes = new DataView(new ArrayBuffer(STRIPE));
  /** The bytes after the last whole stripe. */
  private tail: Buffer = Buffer.alloc(0);
  private size = 0;

  constructor() {
    for (const [index, seed] of [P1 + P2, P2, 0n, -P1].entries()) this.lanes.setBigUint64(index * 8, seed, true);
  }

  update(piece: Uint8Array): void {
    const bytes = this.tail.length === 0 ? asBuffer(piece) : Buffer.concat([this.tail, piece]);
    const whole = bytes.length - (bytes.length % STRIPE);
    mixStripes(this.lanes, viewOf(bytes), whole);
    this.tail = bytes.subarray(whole);
    this.size += piece.length;
  }

  low32(): number {
    const { tail } = this;
    const lanes = [0, 8, 16, 24].map((at) => this.lanes.getBigUint64(at, true));
    let hash = P5;
    if (this.size >= STRIPE) {
      hash = wrap(rotate(lanes[0], 1n) + rotate(lanes[1], 7n) + rotate(lanes[2], 12n) + rotate(lanes[3], 18n));
      for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * P1 + P4);
    }
    hash = wrap(hash + BigInt(this.size));
    let at = 0;
    for (; at + 8 <= tail.length; at += 8)
      hash = wrap(rotate(hash ^ round(0n, tail.readBigUInt64LE(at)), 27n) * P1 + P4);
    for (; at + 4 <= tail.length; at += 4)
      hash = wrap(rotate(hash ^ wrap(BigInt(tail.readUInt32LE(at)) * P1), 23n) * P2 + P3);
    for (; at < tail.length; at++) hash = wrap(rotate(hash ^ wrap(BigInt(tail[at]) * P5), 11n) * P1);
    hash = wrap((hash ^ (hash >> 33n)) * P2);
    hash = wrap((hash ^ (hash >> 29n)) * P3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}

const STRIPE = 32;
const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;

const [P1_HIGH, P1_LOW, P2_HIGH, P2_LOW] = [P1 >> 32n, P1, P2 >> 32n, P2].map((part) =>
  Number(BigInt.asIntN(32, part)),
);

/** `round` on each 8 bytes, lane after lane. It works on 32-bit halves, as bigints would be slower than decompressing. */
function mixStripes(lanes: DataView, view: DataView, end: number): void {
  for (let at = 0; at < end; at += 8) {
    const lane = at % STRIPE;
    const wordLow = view.getInt32(at, true);
    const sum = lanes.getUint32(lane, true) + (Math.imul(wordLow, P2_LOW) >>> 0);
    const carry = sum > 0xffffffff ? 1 : 0;
    const high =
      (lanes.getInt32(lane + 4, true) + carry + productHigh(view.getInt32(at + 4, true), wordLow, P2_HIGH, P2_LOW)) | 0;
    const turnedHigh = (high << 31) | (sum >>> 1);
    const turnedLow = (sum << 31) | (high >>> 1);
    lanes.setInt32(lane, Math.imul(turnedLow, P1_LOW), true);
    lanes.setInt32(lane + 4, productHigh(turnedHigh, turnedLow, P1_HIGH, P1_LOW), true);
  }
}

/** Bits 32 to 63 of a product. The float product of the low halves is off by far less than 2^31, so it gives their carry. */
function productHigh(aHigh: number, aLow: number, bHigh: number, bLow: number): number {
  const carry = (((aLow >>> 0) * (bLow >>> 0) - (Math.imul(aLow, bLow) >>> 0)) / 2 ** 32 + 0.5) | 0;
  return (carry + Math.imul(aHigh, bLow) + Math.imul(aLow, bHigh)) | 0;
}

function round(lane: bigint, word: bigint): bigint {
  return wrap(rotate(wrap(lane + wrap(word * P2)), 31n) * P1);
}

function rotate(value: bigint, bits: bigint): bigint {
  return wrap(value << bits) | (value >> (64n - bits));
}

function wrap(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
