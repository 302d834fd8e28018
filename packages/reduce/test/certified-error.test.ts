// Candidates may be ranked by samples of their error, but the result must carry the true peak.
import { blockDiagonal, DenseMatrix } from '@mor/linalg';
import { type StateSpace, stateSpace, transferFunction } from '@mor/lti';
import { expect, it } from 'vitest';
import { reduce } from '../src/index.js';

const centres = [0.35, 0.7, 1.1, 1.45, 1.8, 2.1, 2.45, 2.8];
const HIGHEST = 1.0001;

/** One strong lag, and beside it a band-pass channel for each centre. One of those peaks at `HIGHEST`, the rest at 1. */
function model(highestAt: number): StateSpace {
  const channels = [
    transferFunction({ numerator: [100], denominator: [1, 1] }),
    ...centres.map((centre) => {
      const [width, height] = [0.5 * centre, centre === highestAt ? HIGHEST : 1];
      return transferFunction({ numerator: [height * width, 0], denominator: [1, width, centre ** 2] });
    }),
  ];
  const [A, B, C] = (['A', 'B', 'C'] as const).map((name) =>
    blockDiagonal(...channels.map((channel) => DenseMatrix.from(channel[name]))),
  );
  return stateSpace({ A, B, C });
}

it.each(centres)('the error of keeping only the lag is the highest of the close peaks, at %d', (centre) => {
  const { error } = reduce(model(centre), { method: 'bt', order: 1 });
  expect(error.absolute).toBeCloseTo(HIGHEST, 8);
  expect(error.exact).toBe(true);
});

it.each([{ order: 1 }, { tolerance: 0.02 }])('the automatic choice for %o has an exact error', (target) => {
  const { error, order } = reduce(model(centres[0]), { ...target, effort: 'low' });
  expect([order, error.exact]).toEqual([1, true]);
});
