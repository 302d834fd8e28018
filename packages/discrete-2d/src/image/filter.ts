import { add, DenseMatrix, type MatrixLike, maxNorm, MorError } from '@mor/linalg';
import { readKernel, roesserFromKernel } from '../model/realize.js';
import type { Pair, Roesser } from '../model/roesser.js';

/** The gains of the two runs along one axis: toward rising indices, and back. A gain of 0 leaves the run out. */
export interface Runs {
  readonly forward: number;
  readonly backward: number;
}

/** A causal model, and the directions in which it is run over the image. */
export interface FilterPart {
  readonly model: Roesser;
  /** Down the rows, then along them. */
  readonly runs: Pair<Runs>;
}

/** A filter for images: the sum of its parts. Rows are the first index i, columns the second index j. */
export interface ImageFilter {
  readonly kind: 'image-filter';
  readonly parts: readonly FilterPart[];
  /** The output is read this many rows and columns ahead, which centres a kernel that is not split. */
  readonly advance: Pair;
}

/** How a kernel is laid over the image. */
export interface KernelOptions {
  /** The entry (row, column), from 0, that lies on the output pixel. Default: the centre, rounded down. */
  readonly origin?: Pair;
  /** Correlates instead of convolving: the kernel is not flipped. */
  readonly correlate?: boolean;
  /**
   * Cuts the kernel at its origin into four causal quadrants. They reduce far better than the whole, and a
   * symmetric kernel keeps its zero phase. Default: true.
   */
  readonly quadrants?: boolean;
}

const FORWARD: Runs = { forward: 1, backward: 0 };
const BACKWARD: Runs = { forward: 0, backward: 1 };

/** The exact filter y[i, j] = Σ h[k][l] u[i − k + c₁, j − l + c₂] of a kernel h with the origin (c₁, c₂). */
export function kernelFilter(kernel: MatrixLike, options: KernelOptions = {}): ImageFilter {
  const given = readKernel(kernel);
  const sizes = [given.rows, given.columns];
  const { origin = sizes.map((size) => (size - 1) >> 1), correlate = false, quadrants = true } = options;
  const inside = (at: number, axis: number): boolean => Number.isInteger(at) && at >= 0 && at < sizes[axis];
  if (origin.length !== 2 || !origin.every(inside)) {
    throw new MorError(
      'invalid-argument',
      `The origin must be a row from 0 to ${sizes[0] - 1} and a column from 0 to ${sizes[1] - 1}, but is [${origin}].`,
    );
  }
  const h = correlate ? new DenseMatrix(given.rows, given.columns, given.data.toReversed()) : given;
  const [row, column] = origin.map((at, axis) => (correlate ? sizes[axis] - 1 - at : at));
  if (!quadrants) {
    const parts = [{ model: roesserFromKernel(h), runs: [FORWARD, FORWARD] as const }];
    return { kind: 'image-filter', parts, advance: [row, column] };
  }
  const parts = splitRows(h, row).flatMap((half) =>
    splitRows(half.taps.transpose(), column).map(({ taps, runs }) => ({
      model: roesserFromKernel(taps.transpose()),
      runs: [half.runs, runs] as const,
    })),
  );
  return { kind: 'image-filter', parts, advance: [0, 0] };
}

/** The filter that runs a causal model from the top left corner. */
export function causalFilter(model: Roesser): ImageFilter {
  return { kind: 'image-filter', parts: [{ model, runs: [FORWARD, FORWARD] }], advance: [0, 0] };
}

/** The two causal halves of a kernel, sharing the row of the origin. Halves equal up to sign share one model. */
function splitRows(kernel: DenseMatrix, origin: number): { taps: DenseMatrix; runs: Runs }[] {
  const length = Math.max(origin + 1, kernel.rows - origin);
  const half = (step: number, share: number): DenseMatrix =>
    DenseMatrix.generate(length, kernel.columns, (k, l) => {
      const row = origin + step * k;
      return row < 0 || row >= kernel.rows ? 0 : kernel.get(row, l) * (k === 0 ? share : 1);
    });
  if (origin === 0) return [{ taps: kernel, runs: FORWARD }];
  if (origin === kernel.rows - 1) return [{ taps: half(-1, 1), runs: BACKWARD }];
  const [after, before] = [half(1, 0.5), half(-1, 0.5)];
  const sign = [1, -1].find((sign) => maxNorm(add(after, before, -sign)) <= 1e-14 * maxNorm(kernel));
  if (sign) return [{ taps: after, runs: { forward: 1, backward: sign } }];
  return [
    { taps: after, runs: FORWARD },
    { taps: before, runs: BACKWARD },
  ];
}
