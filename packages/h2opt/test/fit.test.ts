import { balancedTruncation } from '@mor/balanced';
import {
  add,
  Complex,
  frobeniusNorm,
  lyapunov,
  seededRandom,
  subtract,
  symmetricEigenvalues,
  timesTranspose,
} from '@mor/linalg';
import {
  dual,
  type Focus,
  h2Norm,
  modelError,
  parallel,
  poles,
  series,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  approximateGramianFactor,
  approximateTruncation,
  cure,
  h2Gradient,
  irka,
  pork,
  refit,
} from '../src/index.js';
import {
  exactly,
  expectClose,
  expectRefusal,
  expectSameResponse,
  expectSlope,
  h2Error,
  randomModel,
  seeds,
  withoutFeedthrough,
} from './support.js';

const pair = [Complex.of(1.5, 2), Complex.of(1.5, -2)];
const pairDirections = [
  [Complex.of(1, 0.5), 2],
  [Complex.of(1, -0.5), 2],
];
const points = { shifts: [...pair, 3], rightDirections: [...pairDirections, [1, -1]] };

function focuses(sampleTime: number): [string, Focus][] {
  const inputWeight = randomModel(11, { states: 3, inputs: 3, outputs: 2, sampleTime });
  const outputWeight = randomModel(12, { states: 2, inputs: 3, outputs: 2, sampleTime });
  return [
    ['no focus', {}],
    ['a band', { band: [0.5, 2] }],
    ['an open band', { band: [2, Infinity] }],
    ['a window', { window: [0.2, 1.5] }],
    ['an open window', { window: [0.2, Infinity] }],
    ['an input weight', { inputWeight }],
    ['an output weight', { outputWeight }],
    ['two weights', { inputWeight, outputWeight }],
  ];
}

describe.each([0, 0.1])('with sample time %f', (sampleTime) => {
  const system = randomModel(1, { sampleTime });
  const energy = (model: StateSpace, focus: Focus): number => h2Norm(withoutFeedthrough(model), focus) ** 2;

  describe.each(focuses(sampleTime))('in %s', (_, focus) => {
    it('pork has the poles asked for and an error orthogonal to it', () => {
      const { model, stable } = pork(system, { ...points, ...focus });
      const expected = sampleTime > 0 ? [1 / 3, 0.4, 0.4] : [2.5, 2.5, 3];
      poles(model)
        .map(Complex.abs)
        .sort()
        .forEach((size, k) => expectClose(size, expected[k], 1e-12));
      expect(stable).toBe(true);
      expectClose(h2Error(system, model, focus) ** 2 + energy(model, focus), energy(system, focus), 1e-9);
    });

    it('pork is the least-squares optimum, and never worse with more shifts', () => {
      const { model } = pork(system, { ...points, ...focus });
      const error = h2Error(system, model, focus);
      const nudge = seededRandom(1).matrix(3, 3);
      for (const step of [-1e-3, 1e-3])
        expect(h2Error(system, { ...model, C: add(model.C, nudge, step) }, focus)).toBeGreaterThan(error);
      const fewer = pork(system, { shifts: pair, rightDirections: pairDirections, ...focus }).model;
      expect(h2Error(system, fewer, focus)).toBeGreaterThan(error);
    });

    it('the output side is the input side of the dual', () => {
      const { inputWeight, outputWeight } = focus;
      const mirror = {
        ...focus,
        inputWeight: outputWeight && dual(outputWeight),
        outputWeight: inputWeight && dual(inputWeight),
      };
      const { model } = pork(dual(system), {
        shifts: points.shifts,
        leftDirections: points.rightDirections,
        ...mirror,
      });
      expectSameResponse(dual(model), pork(system, { ...points, ...focus }).model, 1e-8);
    });

    it('refit keeps the poles and lowers the error', () => {
      const start = balancedTruncation(system, { order: 3 }).model;
      const { model } = refit(system, start, focus);
      poles(model).forEach((pole, k) => expectClose(pole.re, poles(start)[k].re, 1e-12));
      expect(h2Error(system, model, focus)).toBeLessThan(h2Error(system, start, focus));
    });

    if (focus.inputWeight ?? focus.outputWeight) return;

    it('refit meets both optimality conditions', () => {
      const start = balancedTruncation(system, { order: 3 }).model;
      const [before, after] = [start, refit(system, start, { ...focus, maxIterations: 2000 }).model].map(
        (model) => {
          const { B, C } = h2Gradient(system, model, focus);
          return Math.hypot(frobeniusNorm(B), frobeniusNorm(C));
        },
      );
      expect(after).toBeLessThan(1e-3 * before);
    });

    it('the gradient agrees with finite differences', () => {
      const model = { ...randomModel(2, { states: 3, sampleTime }), D: system.D };
      const gradient = h2Gradient(system, model, focus);
      for (const name of ['A', 'B', 'C'] as const)
        expectSlope(
          gradient[name],
          model[name],
          (moved) => h2Error(system, { ...model, [name]: moved }, focus) ** 2,
        );
    });
  });

  it('refit fits around a feedthrough of the model where that is finite', () => {
    const start = { ...balancedTruncation(system, { order: 3 }).model, D: seededRandom(5).matrix(3, 2) };
    const inputWeight = withoutFeedthrough(randomModel(11, { states: 3, outputs: 2, sampleTime }));
    for (const focus of [{ band: [0.5, 2] }, { inputWeight }] as const) {
      const { model } = refit(system, start, { ...focus, matrices: 'C' });
      expect(model.D).toEqual(start.D);
      for (const step of [-1e-3, 1e-3]) {
        const nudged = { ...model, C: add(model.C, seededRandom(1).matrix(3, 3), step) };
        expect(h2Error(system, nudged, focus)).toBeGreaterThan(h2Error(system, model, focus));
      }
    }
  });

  it('refit sets the unstable part of the full model aside', () => {
    const growing = stateSpace({ ...randomModel(5, { states: 1, sampleTime }), A: [[1.3]] });
    const start = balancedTruncation(system, { order: 3 }).model;
    const { model } = refit(parallel(system, growing), parallel(start, growing), { matrices: 'C' });
    expectSameResponse(model, parallel(refit(system, start, { matrices: 'C' }).model, growing), 1e-8);
    expectRefusal(() => refit(parallel(system, growing), start), 'unstable', /poles 1.3/);
    const [whole, focus] = [parallel(system, growing), { window: [0, 1] } as const];
    expect(h2Error(whole, refit(whole, start, focus).model, focus)).toBeLessThan(
      h2Error(whole, start, focus),
    );
  });
});

