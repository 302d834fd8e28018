import {
  DenseMatrix,
  seededRandom,
  sparseBlockMatrix,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  SparseMatrix,
  sparseScale,
} from '@mor/linalg';
import {
  hinfNorm,
  modelError,
  reusable,
  stability,
  type StateSpace,
  stateSpace,
  stepResponse,
} from '@mor/lti';
import { expect, test } from 'vitest';
import { SparseMatrix as SourceMatrix } from '../../linalg/src/index.js';
import * as source from '../../linalg/test/sparse/models.js';
import { balancedAnalysis, balancedTruncation } from '../src/index.js';
import { expectClose, expectRefusal, expectSameMatrix } from './focused/support.js';

// Those models belong to the source of @mor/linalg. Source and build would each copy the other's matrices densely.
function recast(
  { rows, columns, columnStarts, rowIndices, data }: SparseMatrix,
  Class = SparseMatrix,
): SparseMatrix {
  return new Class(rows, columns, columnStarts, rowIndices, data);
}
const grid: typeof source.grid = (...given) => recast(source.grid(...given));
const secondOrder: typeof source.secondOrder = (laplacian, ...damping) =>
  recast(source.secondOrder(recast(laplacian, SourceMatrix), ...damping));

function withPorts(A: SparseMatrix, E?: SparseMatrix, sampleTime = 0): StateSpace {
  const random = seededRandom(1);
  const [B, C, D] = [random.matrix(A.rows, 2), random.matrix(3, A.rows), random.matrix(3, 2)];
  return reusable(stateSpace({ A, B, C, D, E, sampleTime }));
}

const [plate, small] = [grid([9, 8], { insulated: true }), grid([5, 4], { insulated: true })];
const mass = sparseDiagonal(Array.from({ length: 72 }, (_, i) => 1 + (i % 5) / 7));
const heated = sparseCombination(1, plate, 0.2, mass);
const units = Array.from({ length: 72 }, (_, i) => 10 ** (((7 * i) % 17) - 8));
const flutter = DenseMatrix.from([
  [0.05, 30],
  [-30, 0.05],
]);

const models: Record<string, [kept: number, model: StateSpace]> = {
  'an insulated plate': [1, withPorts(plate, mass)],
  'the same in nanoseconds': [1, withPorts(sparseCombination(1e9, plate, 0, plate), mass)],
  'the same with equations in 16 decades of units': [
    1,
    withPorts(...([plate, mass].map((M) => sparseScale(M, units, units)) as [SparseMatrix, SparseMatrix])),
  ],
  'an insulated flow': [1, withPorts(grid([9, 8], { insulated: true, drift: 0.2 }))],
  'a plate that heats itself': [3, withPorts(heated, mass)],
  'its discrete form': [
    3,
    withPorts(sparseCombination(1, mass, 0.5, heated), sparseCombination(1, mass, -0.5, heated), 0.1),
  ],
  'a fast unstable pair': [
    2,
    withPorts(
      sparseBlockMatrix([
        [grid([9, 8]), seededRandom(2).matrix(72, 2)],
        [null, flutter],
      ]),
    ),
  ],
  'two free bodies': [
    4,
    withPorts(
      secondOrder(
        sparseBlockMatrix([
          [small, null],
          [null, small],
        ]),
        0,
        1,
      ),
    ),
  ],
};

test.each(Object.keys(models))('the sparse solver keeps the poles that the dense one keeps: %s', (name) => {
  const [kept, system] = models[name];
  const [sparse, dense] = (['sparse', 'dense'] as const).map((solver) =>
    balancedAnalysis(system, { solver }),
  );
  expect([sparse.keptStates, dense.keptStates, sparse.exact]).toEqual([kept, kept, false]);
  expect(stability(system, { solver: 'sparse' }).unstablePoles).toHaveLength(kept);
  for (const technique of ['truncate', 'residualize'] as const) {
    const [got, expected] = [sparse, dense].map((analysis) =>
      analysis.reduce({ order: kept + 3, technique }),
    );
    const error = modelError(system, expected.model, { solver: 'dense' }).absolute;
    expect(error).toBeLessThanOrEqual(got.errorBound ?? 0);
    for (const solver of ['sparse', 'dense'] as const)
      expectClose(modelError(system, got.model, { solver }).absolute, error, 1e-6);
  }
  expect(sparse.reduce({ order: system.states }).stable).toBe(false);
});

test('an insulated plate above the dense limit warms at the rate of its energy balance', () => {
  const A = grid([80, 80], { insulated: true });
  const [B, C] = [
    DenseMatrix.generate(6400, 1, (i) => Number(i < 64)),
    DenseMatrix.generate(1, 6400, (_, j) => Number(j === 99)),
  ];
  const system = reusable(stateSpace({ A, B, C }));
  const { model, warnings } = balancedTruncation(system, { order: 5 });
  expect(warnings.join()).toMatch(/Kept 1 unstable or marginal pole \(0\)/);
  for (const each of [system, model]) {
    const [early, late] = stepResponse(each, { times: [1e5, 2e5] }).values;
    expectSameMatrix(late.sub(early) as DenseMatrix, DenseMatrix.from([[(1e5 * 64) / 6400]]), 1e-8);
  }
  expect(hinfNorm(system)).toBe(Infinity);
});

test('a stiff free bar accelerates as its total mass says', () => {
  const rod = grid([4000], { insulated: true });
  const A = secondOrder(sparseCombination(2e7, rod, 0, rod), 0, 0.05);
  const B = DenseMatrix.generate(8000, 1, (i) => Number(i === 4000));
  const C = DenseMatrix.generate(1, 8000, (_, j) => Number(j === 3999));
  const { model } = balancedTruncation(stateSpace({ A, B, C }), { order: 8 });
  const [x0, x1, x2] = stepResponse(model, { times: [100, 200, 300] }).values.map((y) => y.get(0, 0));
  expectClose((x0 - 2 * x1 + x2) / 100 ** 2, 1 / 4000, 1e-6);
});

test('too many unstable poles are refused with their number', () => {
  const system = withPorts(sparseCombination(1, plate, 9, sparseIdentity(72)));
  expectRefusal(() => balancedAnalysis(system, { solver: 'sparse' }), 'unstable', /at least 72 of its poles/);
});
