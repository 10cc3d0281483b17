/** Calls a function that the host has put in the table. */
export function callEmitted(index: i32, frame: i32): void {
  call_indirect<void>(index, frame);
}
