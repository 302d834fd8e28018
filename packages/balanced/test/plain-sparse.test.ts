import {
  maxNorm,
  seededRandom,
  sparseCombination,
  sparseDiagonal,
  SparseMatrix,
  sparseScale,
  subtract,
} from '@mor/linalg';
import { dcGain, heat2d, modelError, reusable, stateSpace } from '@mor/lti';
import { expect, test } from 'vitest';
import { balancedAnalysis, balancedResidualization } from '../src/index.js';

test.each([0, 0.1])(
  'sparse and dense agree on an unsymmetric model with E (sample time %d)',
  (sampleTime) => {
    const random = seededRandom(1);
    const weights = Array.from({ length: 100 }, () => 1 + random.uniform() / 3);
    const E = sparseDiagonal(weights.map((weight) => weight ** 3));
    const A = sparseScale(SparseMatrix.from(heat2d({ gridSize: 10 }).A), weights, weights.toReversed());
    const [B, C, D] = [random.matrix(100, 2), random.matrix(3, 100), random.matrix(3, 2)];
    const system = stateSpace({
      A: sampleTime > 0 ? sparseCombination(1, E, 1e-3, A) : A,
      B,
      C,
      D,
      E,
      sampleTime,
    });
    const [sparse, dense] = (['sparse', 'dense'] as const).map((solver) =>
      balancedAnalysis(system, { solver }),
    );
    expect([sparse.exact, dense.exact]).toEqual([false, true]);
    for (const technique of ['truncate', 'residualize', 'hankel'] as const) {
      const [got, expected] = [sparse, dense].map((analysis) => analysis.reduce({ order: 8, technique }));
      expect(got.stable).toBe(true);
      expect((got.errorBound ?? 0) / (expected.errorBound ?? 0)).toBeCloseTo(1, 7);
      expect(modelError(expected.model, got.model).absolute).toBeLessThan(1e-6 * (expected.errorBound ?? 0));
    }
  },
);

test('a model above the dense limit is reduced and measured, with progress', () => {
  const system = reusable(heat2d({ gridSize: 80 }));
  const residuals: number[] = [];
  const { model, errorBound } = balancedResidualization(system, {
    order: 5,
    onProgress: ({ residual }) => residuals.push(residual ?? 1),
  });
  expect(Math.min(...residuals)).toBeLessThan(1e-12);
  expect(maxNorm(subtract(dcGain(model), dcGain(system)))).toBeLessThan(1e-14);
  const { absolute, exact } = modelError(system, model);
  expect(absolute).toBeLessThanOrEqual(errorBound ?? 0);
  expect(absolute).toBeGreaterThanOrEqual(balancedAnalysis(system).singularValues[5]);
  expect(exact).toBe(false);
});
