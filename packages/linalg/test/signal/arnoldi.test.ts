import { expect, it } from 'vitest';
import {
  columnVector,
  Complex,
  dominantSubspace,
  eigenvalues,
  maxNorm,
  multiply,
  scaleColumns,
  seededRandom,
  subtract,
  transposeTimes,
} from '../../src/index.js';

it.each([1, 3, 150])('finds invariant subspaces of the largest eigenvalues at size %d', (n) => {
  const A = scaleColumns(
    seededRandom(n).matrix(n, n),
    Array.from({ length: n }, (_, j) => 0.9 ** j),
  );
  const apply = (x: Float64Array): Float64Array => A.mmul(columnVector(x)).data;
  const applyTransposed = (x: Float64Array): Float64Array => transposeTimes(A, columnVector(x)).data;
  const count = Math.min(n, 6);
  const subspace = dominantSubspace({ rows: n, columns: n, apply, applyTransposed }, count);
  const moduli = eigenvalues(A)
    .map(Complex.abs)
    .sort((a, b) => b - a);
  expect(subspace.eigenvalues.map(Complex.abs)).toEqual(
    moduli.slice(0, count).map((modulus) => expect.closeTo(modulus, 10)),
  );
  for (let size = 1; size <= count; size++) {
    const V = subspace.basis(size);
    expect(V.columns).toBe(moduli[size] === moduli[size - 1] ? size + 1 : size);
    expect(maxNorm(subtract(A.mmul(V), multiply(V, V.transpose(), A, V)))).toBeLessThan(1e-10);
  }
});
