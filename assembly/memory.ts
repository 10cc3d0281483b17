// The core sees memory as one array of doubles. An address is an index into it, and whole numbers are stored as
// doubles too. The host owns the memory: the core never allocates.

export function get(address: i32): f64 {
  return load<f64>(address << 3);
}

/** Adding 1.5 * 2^52 leaves a whole number in the low bits. A cast would check its range, at several times the cost. */
export function getInt(address: i32): i32 {
  return reinterpret<i64>(get(address) + 6755399441055744.0) as i32;
}

export function set(address: i32, value: f64): void {
  store<f64>(address << 3, value);
}

/** The first address past the core's own tables. */
export function firstFree(): i32 {
  return ((__heap_base as i32) + 7) >> 3;
}

/** Makes the addresses below `end` usable, and tells whether it could. Growing detaches the host's views. */
export function reserve(end: i32): bool {
  const missing = ((end + 8191) >> 13) - memory.size();
  return missing <= 0 || memory.grow(missing) >= 0;
}
