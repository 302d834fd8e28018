import { MorError } from '../errors.js';
import { heap, scratch } from '../kernel/arena.js';
import { Block } from '../kernel/block.js';
import { product } from '../kernel/product.js';
import { DenseMatrix } from '../matrix/dense-matrix.js';
import type { Random } from '../random.js';

/** 2 GiB of doubles. */
const MAX_ENTRIES = 2 ** 28;
const PANEL_ROWS = 1024;

/**
 * A growing orthonormal set of long vectors. They stay in ordinary arrays, which are freed afterwards;
 * the WebAssembly memory never shrinks.
 */
export class KrylovBasis {
  readonly vectors: Float64Array[] = [];
  readonly dimension: number;

  constructor(dimension: number) {
    this.dimension = dimension;
  }

  get size(): number {
    return this.vectors.length;
  }

  /** Removes from w its part in the basis. Returns the coordinates of that part, then the norm of the rest. */
  orthogonalize(w: Float64Array): Float64Array {
    const coordinates = new Float64Array(this.size + 1);
    // Lanczos leaves all but rounding in the last two vectors, so one full pass nearly always suffices.
    let rest = this.remove(w, Math.max(0, this.size - 2), coordinates);
    for (let pass = 0, before = Infinity; pass < 4 && rest < Math.SQRT1_2 * before; pass++) {
      before = rest;
      rest = this.remove(w, 0, coordinates);
    }
    coordinates[this.size] = rest;
    return coordinates;
  }

  /** Takes over w, unless no more than `floor` of it is new. Returns its coordinates in the resulting basis. */
  absorb(w: Float64Array, floor: number): Float64Array {
    const coordinates = this.orthogonalize(w);
    const rest = coordinates[this.size];
    if (rest <= floor || this.size === this.dimension) return coordinates.subarray(0, this.size);
    if ((this.size + 1) * this.dimension > MAX_ENTRIES) {
      throw new MorError(
        'too-large',
        `More than ${this.size} Krylov vectors of length ${this.dimension} exceed 2 GiB. Ask for fewer values, or shorten the problem.`,
      );
    }
    this.vectors.push(divide(w, rest));
    return coordinates;
  }

  /** A random unit vector orthogonal to the basis, which must not be complete. */
  randomComplement(random: Random): Float64Array {
    const w = new Float64Array(this.dimension);
    for (let i = 0; i < w.length; i++) w[i] = random.uniform() - 0.5;
    return divide(w, this.orthogonalize(w)[this.size]);
  }

  /** The first `S.rows` vectors times S. */
  combine(S: DenseMatrix): DenseMatrix {
    const result = new DenseMatrix(this.dimension, S.columns);
    for (let top = 0; top < this.dimension; top += PANEL_ROWS) {
      const rows = Math.min(PANEL_ROWS, this.dimension - top);
      scratch(() => {
        const panel = Block.allocate(rows, S.rows);
        for (let j = 0; j < S.rows; j++) heap.set(this.vectors[j].subarray(top, top + rows), panel.at(0, j));
        const part = product(panel, Block.load(S));
        for (let j = 0; j < S.columns; j++)
          result.columnData(j).set(heap.subarray(part.at(0, j), part.at(rows, j)), top);
      });
    }
    return result;
  }

  /** One Gram-Schmidt pass from vector `first` on, four at a time. Returns the norm that is left. */
  private remove(w: Float64Array, first: number, coordinates: Float64Array): number {
    let j = first;
    for (; j + 4 <= this.size; j += 4) removeFour(w, this.vectors, j, coordinates);
    for (; j < this.size; j++) coordinates[j] += removeOne(w, this.vectors[j]);
    return vectorNorm(w);
  }
}

function removeOne(w: Float64Array, q: Float64Array): number {
  let along = 0;
  for (let i = 0; i < w.length; i++) along += q[i] * w[i];
  for (let i = 0; i < w.length; i++) w[i] -= along * q[i];
  return along;
}

function removeFour(
  w: Float64Array,
  vectors: Float64Array[],
  first: number,
  coordinates: Float64Array,
): void {
  // prettier-ignore
  const p = vectors[first], q = vectors[first + 1], r = vectors[first + 2], s = vectors[first + 3];
  // prettier-ignore
  let a = 0, b = 0, c = 0, d = 0;
  for (let i = 0; i < w.length; i++) {
    const entry = w[i];
    a += p[i] * entry;
    b += q[i] * entry;
    c += r[i] * entry;
    d += s[i] * entry;
  }
  for (let i = 0; i < w.length; i++) w[i] -= a * p[i] + b * q[i] + (c * r[i] + d * s[i]);
  coordinates[first] += a;
  coordinates[first + 1] += b;
  coordinates[first + 2] += c;
  coordinates[first + 3] += d;
}

/** Divides w in place. */
export function divide(w: Float64Array, divisor: number): Float64Array {
  for (let i = 0; i < w.length; i++) w[i] /= divisor;
  return w;
}

/** The Euclidean norm, free of overflow and underflow. */
export function vectorNorm(w: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < w.length; i++) squares += w[i] * w[i];
  if (squares > 1e-270 && squares < 1e300) return Math.sqrt(squares);
  const largest = w.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!Number.isFinite(largest))
    throw new MorError('not-finite', `A product of the operator holds ${largest}.`);
  return largest && largest * vectorNorm(divide(w.slice(), largest));
}
