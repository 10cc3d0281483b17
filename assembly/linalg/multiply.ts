// Products of row-major matrices. Large ones are packed into panels four wide, so that the tile kernel reads both
// operands in order.
import { get, set } from "../memory";
import { clear, dot, multiplyFourRows, multiplyThin, multiplyTile, packColumns, packRows } from "./simd";
import { copy } from "./vector";

/** Up to this many multiplications, a product is summed in the plain order, which emitted code follows too. */
export const SMALL_PRODUCT: i32 = 64;
/** Rows of A that stay in the second-level cache while all of B passes. */
const ROW_BLOCK: i32 = 64;
/** Room for a tile that hangs over the edge of C. */
export const TILE: i32 = 16;

export function worthPacking(rows: i32, inner: i32, columns: i32): bool {
  return rows >= 4 && columns >= 4 && (rows as f64) * (inner as f64) * (columns as f64) > 256;
}

/** The size of a packed operand with this many rows (of A) or columns (of B). */
export function packedSize(outer: i32, inner: i32): i32 {
  return ((outer + 3) & ~3) * inner;
}

/** The scratch that `multiply` and `multiplyComplex` need. */
export function multiplyScratch(rows: i32, inner: i32, columns: i32): i32 {
  return worthPacking(rows, inner, columns) ? TILE + packedSize(rows, inner) + packedSize(columns, inner) : 0;
}

export function packLeft(packed: i32, sign: f64, a: i32, rows: i32, inner: i32): void {
  const whole = rows & ~3;
  for (let i = 0; i < whole; i += 4) packRows(packed + i * inner, sign, a + i * inner, inner);
  if (whole === rows) return;
  const panel = packed + whole * inner;
  clear(panel, 4 * inner);
  for (let i = whole; i < rows; i++) {
    for (let l = 0; l < inner; l++) set(panel + 4 * l + i - whole, sign * get(a + i * inner + l));
  }
}

export function packRight(packed: i32, b: i32, inner: i32, columns: i32): void {
  const whole = columns & ~3;
  for (let j = 0; j < whole; j += 4) packColumns(packed + j * inner, b + j, columns, inner);
  if (whole === columns) return;
  const panel = packed + whole * inner;
  clear(panel, 4 * inner);
  for (let l = 0; l < inner; l++) copy(panel + 4 * l, b + l * columns + whole, columns - whole);
}

/** C += A B, both packed. */
export function multiplyPacked(c: i32, a: i32, b: i32, rows: i32, inner: i32, columns: i32, spareTile: i32): void {
  for (let block = 0; block < rows; block += ROW_BLOCK) {
    const end = block + ROW_BLOCK < rows ? block + ROW_BLOCK : rows;
    for (let j = 0; j < columns; j += 4) {
      for (let i = block; i < end; i += 4) {
        const tile = c + i * columns + j;
        if (i + 4 <= rows && j + 4 <= columns) {
          multiplyTile(tile, columns, a + i * inner, b + j * inner, inner);
          continue;
        }
        const height = rows - i < 4 ? rows - i : 4;
        const width = columns - j < 4 ? columns - j : 4;
        clear(spareTile, TILE);
        for (let r = 0; r < height; r++) copy(spareTile + 4 * r, tile + r * columns, width);
        multiplyTile(spareTile, 4, a + i * inner, b + j * inner, inner);
        for (let r = 0; r < height; r++) copy(tile + r * columns, spareTile + 4 * r, width);
      }
    }
  }
}

/** C += sign A B */
export function multiplyAdd(
  c: i32,
  sign: f64,
  a: i32,
  b: i32,
  rows: i32,
  inner: i32,
  columns: i32,
  scratch: i32,
): void {
  if (worthPacking(rows, inner, columns)) {
    const left = scratch + TILE;
    const right = left + packedSize(rows, inner);
    packLeft(left, sign, a, rows, inner);
    packRight(right, b, inner, columns);
    multiplyPacked(c, left, right, rows, inner, columns, scratch);
  } else if (columns === 1 && rows * inner > SMALL_PRODUCT) {
    let i = 0;
    for (; i + 3 < rows; i += 4) multiplyFourRows(c + i, sign, a + i * inner, b, inner);
    for (; i < rows; i++) set(c + i, get(c + i) + sign * dot(a + i * inner, b, inner));
  } else {
    multiplyThin(c, sign, a, b, rows, inner, columns);
  }
}

/** C = A B, for A of rows x inner and B of inner x columns. */
export function multiply(c: i32, a: i32, b: i32, rows: i32, inner: i32, columns: i32, scratch: i32): void {
  clear(c, rows * columns);
  multiplyAdd(c, 1, a, b, rows, inner, columns, scratch);
}

/**
 * C = A B, each stored as its real part and then its imaginary part. Four real products: the form with three loses
 * the accuracy of a small imaginary part.
 */
export function multiplyComplex(c: i32, a: i32, b: i32, rows: i32, inner: i32, columns: i32, scratch: i32): void {
  const aIm = a + rows * inner;
  const bIm = b + inner * columns;
  const cIm = c + rows * columns;
  multiply(c, a, b, rows, inner, columns, scratch);
  multiplyAdd(c, -1, aIm, bIm, rows, inner, columns, scratch);
  multiply(cIm, a, bIm, rows, inner, columns, scratch);
  multiplyAdd(cIm, 1, aIm, b, rows, inner, columns, scratch);
}
