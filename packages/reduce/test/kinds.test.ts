import { roesserFromKernel } from '@mor/discrete-2d';
import { type FractionalStateSpace, fractionalStateSpace } from '@mor/fractional';
import { decodeFile } from '@mor/io';
import { DenseMatrix, maxNorm, subtract } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import {
  compareModels,
  describeModel,
  exampleModel,
  examples,
  type ImageKernel,
  loadModel,
  type Model,
  modelNorms,
  modelSingularValues,
  reduce,
  saveModel,
  simulate,
} from '../src/index.js';
import { failure, randomModel } from './models.js';

const kernel = exampleModel('gaussian', 15) as ImageKernel;
const rod = exampleModel('fractional-rod', 8) as FractionalStateSpace;
const models: Record<string, Model> = {
  'state-space': exampleModel('heat', 5),
  fractional: rod,
  'mixed-order fractional': fractionalStateSpace({ ...rod, alpha: [0.7, 0.8, 0.7, 0.9, 0.7, 0.8, 0.9, 0.8] }),
  bilinear: exampleModel('bilinear-rod', 10),
  'quadratic-output': exampleModel('chain-energy', 6),
  roesser: roesserFromKernel(kernel.kernel),
  kernel,
};
const grid = (model: Model) =>
  'sampleTime' in model ? { duration: model.sampleTime ? 50 : 1, samples: 51 } : { samples: 31 };

describe.each(Object.entries(models))('a %s model', (_, model) => {
  it('is described, with falling singular values and a norm', () => {
    expect(describeModel(model)).toMatchObject({ kind: model.kind, inputs: 1, outputs: 1, stable: true });
    for (const values of modelSingularValues(model).values)
      expect([...values]).toEqual([...values].sort((a, b) => b - a));
    expect(modelNorms(model).h2).toBeGreaterThan(0);
  });

  it('is reduced to a tolerance, and the result survives each file format', async () => {
    const { model: reduced, error, stable } = reduce(model, { tolerance: 0.02 });
    expect(stable).toBe(true);
    expect(error.relative).toBeLessThanOrEqual(0.02);
    const response = simulate(reduced, grid(model)).outputs;
    expect(maxNorm(subtract(response, simulate(model, grid(model)).outputs))).toBeLessThan(
      0.2 * maxNorm(response),
    );

    for (const format of ['mat', 'npz', 'json'] as const) {
      const read = async (each: Model) => loadModel(await decodeFile(saveModel(each, format)));
      const [full, small] = [await read(model), await read(reduced)];
      expect([...full.warnings, ...small.warnings]).toEqual([]);
      expect(compareModels(full.model, [small.model])[0].relative / error.relative).toBeCloseTo(1, 6);
    }
  });
});

describe('a simulation', () => {
  it('of samples agrees with the step on the same input', () => {
    const model = randomModel(1);
    const step = simulate(model, { duration: 2, samples: 21 });
    const forced = simulate(model, { input: DenseMatrix.generate(21, 2, (_, j) => j), duration: 2 });
    expect(step.names).toEqual(['y1_u1', 'y2_u1', 'y3_u1', 'y1_u2', 'y2_u2', 'y3_u2']);
    expect(maxNorm(subtract(forced.outputs, step.outputs.sliceColumns(3)))).toBeLessThan(1e-12);
  });

  it('of a kernel for an impulse is the kernel', () => {
    const entries = DenseMatrix.from([
      [1, 2, 3],
      [4, 5, 6],
      [7, 8, 10],
    ]);
    const { outputs } = simulate({ kind: 'kernel', kernel: entries }, { input: 'impulse', samples: 3 });
    expect(maxNorm(subtract(outputs, entries))).toBeLessThan(1e-12);
  });
});

describe('what does not apply to a kind', () => {
  it('is refused by name', () => {
    expect(() => reduce(kernel, { order: 2, band: [0, 1] })).toThrow(
      failure('unsupported', /kernel model takes no band/),
    );
    expect(() => reduce(models.bilinear, { order: 2, norm: 'hinf' })).toThrow(
      failure('unsupported', /no norm "hinf"/),
    );
    expect(() => reduce(rod, { order: 2, keep: ['passive'] })).toThrow(failure('unsupported', /passive/));
    expect(() => compareModels(models.bilinear, [rod])).toThrow(
      failure('unsupported', /not with a fractional/),
    );
    expect(() => saveModel(rod, 'c')).toThrow(failure('unsupported-format'));
  });
});

describe('the examples', () => {
  it.each(examples.map(({ name }) => name))('include a stable %s', (name) => {
    expect(describeModel(exampleModel(name)).stable).toBe(true);
  });

  it('have names and limits', () => {
    expect(() => exampleModel('nonesuch')).toThrow(failure('invalid-argument', /penzl/));
    expect(() => exampleModel('heat', 1e5)).toThrow(failure('too-large'));
  });
});
