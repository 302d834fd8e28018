import { roesserFromKernel } from '@mor/discrete-2d';
import { lqgController } from '@mor/h2opt';
import {
  butterworth,
  discretize,
  massSpringDamper,
  rlcLadder,
  standardForm,
  transferFunction,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  compareModels,
  exampleModel,
  findMethods,
  type ImageKernel,
  type MethodInfo,
  methods,
  type Model,
  reduce,
  type ReduceOptions,
} from '../src/index.js';
import { failure, randomModel } from './models.js';

const ladder = standardForm(rlcLadder({ sections: 6 }));
const kernel = exampleModel('gaussian', 9) as ImageKernel;
const plant = standardForm(massSpringDamper({ masses: 4 }));

/** The requests that a method claims to serve: each kind of model and time domain, with the first part of its focus. */
function requestsFor({ models, time, focus: [part] }: MethodInfo): [Model, ReduceOptions][] {
  const linear = [
    ...(time === 'discrete' ? [] : [ladder]),
    ...(time === 'continuous' ? [] : [discretize(ladder, { sampleTime: 0.5, method: 'tustin' })]),
  ];
  const subjects: Record<string, Model[]> = {
    'state-space': linear,
    controller: [lqgController(plant)],
    fractional: [exampleModel('fractional-rod', 8)],
    bilinear: [exampleModel('bilinear-rod', 8)],
    'quadratic-output': [exampleModel('chain-energy', 4)],
    roesser: [roesserFromKernel(kernel.kernel)],
    kernel: [kernel],
  };
  return models.flatMap((kind) =>
    subjects[kind].map((model): [Model, ReduceOptions] => {
      if (kind === 'controller') return [model, { plant, order: 6 }];
      if (!('sampleTime' in model)) return [model, { order: [3, 3] }];
      const lag = transferFunction({ numerator: [1, 1.2], denominator: [1, 1] });
      const inputWeight = model.sampleTime > 0 ? discretize(lag, { sampleTime: model.sampleTime }) : lag;
      return [
        model,
        {
          order: 4,
          ...(part &&
            {
              band: { band: [0.1, 1] as const },
              window: { window: [0, 12] as const },
              weights: { inputWeight },
            }[part]),
        },
      ];
    }),
  );
}

describe.each(methods.map((method) => [method.name, method] as const))('the method %s', (name, method) => {
  it('reduces what it claims to, keeps its guarantees and reports the true error', () => {
    for (const [model, options] of requestsFor(method)) {
      const result = reduce(model, { ...options, method: name });
      expect(result.order).toEqual(options.order);
      if (method.guarantees.includes('stable')) expect(result.stable).toBe(true);
      if (method.guarantees.includes('passive')) expect(result.details.passive).toBe(true);
      if (method.guarantees.includes('error bound'))
        expect(result.errorBound ?? result.details.peakErrorBound).toBeGreaterThan(0);
      if (result.errorBound !== null)
        expect(result.error.absolute).toBeLessThanOrEqual(result.errorBound * (1 + 1e-6));
      if (options.plant) expect(result.details.closedLoopStable).toBe(true);
      else
        expect(compareModels(model, [result.model], options)[0].absolute / result.error.absolute).toBeCloseTo(
          1,
          6,
        );
    }
  });
});

describe('the catalogue', () => {
  it('is plain data, and no name means two methods for one kind of model', () => {
    expect(structuredClone(methods)).toEqual(methods);
    const names = methods.flatMap(({ name, aliases, models }) =>
      models.flatMap((kind) => [name, ...aliases].map((each) => `${kind} ${each.replaceAll('-', '')}`)),
    );
    expect(names.filter((each, i) => names.indexOf(each) !== i)).toEqual([]);
  });

  it('names library functions that exist', async () => {
    for (const { implementation } of methods.slice(1)) {
      const [module, functions] = implementation.split(': ');
      expect(Object.keys(await import(module))).toEqual(expect.arrayContaining(functions.split(', ')));
    }
  });

  it("answers to the papers' acronyms in any spelling", () => {
    expect(findMethods('FLHMOR').map(({ name }) => name)).toEqual(['flitia']);
    expect(findMethods('sreeramGhafoor')).toHaveLength(1);
  });

  it('says why a method does not apply', () => {
    const model = randomModel(1);
    const attempt = (options: ReduceOptions) => () => reduce(model, { order: 4, ...options });
    expect(attempt({ method: 'nonesuch' })).toThrow(
      failure('invalid-argument', /no method "nonesuch".*bt, spa/),
    );
    expect(attempt({ method: 'flbt' })).toThrow(failure('invalid-argument', /flbt needs a band/));
    expect(attempt({ method: 'frac-bt' })).toThrow(failure('unsupported', /reduces fractional models/));
    expect(attempt({ method: 'controller-bt' })).toThrow(failure('unsupported', /needs the plant/));
    expect(attempt({ method: 'bt', parameters: { alpha: 1 } })).toThrow(
      failure('invalid-argument', /one of technique/),
    );
    expect(attempt({ method: 'irka', parameters: { refit: 'no' } })).toThrow(
      failure('invalid-argument', /true or false/),
    );
  });

  it('warns of a focus that a method ignores, and withholds a bound that does not cover it', () => {
    const inputWeight = butterworth({ order: 2, cutoff: 1, channels: 2 });
    const result = reduce(randomModel(1), { method: 'bt', order: 4, inputWeight });
    expect(result.warnings).toEqual([expect.stringMatching(/no account of the weights/)]);
    expect(result.errorBound).toBeNull();
  });
});
