import { balancedTruncation } from '@mor/balanced';
import { frobeniusNorm, identity } from '@mor/linalg';
import {
  heat2d,
  modelError,
  poles,
  reusable,
  type StateSpace,
  stateSpace,
  staticGain,
  transferFunction,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { h2Gradient, irka, polish, pork, refit } from '../src/index.js';
import { expectRefusal, expectSameResponse, h2Error, randomModel, seeds } from './support.js';

describe.each([0, 0.1])('polish with sample time %f', (sampleTime) => {
  describe.each([{}, { band: [0.5, 2] }, { window: [0.1, 1.5] }] as const)('in %o', (focus) => {
    it.each(seeds)('lowers the error and keeps a stable model stable (%i)', (seed) => {
      const system = reusable(randomModel(seed, { sampleTime, inputs: 1 + (seed % 3), outputs: 2 }));
      const start = balancedTruncation(system, { order: 3 }).model;
      const { model, stable } = polish(system, start, focus);
      expect([stable, model.sampleTime]).toEqual([true, sampleTime]);
      expect(h2Error(system, model, focus)).toBeLessThanOrEqual(
        h2Error(system, refit(system, start, focus).model, focus),
      );
    });

    it('ends where the gradient vanishes', () => {
      const system = randomModel(1, { sampleTime });
      const start = balancedTruncation(system, { order: 2 }).model;
      const { model, converged } = polish(system, start, focus);
      const slope = (at: StateSpace): number =>
        Math.hypot(...Object.values(h2Gradient(system, at, focus)).map(frobeniusNorm));
      expect(converged).toBe(true);
      expect(slope(model)).toBeLessThan(1e-4 * slope(start));
    });
  });
});

describe('polish', () => {
  const resonant = transferFunction({ numerator: [1], denominator: [1, 1, 4] });
  const damped = transferFunction({ numerator: [1], denominator: [1, 6, 5] });

  it.each([{}, { band: [0.2, 3] }, { window: [0, 3] }] as const)(
    'turns real poles into a pair and back in %o',
    (focus) => {
      expectSameResponse(polish(resonant, damped, focus).model, resonant, 1e-6);
      expectSameResponse(polish(damped, resonant, focus).model, damped, 1e-6);
    },
  );

  it('starts from a double pole', () => {
    const defective = stateSpace({
      A: [
        [-1, 1],
        [0, -1],
      ],
      B: [[0], [1]],
      C: [[1, 0]],
    });
    expectSameResponse(polish(resonant, defective).model, resonant, 1e-6);
  });

  it.each([{}, { band: [20, 22] }, { window: [0.05, 0.1] }] as const)(
    'never raises an error that Gramians cannot see in %o',
    (focus) => {
      const system = reusable(heat2d({ gridSize: 10 }));
      const errors = [3, 5, 9, 12].map((order) => {
        const start = irka(system, { order, ...focus }).model;
        const [before, after] = [start, polish(system, start, { ...focus, maxIterations: 40 }).model].map(
          (model) => modelError(system, model, { norm: 'h2', ...focus }).relative,
        );
        // The measured error itself is good to about 1e-14 of the norm.
        expect(after).toBeLessThanOrEqual(before + 1e-14);
        return after;
      });
      expect(Math.min(...errors)).toBeLessThan(1e-9);
    },
  );

  it('mirrors unstable poles on request, and wins back some of the price', () => {
    const system = randomModel(2, { inputs: 1, outputs: 1 });
    const focus = { band: [0.5, 2], requireStable: true } as const;
    const start = pork(system, { shifts: [-0.2, 2.1], band: focus.band, allowUnstable: true }).model;
    const [mirrored, polished] = [refit, polish].map((improve) => improve(system, start, focus));
    expect(poles(mirrored.model)[0].re).toBeCloseTo(-0.2, 10);
    expect(polished).toMatchObject({ stable: true, warnings: [expect.stringMatching(/mirrored/)] });
    expect(h2Error(system, polished.model, focus)).toBeLessThan(h2Error(system, mirrored.model, focus));
  });

  it('holds back a pole that would stand in for a change of D', () => {
    const start = stateSpace({
      A: [
        [-3, 0],
        [0, -20],
      ],
      B: [[1], [1]],
      C: [[1, 1]],
      D: 1,
    });
    const lag = transferFunction({ numerator: [2, 3], denominator: [1, 1] });
    const { model, stable } = polish(lag, start, { band: [0.5, 2] });
    expect(stable).toBe(true);
    expect(poles(model)[1].re).toBeGreaterThan(-1e5);
    expect(h2Error(lag, model, { band: [0.5, 2] })).toBeLessThan(1e-3);
  });

  it('keeps to its budget, and refuses weights', () => {
    const [system, start] = [randomModel(1), randomModel(2, { states: 4 })];
    expect(polish(system, start, { maxIterations: 3 })).toMatchObject({
      iterations: 3,
      stopReason: 'max-iterations',
    });
    expectRefusal(
      () => polish(system, start, { inputWeight: staticGain(identity(2)) }),
      'unsupported',
      /no weight/,
    );
  });
});
