import { describe, expect, it } from 'vitest';
import { Complex, DenseMatrix, identity, seededRandom, SparseMatrix } from '../../src/index.js';
import { DirectSolver, ExtendedMatrix, refinedSolve, refineEigenvalue } from '../../src/internal.js';

const one = Complex.of(1);

/** Whole numbers of 50 bits, whose products a double cannot hold. */
function wholeNumbers(seed: number, rows: number, columns: number): DenseMatrix {
  const random = seededRandom(seed);
  return DenseMatrix.generate(rows, columns, () => Math.round((random.uniform() - 0.5) * 2 ** 50));
}

/** The symmetric Pascal matrix, whose condition grows like 16ⁿ. */
function pascal(n: number): DenseMatrix {
  const P = DenseMatrix.generate(n, n, () => 1);
  for (let i = 1; i < n; i++) for (let j = 1; j < n; j++) P.set(i, j, P.get(i - 1, j) + P.get(i, j - 1));
  return P;
}

describe('a product in twice the working precision', () => {
  it.each(['dense', 'sparse'])('equals the one in whole numbers, for a %s matrix', (storage) => {
    const [M, X] = [wholeNumbers(1, 5, 7), wholeNumbers(2, 7, 3)];
    const { high, low } = ExtendedMatrix.product(storage === 'dense' ? M : SparseMatrix.from(M), X);
    for (let i = 0; i < 5; i++) {
      for (let j = 0; j < 3; j++) {
        const exact = M.getRow(i).reduce((sum, entry, k) => sum + BigInt(entry) * BigInt(X.get(k, j)), 0n);
        expect(BigInt(high.get(i, j)) + BigInt(low.get(i, j))).toBe(exact);
      }
    }
  });
});

describe('a refined solve', () => {
  it('has every digit where a plain one has few, and knows both', () => {
    const P = pascal(16);
    const x = DenseMatrix.generate(16, 1, (i) => (i % 3) - 1.5);
    const { value, error, sensitivity, converged } = refinedSolve(
      new DirectSolver([P]).factor([one]),
      P.mmul(x),
    );
    expect(converged).toBe(true);
    expect(value[0].clone().sub(x).norm()).toBeLessThanOrEqual(error);
    expect(error).toBeLessThan(1e-14);
    expect(sensitivity).toBeGreaterThan(1e-9);
  });

  it.each([8, 80])('takes a complex sum of three matrices of size %d, and its transpose', (n) => {
    const band = (below: number, on: number, above: number): DenseMatrix =>
      DenseMatrix.generate(n, n, (i, j) => [below, on, above][j - i + 1] ?? 0);
    const [K, D, M] = [band(-3, 7, -2), band(0, 1, 1), band(1, 4, 0)];
    // At s = 2j the sum is K − 4 M + 2j D.
    const factors = new DirectSolver([K, D, M]).factor([one, Complex.of(0, 2), Complex.of(-4)]);
    const b = seededRandom(1).matrix(n, 2);
    for (const transposed of [false, true]) {
      const [re, im] = [K.clone().sub(M.clone().mul(4)), D.clone().mul(2)].map((part) =>
        transposed ? part.transpose() : part,
      );
      const [x, y] = refinedSolve(factors, b, { transposed }).value;
      expect(re.mmul(x).sub(im.mmul(y)).sub(b).norm()).toBeLessThan(1e-13);
      expect(re.mmul(y).add(im.mmul(x)).norm()).toBeLessThan(1e-13);
    }
  });

  it('says that it failed on a singular matrix whose pivots do not vanish', () => {
    const random = seededRandom(1);
    const whole = (rows: number, columns: number): DenseMatrix =>
      DenseMatrix.generate(rows, columns, () => Math.round(100 * random.normal()));
    const factors = new DirectSolver([whole(6, 5).mmul(whole(5, 6))]).factor([one]);
    expect(refinedSolve(factors, identity(6, 1)).converged).toBe(false);
  });
});

describe('a refined eigenvalue', () => {
  it('is right, and well determined, 30 decades below the size of its matrix', () => {
    const A = DenseMatrix.from([
      [-1e15, 1],
      [1, -2e-15],
    ]);
    const found = refineEigenvalue(new DirectSolver([A, identity(2)]), Complex.of(0.1), 1);
    // The determinant is 1, and the other eigenvalue is −1e15.
    expect(Math.abs((found?.value.re ?? NaN) / -1e-15 - 1)).toBeLessThan(1e-2);
    expect(found?.radius).toBeLessThan(1e-16);
  });
});
