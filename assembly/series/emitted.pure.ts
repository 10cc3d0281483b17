/** The pure engine emits nothing: its routines are always interpreted. */
export function callEmitted(_index: i32, _frame: i32): void {}
