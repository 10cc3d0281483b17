/** A piecewise polynomial with any number of real functions, in the layout that the core reads. */
import { Header, Piece, pieceSize } from "../../assembly/spline/layout";
import type { Engine } from "../engine/engine.js";

/** Neighbouring functions of a spline, differentiated. */
export interface Selection {
  readonly column: number;
  readonly size: number;
  readonly derivative: number;
}

/** Values cross into the core in batches of this many, which stay in the cache. */
const BATCH = 4096;
/** What a point that crosses alone costs, and each word that it takes along, in words of a whole spline's copy. */
const POINT_COST = 1000;
const WORD_COST = 4;

export class Spline {
  constructor(readonly data: Float64Array) {}

  /** With zero coefficients, and each piece centred between its knots. */
  static onKnots(knots: ArrayLike<number>, degree: number, width: number): Spline {
    const spline = Spline.empty(knots.length - 1, degree, width, knots[knots.length - 1]);
    for (let i = 0; i < spline.pieces; i++) {
      const half = 0.5 * (knots[i + 1] - knots[i]);
      spline.setPiece(i, knots[i], knots[i] + half, half);
    }
    return spline;
  }

  static empty(pieces: number, degree: number, width: number, right: number): Spline {
    const data = new Float64Array(Header.Length + pieces * pieceSize(degree, width));
    data[Header.Pieces] = pieces;
    data[Header.Degree] = degree;
    data[Header.Width] = width;
    data[Header.Right] = right;
    return new Spline(data);
  }

  /** Splines that follow one another, as one. */
  static join(parts: readonly Spline[]): Spline {
    if (parts.length === 1) return parts[0];
    const { degree, width, right } = parts[parts.length - 1];
    const whole = Spline.empty(
      parts.reduce((sum, { pieces }) => sum + pieces, 0),
      degree,
      width,
      right,
    );
    let at = Header.Length;
    for (const { data } of parts) {
      whole.data.set(data.subarray(Header.Length), at);
      at += data.length - Header.Length;
    }
    return whole;
  }

  get pieces(): number {
    return this.data[Header.Pieces];
  }

  get degree(): number {
    return this.data[Header.Degree];
  }

  get width(): number {
    return this.data[Header.Width];
  }

  get left(): number {
    return this.knot(0);
  }

  get right(): number {
    return this.data[Header.Right];
  }

  /** Where piece i starts in `data`. */
  offset(i: number): number {
    return Header.Length + i * pieceSize(this.degree, this.width);
  }

  /** Where coefficient k of a function is in `data`. */
  index(i: number, k: number, column: number): number {
    return this.offset(i) + Piece.Coefficients + k * this.width + column;
  }

  knot(i: number): number {
    return i < this.pieces ? this.data[this.offset(i) + Piece.Left] : this.right;
  }

  knots(): number[] {
    return Array.from({ length: this.pieces + 1 }, (_, i) => this.knot(i));
  }

  anchor(i: number): number {
    return this.data[this.offset(i) + Piece.Anchor];
  }

  scale(i: number): number {
    return this.data[this.offset(i) + Piece.Scale];
  }

  setPiece(i: number, left: number, anchor: number, scale: number): void {
    this.data[this.offset(i) + Piece.Left] = left;
    this.data[this.offset(i) + Piece.Anchor] = anchor;
    this.data[this.offset(i) + Piece.Scale] = scale;
  }

  /** The piece that holds x. A knot belongs to the piece on its right. */
  locate(x: number): number {
    let low = 0;
    for (let high = this.pieces - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.knot(middle) <= x) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Pieces `from` up to `to`, as a spline of their own. */
  slice(from: number, to: number): Spline {
    const part = Spline.empty(to - from, this.degree, this.width, this.knot(to));
    part.data.set(this.data.subarray(this.offset(from), this.offset(to)), Header.Length);
    return part;
  }

  /** The same graph over another interval. */
  stretched(left: number, right: number): Spline {
    const rate = (right - left) / (this.right - this.left);
    const moved = (x: number): number => left + (x - this.left) * rate;
    const spline = new Spline(this.data.slice());
    for (let i = 0; i < this.pieces; i++)
      spline.setPiece(i, moved(this.knot(i)), moved(this.anchor(i)), this.scale(i) * rate);
    spline.data[Header.Right] = right;
    return spline;
  }

  /** Evaluates at a point of the spline, and returns the address of the values. Only what that takes crosses over. */
  evaluate(engine: Engine, x: number, { column, size, derivative }: Selection): number {
    const { data, degree, width } = this;
    const spline = engine.allocate(Header.Length + pieceSize(degree, size) + size + degree + 2);
    const { heap } = engine;
    heap[spline + Header.Pieces] = 1;
    heap[spline + Header.Degree] = degree;
    heap[spline + Header.Width] = size;
    heap[spline + Header.Right] = this.right;
    const piece = this.offset(this.locate(x));
    let to = spline + Header.Length;
    for (let i = 0; i < Piece.Coefficients; i++) heap[to++] = data[piece + i];
    for (let k = 0, row = piece + Piece.Coefficients + column; k <= degree; k++, row += width) {
      for (let j = 0; j < size; j++) heap[to++] = data[row + j];
    }
    heap[to] = x;
    engine.core.sampleSpline(spline, 0, size, derivative, to, 1, to + 1, to + 1 + size);
    return to + 1;
  }

  /** The values at each point in turn. Nothing if the spline does not cover one. */
  sample(engine: Engine, points: Float64Array, selection: Selection): Float64Array | undefined {
    const values = new Float64Array(points.length * selection.size);
    const few = points.length * (POINT_COST + WORD_COST * pieceSize(this.degree, selection.size)) < this.data.length;
    const covered = few
      ? points.every((x, i) => this.samplePoint(engine, x, selection, values, i))
      : engine.scoped(() => this.sampleBatches(engine, points, selection, values));
    return covered ? values : undefined;
  }

  private samplePoint(engine: Engine, x: number, selection: Selection, values: Float64Array, i: number): boolean {
    if (!(x >= this.left && x <= this.right)) return false;
    const { size } = selection;
    const address = engine.scoped(() => this.evaluate(engine, x, selection));
    values.set(engine.heap.subarray(address, address + size), i * size);
    return true;
  }

  private sampleBatches(engine: Engine, points: Float64Array, selection: Selection, values: Float64Array): boolean {
    const { column, size, derivative } = selection;
    const batch = Math.min(points.length, Math.ceil(BATCH / size));
    const spline = engine.place(this.data);
    const [from, to, scratch] = [batch, batch * size, this.degree + 1].map((words) => engine.allocate(words));
    const { heap, core } = engine;
    for (let start = 0; start < points.length; start += batch) {
      const count = Math.min(batch, points.length - start);
      heap.set(points.subarray(start, start + count), from);
      if (core.sampleSpline(spline, column, size, derivative, from, count, to, scratch) < count) return false;
      values.set(heap.subarray(to, to + count * size), start * size);
    }
    return true;
  }
}
