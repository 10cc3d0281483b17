/** A spline is this header and then its pieces, from left to right. */
export enum Header {
  Pieces,
  Degree,
  /** Real functions held side by side. */
  Width,
  /** The last knot. */
  Right,
  Length,
}

/**
 * A piece is a polynomial in t = (x - anchor) / scale, with |t| <= 1 on the piece: scaled coefficients neither
 * overflow nor underflow in any units. Coefficient k of function j is at Coefficients + k width + j.
 */
export enum Piece {
  Left,
  Anchor,
  Scale,
  Coefficients,
}

export function pieceSize(degree: i32, width: i32): i32 {
  return Piece.Coefficients + (degree + 1) * width;
}