describe('pork', () => {
  const system = randomModel(1);

  it.each(seeds)('orders its feedthroughs: joint, optimal, keep (%i)', (seed) => {
    const inputWeight = withoutFeedthrough(randomModel(seed + 20, { states: 3, outputs: 2 }));
    const [joint, optimal, keep] = (['joint', 'optimal', 'keep'] as const).map((feedthrough) =>
      h2Error(system, pork(system, { ...points, inputWeight, feedthrough }).model, { inputWeight }),
    );
    expect(joint).toBeLessThan(optimal);
    expect(optimal).toBeLessThan(keep);
  });

  it('keeps D where the weight has a feedthrough of full rank', () => {
    const inputWeight = randomModel(21, { states: 3, outputs: 2 });
    expect(pork(system, { ...points, inputWeight, feedthrough: 'joint' }).model.D).toEqual(system.D);
  });

  it('approximates the weighted Gramian from below', () => {
    const inputWeight = randomModel(21, { states: 3, outputs: 2 });
    const { A, B } = series(inputWeight, system);
    const gramian = lyapunov(A, timesTranspose(B, B)).slice(3, 11, 3, 11);
    const Z = approximateGramianFactor(system, { ...points, inputWeight });
    const left = symmetricEigenvalues(subtract(gramian, timesTranspose(Z, Z)));
    expect(left[0]).toBeGreaterThan(-1e-12 * frobeniusNorm(gramian));
    expect(frobeniusNorm(Z) ** 2).toBeGreaterThan(0.05 * gramian.trace());
  });

  it('is stable from an order alone, and refuses unstable shifts', () => {
    expect(pork(system, { order: 3, window: [0, 1] }).stable).toBe(true);
    expectRefusal(
      () => pork(system, { shifts: [-0.1], window: [0, 1] }),
      'unstable',
      /pole 0.1.*allowUnstable/,
    );
    expectRefusal(
      () => pork(system, { shifts: [-0.1], allowUnstable: true }),
      'unstable',
      /positive real parts\./,
    );
    expect(pork(system, { shifts: [-0.1], window: [0, 1], allowUnstable: true }).stable).toBe(false);
  });
});

describe('approximateTruncation', () => {
  const system = randomModel(1);

  it('returns a fixed point from its own data', () => {
    const focus = { band: [0.5, 2] } as const;
    const { model } = irka(system, { order: 3, keep: 'last', ...focus, ...exactly });
    expectSameResponse(
      approximateTruncation(system, { order: 3, start: model, ...focus }).model,
      model,
      1e-7,
    );
  });

  it('is balanced truncation once the data are complete', () => {
    const [approximate, exact] = [
      approximateTruncation(system, { order: 4 }),
      balancedTruncation(system, { order: 4 }),
    ];
    expectSameResponse(approximate.model, exact.model, 1e-7);
    expectClose(approximate.singularValues[3], exact.singularValues[3], 1e-8);
  });
});

describe.each([{}, { window: [0.2, 2] }, { band: [0.5, 2] }] as const)('cure in %o', (focus) => {
  const system = randomModel(3, { states: 12 });

  it('is pork for one step, and for one input', () => {
    expectSameResponse(
      cure(system, { steps: [points], ...focus }).model,
      pork(system, { ...points, ...focus }).model,
      1e-9,
    );
    const single = randomModel(3, { inputs: 1 });
    const { model } = cure(single, { steps: [{ shifts: pair }, { shifts: [3] }], ...focus });
    expectSameResponse(model, pork(single, { shifts: points.shifts, ...focus }).model, 1e-9);
  });

  it('takes a shift again, with errors that fall and are true', () => {
    const { model, history } = cure(system, { steps: [points, points], ...focus });
    expect(history[1].error).toBeLessThan(history[0].error);
    expectClose(history[1].error, h2Error(system, model, focus), 1e-7);
  });

  it.each(['input', 'output'] as const)('meets an order or a tolerance from the %s side', (side) => {
    expect(cure(system, { order: 5, side, ...focus })).toMatchObject({ stable: true, model: { states: 5 } });
    const { model, history } = cure(system, { tolerance: 0.05, side, ...focus });
    const strictlyProper = [system, model].map(withoutFeedthrough);
    expect(modelError(strictlyProper[0], strictlyProper[1], { norm: 'h2', ...focus }).relative).toBeLessThan(
      0.05,
    );
    expect(history.map(({ error }) => error)).toEqual(
      history.map(({ error }) => error).sort((a, b) => b - a),
    );
    expectRefusal(
      () => cure(system, { tolerance: 1e-9, maxOrder: 3, ...focus }),
      'tolerance-not-met',
      /at order 3/,
    );
  });
});

it('cure refuses a discrete model by name', () => {
  expectRefusal(
    () => cure(randomModel(1, { sampleTime: 1 }), { order: 2 }),
    'unsupported',
    /cure needs a continuous/,
  );
});
