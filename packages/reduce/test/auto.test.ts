import { passivity } from '@mor/balanced';
import { lqgController } from '@mor/h2opt';
import { readModel } from '@mor/io/node';
import { frobeniusNorm, subtract, zeros } from '@mor/linalg';
import {
  butterworth,
  dcGain,
  discretize,
  feedback,
  isStable,
  massSpringDamper,
  modelError,
  parallel,
  penzlModel,
  poles,
  rlcLadder,
  standardForm,
  stateSpace,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { reduce, type ReduceOptions, reducer } from '../src/index.js';
import { failure, randomModel } from './models.js';

const focuses = (sampleTime: number): [string, ReduceOptions][] => {
  const inputWeight = butterworth({ order: 2, cutoff: 2, channels: 2, sampleTime });
  const outputWeight = butterworth({ order: 1, cutoff: 3, channels: 3, sampleTime });
  return [
    ['the peak gain', {}],
    ['the energy', { norm: 'h2' }],
    ['a band', { band: [2, 4] }],
    ['the peak in a band', { band: [2, 4], norm: 'hinf' }],
    ['a window', { window: [0, 2] }],
    ['a band and a window', { band: [0, 4], window: [0, 3] }],
    ['two weights', { inputWeight, outputWeight }],
    ['a weight and a band', { inputWeight, band: [1, 3] }],
  ];
};

describe.each([0, 0.1])('auto at the sample time %f', (sampleTime) => {
  const models = [1, 2].map((seed) =>
    sampleTime ? discretize(randomModel(seed), { sampleTime }) : randomModel(seed),
  );

  it.each(focuses(sampleTime))('is stable, no worse than truncation and truly measured in %s', (_, focus) => {
    for (const model of models) {
      const result = reduce(model, { ...focus, order: 5 });
      expect(isStable(result.model)).toBe(true);
      expect([result.model.states, result.model.sampleTime]).toEqual([5, sampleTime]);
      expect(result.error.absolute).toBeLessThanOrEqual(
        reduce(model, { ...focus, order: 5, method: 'bt' }).error.absolute,
      );
      expect(modelError(model, result.model, focus).absolute / result.error.absolute).toBeCloseTo(1, 6);
      expect(result.candidates.map(({ method }) => method)).toContain(result.method);
    }
  });

  it.each(focuses(sampleTime))('keeps the DC gain in %s', (_, focus) => {
    const { model, error } = reduce(models[0], { ...focus, order: 6, keep: ['dc'] });
    expect(frobeniusNorm(subtract(dcGain(model), dcGain(models[0])))).toBeLessThan(
      1e-8 * frobeniusNorm(dcGain(model)),
    );
    expect(error.relative).toBeLessThan(1);
  });
});

describe('auto', () => {
  const model = randomModel(3);

  it('is deterministic, and more effort is never worse', () => {
    const run = (effort: ReduceOptions['effort']) => reduce(model, { order: 4, band: [1, 3], effort });
    expect(run('medium').model.A.data).toEqual(run('medium').model.A.data);
    expect(run('medium').error.absolute).toBeLessThanOrEqual(run('low').error.absolute);
    expect(run('high').error.absolute).toBeLessThanOrEqual(run('low').error.absolute);
  });

  it('keeps the unstable poles of the model and adds none', () => {
    const unstable = parallel(model, stateSpace({ A: [[0.5]], B: [[1, 1]], C: [[1], [0], [1]] }));
    for (const focus of [{}, { band: [1, 3] as const }]) {
      const result = reduce(unstable, { ...focus, order: 5 });
      expect(poles(result.model).filter(({ re }) => re > 0)).toEqual([
        { re: expect.closeTo(0.5, 10), im: 0 },
      ]);
      expect(result.error.relative).toBeLessThan(1);
    }
  });

  it('keeps passivity, strict or not, and refuses a model that has none', () => {
    const ladder = standardForm(rlcLadder({ sections: 10 }));
    for (const full of [ladder, { ...ladder, D: zeros(1, 1) }]) {
      for (const focus of [{}, { band: [0.5, 1] as const }]) {
        for (const order of [2, 3, 5])
          expect(passivity(reduce(full, { ...focus, order, keep: ['passive'] }).model).passive).toBe(true);
      }
    }
    const both = reduce(ladder, { order: 4, keep: ['passive', 'dc'] });
    expect(both.details).toMatchObject({ passive: true, dcError: expect.closeTo(0, 8) });
    expect(() => reduce(massSpringDamper({ masses: 3 }), { order: 2, keep: ['passive'] })).toThrow(
      failure('not-passive', /rad\/s/),
    );
  });

  it('refuses to pass off a named method as keeping what it does not', () => {
    expect(() => reduce(model, { method: 'irka', order: 4, keep: ['dc'] })).toThrow(
      failure('no-solution', /DC gain.*auto/),
    );
    expect(reduce(model, { method: 'bt', order: 4, keep: ['dc'] }).details.dcError).toBeLessThan(1e-10);
  });

  it('finds the smallest controller that keeps the loop stable', () => {
    const plant = standardForm(
      stateSpace({ ...randomModel(5, 8, 1, 1), A: randomModel(5, 8).A.clone().add(0.4), D: 0 }),
    );
    const result = reduce(lqgController(plant), { plant });
    expect(isStable(plant)).toBe(false);
    expect(result.model.states).toBeLessThan(8);
    expect(isStable(feedback(plant, result.model))).toBe(true);
  });

  it('warns of a model that strays far outside its band, and only of that', () => {
    for (const order of [2, 4, 6, 8]) {
      const chain = massSpringDamper({ masses: 20, damping: 0.1 });
      const { model, warnings } = reduce(chain, { order, band: [0.5, 0.6] });
      expect(warnings.some((text) => /only in its focus/.test(text))).toBe(
        modelError(chain, model).relative > 10,
      );
    }
  });

  it('can be aborted from its progress report', () => {
    const controller = new AbortController();
    expect(() =>
      reduce(model, { order: 4, signal: controller.signal, onProgress: () => controller.abort() }),
    ).toThrow(failure('aborted'));
  });
});

describe('a tolerance', () => {
  const ladder = rlcLadder({ sections: 20 });

  it.each([{ method: 'bt' }, { method: 'irka', norm: 'h2' }, {}, { band: [0.5, 1] }] as ReduceOptions[])(
    'is met, and missed two orders below, with %j',
    (options) => {
      const { reduce: to } = reducer(ladder, options);
      for (const tolerance of [0.1, 1e-4]) {
        const { error, model } = to({ tolerance });
        expect(error.relative).toBeLessThanOrEqual(tolerance);
        for (const order of [model.states - 1, model.states - 2].filter((each) => each > 0))
          expect(to({ order }).error.relative).toBeGreaterThan(tolerance);
      }
    },
  );

  it('that no order meets is an error with the best reached', () => {
    expect(() => reduce(ladder, { tolerance: 1e-20 })).toThrow(
      failure('tolerance-not-met', /best relative hinf error reached is \d/),
    );
  });
});

describe('the bound', () => {
  it('is never below the measured error, down to rounding level and at full order', () => {
    const penzl = reducer(penzlModel({ realPoles: 60 }), { method: 'bt' });
    for (const order of [10, 20, 30, 66]) {
      const { error, errorBound } = penzl.reduce({ order });
      expect(errorBound).toBeGreaterThanOrEqual(error.absolute);
    }
  });
});

describe('a request', () => {
  it('with the boundary 0 is the one without', () => {
    const [plain, bounded] = [undefined, 0].map((boundary) =>
      reduce(massSpringDamper({ masses: 24 }), { order: 4, band: [0.4, 0.9], boundary }),
    );
    expect([bounded.method, bounded.error]).toEqual([plain.method, plain.error]);
  });

  const attempt = (options: object) => () => reduce(randomModel(1), options);

  it('is checked before any work', () => {
    expect(attempt({})).toThrow(failure('invalid-argument', /order or a tolerance/));
    expect(attempt({ order: 99 })).toThrow(failure('invalid-order', /14 states/));
    expect(attempt({ order: [2, 2] })).toThrow(failure('invalid-order', /one number/));
    expect(attempt({ order: 2, tol: 1 })).toThrow(failure('invalid-argument', /but is tol/));
    expect(attempt({ order: 2, band: [3, 1] })).toThrow(failure('invalid-argument', /empty/));
    expect(attempt({ order: 2, keep: ['gain'] })).toThrow(failure('invalid-argument', /dc, passive/));
    expect(() => reduce({ A: [[1]] } as never, { order: 1 })).toThrow(
      failure('invalid-argument', /not a model/),
    );
  });
});

const data = process.env.MOR_REFERENCE_DATA;

describe.skipIf(!data)('on a narrow band of the reference models, auto', () => {
  it.each([
    ['iss', 20, [9, 12]],
    ['beam', 10, [4, 6]],
    ['CDplayer', 10, [200, 400]],
    ['build', 6, [10, 15]],
  ] as const)('is 20 times better than truncation on %s', async (name, order, band) => {
    const model = await readModel(`${data}/models/${name}.mat`);
    const { error, stable } = reduce(model, { order, band });
    expect(stable).toBe(true);
    expect(20 * error.absolute).toBeLessThan(reduce(model, { order, band, method: 'bt' }).error.absolute);
  });
});
