import { SparseMatrix } from '@mor/linalg';
import { expect, it } from 'vitest';
import { dual, frequencyResponse, stateSpace } from '../src/index.js';

const A = [
  [-1, 0],
  [1, -2],
];
const E = [
  [1, 3],
  [0, 2],
];

it.each([
  ['dense', { A, E }],
  ['sparse', { A: SparseMatrix.from(A), E: SparseMatrix.from(E) }],
])('the dual of a %s model with an unsymmetric E has the transposed response', (_, pencil) => {
  const C = [
    [1, 0],
    [0, 1],
  ];
  const system = stateSpace({ ...pencil, B: [[1], [0]], C, D: [[1], [2]] });
  // G = [2s + 2, 1]ᵀ / (2s² + 7s + 2) + D, which at s = j is [2 + 2j, 1]ᵀ / 7j + D.
  const [{ re, im }] = frequencyResponse(dual(system), [1]);
  const near = (row: number[]) => [row.map((entry) => expect.closeTo(entry, 13))];
  expect(re.to2DArray()).toEqual(near([1 + 2 / 7, 2]));
  expect(im.to2DArray()).toEqual(near([-2 / 7, -1 / 7]));
});
