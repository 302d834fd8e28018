// What every result says of itself, whatever its method guarantees.
import { expect } from 'vitest';
import { distance } from '../reference/distance.js';
import type { Linear } from '../reference/linear.js';
import { isStable } from '../reference/stability.js';
import { peakBound } from './bounds.js';
import { expectBoundToHold, isPassive, loopIsStable } from './guarantees.js';
import type { Run } from './run.js';

const DIGITS = 5;

function expectAlike(reported: number, truth: number, what: string): void {
  if (truth === Infinity) expect(reported, what).toBe(Infinity);
  else expect(reported / truth, `${what}: ${reported} over ${truth}`).toBeCloseTo(1, DIGITS);
}

/** Fails unless the order, the errors, the bound and the verdicts of the result are true. */
export function checkReport(run: Run): void {
  const { subject, options, result, error } = run;
  expect(result.order).toEqual(options.order);
  expect(result.stable, 'stable').toBe(isStable(result.model));
  expect(result.error.norm).toBe(options.norm);
  expectAlike(result.error.absolute, error, 'the absolute error');
  // That of an unstable model is relative to its stable part, which the reference cannot split off.
  if (subject.unstablePole === undefined)
    expectAlike(
      result.error.relative,
      error / distance(subject.model, undefined, options),
      'the relative error',
    );

  const bounded = peakBound(run);
  if (bounded) expectBoundToHold(bounded);
  if ('passive' in result.details)
    expect(result.details.passive, 'passive').toBe(isPassive(result.model as Linear));
  if (options.plant) expect(result.details.closedLoopStable, 'closedLoopStable').toBe(loopIsStable(run));
}
