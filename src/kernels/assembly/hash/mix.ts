// The steps of a hash. Its multiplier is secret, so that no input can be crafted to collide.

export function seedOf(secret: f64): u64 {
  return (reinterpret<u64>(secret) * ((u64(0x5851f42d) << 32) | 0x4c957f2d)) | 1;
}

export function mixed(word: u64, seed: u64): u64 {
  const product = (word ^ (word >> 32)) * seed;
  return product ^ (product >> 29);
}
