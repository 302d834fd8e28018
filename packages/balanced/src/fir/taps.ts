import { DenseMatrix, identity, type MatrixLike, type MatrixSequence, MorError, scale } from '@mor/linalg';
import { requireFinite, requireShape } from '@mor/linalg/internal';

/** The samples h_0, h_1, … of an impulse response: numbers, or a matrix for each. */
export type Taps = ArrayLike<number> | readonly MatrixLike[];

/** Checks taps and packs them. A number stands for that multiple of the identity on `channels` channels. */
export function packTaps(taps: Taps, name: string, channels: number = 1): MatrixSequence {
  if (!(Array.isArray(taps) || ArrayBuffer.isView(taps)) || !taps.length) {
    throw new MorError(
      'invalid-argument',
      `${name} must be a list of numbers or of matrices, one for each sample.`,
    );
  }
  const matrixAt = (k: number): DenseMatrix => {
    const tap = taps[k];
    return typeof tap === 'number'
      ? scale(identity(channels), tap)
      : DenseMatrix.from(tap, `${name}, sample ${k},`);
  };
  const { rows, columns } = matrixAt(0);
  const data = new Float64Array(taps.length * rows * columns);
  for (let k = 0; k < taps.length; k++) {
    const tap = taps[k];
    if (rows * columns === 1 && typeof tap === 'number' && Number.isFinite(tap)) {
      data[k] = tap;
      continue;
    }
    const matrix = matrixAt(k);
    requireShape(matrix, rows, columns, `${name}, sample ${k},`);
    requireFinite(matrix, `${name}, sample ${k},`);
    data.set(matrix.data, k * rows * columns);
  }
  return { rows, columns, data };
}

/** A copy of h_k. */
export function tapAt({ rows, columns, data }: MatrixSequence, k: number): DenseMatrix {
  return new DenseMatrix(rows, columns, data.slice(k * rows * columns, (k + 1) * rows * columns));
}

/** h_0ᵀ, h_1ᵀ, … */
export function transposeTaps({ rows, columns, data }: MatrixSequence): MatrixSequence {
  const entry = (_: number, at: number): number => {
    const inside = at % (rows * columns);
    return data[at - inside + Math.floor(inside / columns) + rows * (inside % columns)];
  };
  return { rows: columns, columns: rows, data: data.map(entry) };
}
