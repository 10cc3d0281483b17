// memory.ts on a typed array.

export let heap = new Float64Array(0);

export function get(address: i32): f64 {
  return heap[address];
}

export function getInt(address: i32): i32 {
  return heap[address] | 0;
}

export function set(address: i32, value: f64): void {
  heap[address] = value;
}

export function firstFree(): i32 {
  return 2;
}

export function reserve(end: i32): bool {
  if (end <= heap.length) return true;
  try {
    const larger = new Float64Array(end);
    larger.set(heap);
    heap = larger;
    return true;
  } catch {
    return false;
  }
}
