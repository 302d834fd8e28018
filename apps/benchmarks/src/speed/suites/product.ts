import { DenseMatrix, frobeniusNorm, multiply, seededRandom, subtract } from '@mor/linalg';
import { type AbstractMatrix, Matrix } from 'ml-matrix';
import * as format from '../harness/format.js';
import { best, type Job, timeCalls } from '../harness/job.js';
import { atLeast, row, type Suite } from '../harness/suite.js';

const size = 800;

function product(name: string, store: (matrix: DenseMatrix) => AbstractMatrix): Job {
  return {
    name,
    async measure() {
      const { matrix } = seededRandom(1);
      const [A, B, probe] = [matrix(size, size), matrix(size, size), matrix(size, 1)];
      const [left, right] = [store(A), store(B)];
      return timeCalls(
        () => left.mmul(right),
        (C) => {
          const expected = multiply(A, multiply(B, probe));
          const got = multiply(DenseMatrix.from(C), probe);
          return { error: frobeniusNorm(subtract(got, expected)) / frobeniusNorm(expected) };
        },
      );
    },
  };
}

const jobs = {
  mor: product('mor', (matrix) => matrix),
  peer: product('ml-matrix', (matrix) => new Matrix(matrix.to2DArray())),
};

export const suite: Suite = {
  title: 'Matrix product, beside ml-matrix',
  rows: [
    row(`${size} × ${size}`, jobs, ({ mor, peer }) => ({
      cells: {
        mor: format.times(mor),
        'GFLOP/s': format.digits((2 * size ** 3) / best(mor) / 1e9),
        Error: format.error(mor),
        Peer: format.times(peer),
        "Peer's error": format.error(peer),
        'Times faster': format.digits(best(peer) / best(mor)),
      },
      targets: [atLeast(best(peer) / best(mor), 15, '≥ 15')],
    })),
  ],
};
