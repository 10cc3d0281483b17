// The frame in use. All that lasts between calls is in it, so a solve may start inside another's progress callback.
import { get, getInt, set } from "../memory";
import { Operand } from "./layout";

export let frame: i32 = 0;

export function enter(address: i32): void {
  frame = address;
}

export function field(offset: i32): f64 {
  return get(frame + offset);
}

export function count(offset: i32): i32 {
  return getInt(frame + offset);
}

export function setField(offset: i32, value: f64): void {
  set(frame + offset, value);
}

/** The array that a field points to. */
export function array(offset: i32): i32 {
  return frame + count(offset);
}

export function termsOf(operand: i32): i32 {
  return getInt(operand + Operand.Terms);
}

export function strideOf(operand: i32): i32 {
  return getInt(operand + Operand.Stride);
}

export function spacingOf(operand: i32): i32 {
  return getInt(operand + Operand.Spacing);
}

/** The address of an operand's coefficient k. */
export function coefficient(operand: i32, k: i32): i32 {
  return frame + getInt(operand + Operand.Address) + k * strideOf(operand);
}

/** Coefficient k of entry e, stored or not. */
export function entry(operand: i32, k: i32, e: i32): f64 {
  return k < termsOf(operand) ? get(coefficient(operand, k) + e * spacingOf(operand)) : 0;
}
