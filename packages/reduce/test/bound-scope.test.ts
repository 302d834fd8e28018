// An a priori bound is one on the peak gain of the whole error. It is `errorBound` only where it bounds `error`.
import { transferFunction } from '@mor/lti';
import { expect, it } from 'vitest';
import { reduce, type ReduceOptions } from '../src/index.js';

// 1/(s + 1) + 1/(s + 3). Both Gramians are [1/2, 1/4; 1/4, 1/6], and the bound is twice their lesser eigenvalue.
const model = transferFunction({ numerator: [2, 4], denominator: [1, 4, 3] });
const bound = 2 / 3 - Math.sqrt(13) / 6;
const truncate = (options: ReduceOptions) => reduce(model, { method: 'bt', order: 1, ...options });

it('the bound covers the peak in a band', () => {
  const { errorBound, details } = truncate({ norm: 'hinf', band: [1, 2] });
  expect(errorBound).toBeCloseTo(bound, 12);
  expect(details.peakErrorBound).toBeUndefined();
});

it.each<ReduceOptions>([
  { norm: 'h2' },
  { norm: 'h2', window: [0, 1] },
  { norm: 'hinf', window: [0, 0.1] },
  { norm: 'hinf', window: [1, Infinity] },
])('under %j it is only a detail', (options) => {
  const { errorBound, details } = truncate(options);
  expect(errorBound).toBeNull();
  expect(details.peakErrorBound).toBeCloseTo(bound, 12);
});

it('a window can raise the peak of the error above the bound', () => {
  const { error, errorBound } = truncate({ norm: 'hinf', window: [0.2, 50] });
  expect(error.absolute).toBeGreaterThan(1.05 * bound);
  expect(errorBound).toBeNull();
});
