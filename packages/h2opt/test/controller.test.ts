import { addIdentity, identity, scale } from '@mor/linalg';
import {
  type DenseStateSpace,
  feedback,
  isStable,
  poles,
  series,
  stability,
  stateSpace,
  staticGain,
  zeroPoleGain,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { closedLoopWeight, lqgController, pork, reduceController } from '../src/index.js';
import { expectRefusal, expectSameResponse, randomModel } from './support.js';

/** A plant with a feedthrough and, for most seeds, unstable poles. */
function plantOf(seed: number, sampleTime: number = 0): DenseStateSpace {
  const plant = randomModel(seed, { states: 6, inputs: 1, outputs: 2, sampleTime });
  return {
    ...plant,
    A: sampleTime > 0 ? scale(plant.A, 2) : addIdentity(plant.A, 2.4),
    D: scale(plant.D, 0.1),
  };
}

describe.each([0, 0.1])('controller reduction with sample time %f', (sampleTime) => {
  it('the LQG controller stabilises, and the weight is the loop from either side', () => {
    const plant = plantOf(1, sampleTime);
    const controller = lqgController(plant, { inputCost: [[0.5]] });
    expect(isStable(plant)).toBe(false);
    const sensitivity = feedback(staticGain(identity(2), sampleTime), series(controller, plant));
    expectSameResponse(closedLoopWeight(plant, controller), series(plant, sensitivity), 1e-9);
  });

  it.each(['pork', 'irka', 'truncation'] as const)(
    'a certificate of %s implies a stable loop, and unstable poles stay',
    (method) => {
      const results = [1, 2, 3, 4, 5, 6].flatMap((seed) => {
        const plant = plantOf(seed, sampleTime);
        const controller = lqgController(plant);
        const unstable = stability(controller).unstablePoles;
        return [Math.max(1, unstable.length), 5].map((order) => {
          const result = reduceController(plant, controller, {
            order,
            method,
            side: seed % 2 ? 'input' : 'output',
          });
          expect(result.closedLoopStable).toBe(isStable(feedback(plant, result.model)));
          expect(result.closedLoopStable || !result.certified).toBe(true);
          expect(result.closedLoopError.absolute < Infinity).toBe(result.closedLoopStable);
          expect([result.model.states, result.unstablePolesKept]).toEqual([order, unstable.length]);
          unstable.forEach((pole, k) => expect(poles(result.model)[k].re).toBeCloseTo(pole.re, 8));
          return result;
        });
      });
      expect(results.some(({ certified }) => certified)).toBe(true);
      expect(results.some(({ closedLoopStable }) => !closedLoopStable)).toBe(true);
    },
  );
});

describe('controller reduction', () => {
  const plant = plantOf(1);
  const controller = lqgController(plant);

  it('is pork with the closed-loop weight', () => {
    const inputWeight = closedLoopWeight(plant, controller);
    const shifts = [1, 2.2];
    expectSameResponse(
      reduceController(plant, controller, { shifts }).model,
      pork(controller, { shifts, inputWeight }).model,
      1e-8,
    );
  });

  it('finds the least order with a stable loop, or within a tolerance', () => {
    const least = reduceController(plant, controller);
    expect(least.closedLoopStable).toBe(true);
    for (let order = Math.max(1, least.unstablePolesKept); order < least.model.states; order++)
      expect(reduceController(plant, controller, { order }).closedLoopStable).toBe(false);
    const tight = reduceController(plant, controller, { tolerance: 0.05 });
    expect(tight.weightedError.hinf.absolute).toBeLessThan(0.05);
    expect(tight.model.states).toBeGreaterThan(least.model.states);
  });

  it('refuses a controller that does not stabilise, and notices the sign', () => {
    const negated = { ...controller, C: scale(controller.C, -1) };
    expectRefusal(
      () => reduceController(plant, negated, { order: 3 }),
      'unstable',
      /positive feedback, so negate/,
    );
    const uncontrollable = stateSpace({
      A: [
        [1, 0],
        [0, -1],
      ],
      B: [[0], [1]],
      C: [[1, 1]],
    });
    expectRefusal(() => lqgController(uncontrollable), 'no-solution', /controllable/);
  });
});

it('returns a controller even if the error of its loop cannot be measured', () => {
  const plant = zeroPoleGain({ poles: [-1, -2], gain: 1e300 });
  const controller = zeroPoleGain({ poles: [-3, -5], gain: 1e-300 });
  const { closedLoopError, weightedError, warnings } = reduceController(plant, controller, { order: 0 });
  expect(closedLoopError).toEqual({ norm: 'hinf', absolute: Infinity, relative: Infinity, exact: false });
  expect(warnings.join()).toMatch(/could not be measured.*beyond the range of a double/);
  // K P / (1 + K P) peaks at rest, where K P = 1/30.
  expect(weightedError.hinf.absolute).toBeCloseTo(1 / 31, 10);
});
