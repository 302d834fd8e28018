import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import {
  blockMatrix,
  DenseMatrix,
  frobeniusNorm,
  identity,
  kronecker,
  timesTranspose,
  transposeTimes,
} from '../../src/index.js';
import { expectClose, failure, random } from './samples.js';

describe('the matrix product', () => {
  const sizes = [1, 2, 3, 4, 7, 33];
  const shapes = [
    ...sizes.flatMap((m) => sizes.flatMap((k) => sizes.map((n) => [m, k, n]))),
    [131, 259, 5],
    [5, 9, 1030],
    [4100, 3, 5],
    [3, 4100, 5],
  ];

  it('agrees with ml-matrix across tile and panel boundaries, in each layout', () => {
    for (const [m, k, n] of shapes) {
      const [A, B] = [random(m, k), random(k, n, 2)];
      const expected = DenseMatrix.from(new Matrix(A.to2DArray()).mmul(new Matrix(B.to2DArray())));
      for (const actual of [A.mmul(B), transposeTimes(A.transpose(), B), timesTranspose(A, B.transpose())]) {
        expectClose(actual, expected, 1e-15, frobeniusNorm(A) * frobeniusNorm(B));
      }
    }
  });

  it('is zero over an empty inner dimension', () => {
    expect(random(2, 0).mmul(random(0, 2)).to1DArray()).toEqual([0, 0, 0, 0]);
  });
});

describe('DenseMatrix', () => {
  it('has the API of ml-matrix', () => {
    const A = DenseMatrix.from([
      [1, 2],
      [3, 4],
    ]);
    expect([A.trace(), A.sum(), A.getRow(1)]).toEqual([5, 10, [3, 4]]);
    expect(A.clone().addRow([5, 6]).removeColumn(0).to2DArray()).toEqual([[2], [4], [6]]);
    expect(Matrix.eye(2).mmul(A).to2DArray()).toEqual(A.to2DArray());
  });

  it('builds block and Kronecker matrices', () => {
    const A = random(2, 3);
    expect(kronecker(identity(2), A).to2DArray().flat().map(Math.abs)).toEqual(
      blockMatrix([
        [A, null],
        [null, A],
      ])
        .to1DArray()
        .map(Math.abs),
    );
  });

  it('names what is wrong with its input', () => {
    expect(() => DenseMatrix.from([[1, 2], [3]], 'B')).toThrow(
      failure('dimension-mismatch', /B has 2 entries in row 1 but 1 in row 2/),
    );
    expect(() => random(2, 3).mmul(random(2, 3))).toThrow(failure('dimension-mismatch', /2 x 3/));
  });
});
