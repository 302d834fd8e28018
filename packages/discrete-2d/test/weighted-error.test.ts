// With several channels, the side on which a weight stands changes the error W (F − Fr) V.
import { add, DenseMatrix, diagonal, scale } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import { roesser, type Roesser, roesserError } from '../src/index.js';
import { randomModel } from './support.js';

/** A weight with the same response at all frequencies. */
function constant(D: DenseMatrix): Roesser {
  const model = randomModel(1, [1, 1], [D.rows, D.columns]);
  return roesser({ ...model, C1: scale(model.C1, 0), C2: scale(model.C2, 0), D });
}

// The error is 1 from the second input to the first output, and 0 elsewhere.
const full = randomModel(2, [1, 1], [2, 2]);
const reduced = roesser({ ...full, D: add(full.D, new DenseMatrix(2, 2).set(0, 1, 1)) });

const inputWeight = constant(diagonal([2, 5]));
const outputWeight = constant(diagonal([3, 7]));

describe.each(['hinf', 'h2'] as const)('the %s error', (norm) => {
  it.each([
    ['the input weight scales the columns', { inputWeight }, 5],
    ['the output weight scales the rows', { outputWeight }, 3],
    ['two weights scale both', { inputWeight, outputWeight }, 15],
    ['an input weight may have fewer inputs', { inputWeight: constant(DenseMatrix.from([[2], [5]])) }, 5],
    ['an output weight may have fewer outputs', { outputWeight: constant(DenseMatrix.from([[3, 7]])) }, 3],
  ])('%s', (_, weights, expected) => {
    expect(roesserError(full, reduced, { norm, ...weights }).absolute).toBeCloseTo(expected, 10);
  });
});
