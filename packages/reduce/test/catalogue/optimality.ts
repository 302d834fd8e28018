// Whether a small change of a reduced model lowers its H2 error, by differences of the reference's error.
import { type DenseMatrix, seededRandom } from '@mor/linalg';
import type { Model } from '../../src/index.js';
import { distance } from '../reference/distance.js';
import type { Run } from './run.js';

export type MatrixName = 'A' | 'B' | 'C' | 'N' | 'M';

/** What a parabola through the squared error shows along a line through the model. */
export interface Probe {
  /** The share of the squared error that lies between the model and the vertex. It is 0 at a stationary point. */
  readonly gap: number;
  readonly curvature: number;
}

const STEP = 1e-4;

/** Probes along random lines on which only the named matrices change. A slope shows on almost every line. */
export function probes({ subject, options, result }: Run, names: readonly MatrixName[]): Probe[] {
  const squaredError = (model: Model): number =>
    distance(subject.model, model, { ...options, norm: 'h2' }) ** 2;
  const here = squaredError(result.model);
  return [1, 2].map((seed) => {
    const [behind, ahead] = [-STEP, STEP].map(
      (step) => squaredError(moved(result.model, names, seed, step)) / here,
    );
    const [slope, curvature] = [(ahead - behind) / 2, ahead + behind - 2];
    return { gap: slope ** 2 / Math.abs(2 * curvature), curvature };
  });
}

/** Each entry changes in proportion to itself, so that the units of the states do not matter. */
function moved(model: Model, names: readonly MatrixName[], seed: number, step: number): Model {
  const random = seededRandom(seed);
  const move = (matrix: DenseMatrix) =>
    matrix.clone().mul(random.matrix(matrix.rows, matrix.columns).mul(step).add(1));
  const changed = Object.entries(model)
    .filter(([name]) => names.includes(name as MatrixName))
    .map(([name, value]) => [name, Array.isArray(value) ? value.map(move) : move(value)]);
  return { ...model, ...Object.fromEntries(changed) };
}
