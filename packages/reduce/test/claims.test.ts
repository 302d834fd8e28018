import { balancedTruncation } from '@mor/balanced';
import { Complex, DenseMatrix, diagonal, sparseDiagonal } from '@mor/linalg';
import { heat2d, massSpringDamper, poles, type StateSpace, stateSpace, transferFunction } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  beamFrequencies,
  beamResponse,
  cantilever,
  narrowFilter,
  narrowFilterResponse,
} from '../../lti/test/hard-models.js';
import { compareModels, describeModel, modelResponse, exampleModel, reduce } from '../src/index.js';
import { failure } from './models.js';
import { evenPoints, maximum } from './reference/calculus.js';
import { distance } from './reference/distance.js';
import { responseOf } from './reference/linear.js';

/** The peak of the difference between a known response and that of a small model, near the given frequencies. */
function peakError(exact: (frequency: number) => Complex, model: StateSpace, points: number[]): number {
  const response = responseOf(model);
  return maximum((frequency) => {
    const { re, im } = response(frequency * (model.sampleTime || 1));
    return Complex.abs(Complex.subtract(exact(frequency), Complex.of(re[0], im[0])));
  }, points);
}

const lags = (...rates: number[]): StateSpace =>
  stateSpace({ A: diagonal(rates), B: rates.map(() => [1]), C: [rates.map(() => 1)] });

describe('the reported error is the true one', () => {
  const beta = 1e-3;
  const nearModes = beamFrequencies.slice(0, 8).flatMap((w) => evenPoints([0.7 * w, 1.3 * w], 30));

  it.each([40, 300])('for a cantilever of %d elements', (elements) => {
    const system = stateSpace(cantilever(elements, beta));
    const { model, error, errorBound } = reduce(system, { order: 4 });
    expect(Complex.format(poles(model)[0], 4)).toBe('-1.378+52.48j');
    const truth = peakError((frequency) => beamResponse(beta, frequency), model, nearModes);
    expect(error.absolute / truth).toBeCloseTo(1, 1);
    expect(errorBound).toBeGreaterThan(truth);
    expect(compareModels(system, [model])[0].absolute / truth).toBeCloseTo(1, 1);
  });

  it.each([[[]], [['dc']]] as const)('for a direct-form filter, keeping %j', (keep) => {
    const { model, error, warnings } = reduce(stateSpace(narrowFilter), { order: 7, keep });
    expect(error.absolute / peakError(narrowFilterResponse, model, evenPoints([0, 200], 200))).toBeCloseTo(
      1,
      3,
    );
    expect(error.absolute).toBeLessThan(1e-4);
    expect(warnings).toEqual([expect.stringMatching(/ill-conditioned.*exactly as they are stored/)]);
    if (keep.length > 0) expect(responseOf(model)(0).re[0]).toBeCloseTo(narrowFilterResponse(0).re, 8);
  });

  it('for a rigid body in a window, whose entries stay small', () => {
    const system = stateSpace({
      A: diagonal([0, 0, -1, -10]).set(0, 1, 1),
      B: [[0], [1], [1], [1]],
      C: [[1, 0, 1, 1]],
    });
    const { model, error } = reduce(system, { order: 2, window: [0, 2] });
    expect(error.absolute / distance(system, model, { norm: 'h2', window: [0, 2] })).toBeCloseTo(1, 4);
    const { A, B, C } = reduce(system, { order: 3 }).model;
    expect(Math.max(A.norm(), B.norm(), C.norm())).toBeLessThan(100);
  });
});

describe('a bound', () => {
  const inputWeight = transferFunction({ numerator: [1000], denominator: [1, 10] });

  it('on the plain error is not offered for the weighted one', () => {
    for (const [system, order] of [
      [massSpringDamper({ masses: 10 }), 3],
      [heat2d({ gridSize: 6 }), 6],
    ] as const)
      expect(reduce(system, { order, inputWeight })).toMatchObject({ errorBound: null, warnings: [] });
  });

  it('that the error attains holds all the same, and is not taken from it', () => {
    // For a symmetric model the error at rest is twice the sum of the discarded values.
    for (const order of [1, 2, 3, 4]) {
      const { error, errorBound, singularValues } = reduce(lags(-1, -2, -5, -9), { order, method: 'bt' });
      const theory = 2 * singularValues[0].slice(order).reduce((a, b) => a + b, 0);
      expect(errorBound).toBeGreaterThanOrEqual(error.absolute);
      // It is the theory's, or that with the fixed allowance for a norm of 1 + 1/2 + 1/5 + 1/9.
      const allowed = [theory, 1.001 * theory + (163 / 90) * 1e-10];
      expect(Math.min(...allowed.map((value) => Math.abs(value - Number(errorBound))))).toBeLessThan(1e-13);
    }
  });
});

describe('unstable poles', () => {
  it('that a window has reduced away are named', () => {
    const { stable, warnings } = reduce(lags(0.05, -1, -3), { order: 2, window: [0, 1] });
    expect(stable).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/poles \(0\.05\), and the result has none/)]);
  });

  it('set the least order', () => {
    expect(() => reduce(lags(1, 2, -10), { order: 0 })).toThrow(failure('invalid-order', /from 2 to 3/));
    expect(() => balancedTruncation(lags(1, 2, -10), { order: 0 })).toThrow(/from 2 to 3/);
  });

  it('leave the stable part as the reference of the relative error, which is said', () => {
    const { error, warnings } = reduce(lags(0.01, -1, -2), { order: 2 });
    expect(error).toMatchObject({ ofStablePart: true, relative: expect.closeTo(error.absolute / 1.5, 10) });
    expect(warnings.at(-1)).toMatch(
      `stable part of the model alone. Against the peak gain of the whole model it is ${Number((error.absolute / 98.5).toPrecision(3))}.`,
    );
  });

  it('beyond the number that the sparse solver splits off are kept by the dense one', () => {
    const rates = Array.from({ length: 2010 }, (_, i) => (i < 56 ? 10 * (i + 1) : -i));
    const ones = DenseMatrix.generate(rates.length, 1, () => 1);
    const system = stateSpace({ A: sparseDiagonal(rates), B: ones, C: ones.transpose() });
    const { model, error } = reduce(system, { order: 60, effort: 'low' });
    expect(poles(model).filter(({ re }) => re > 0)).toHaveLength(56);
    expect(error.relative).toBeLessThan(1e-3);
    expect(describeModel(system, { solver: 'sparse' }).summary).toMatch(/^At least/);
  });
});

describe('a model whose error cannot be measured', () => {
  // Within this window the kept pole grows beyond the range of a double.
  const request = { method: 'bt', window: [0, 1000] } as const;

  it('is returned all the same', () => {
    const { model, error, warnings } = reduce(lags(1, -1, -2, -3), { ...request, order: 3 });
    expect(model.states).toBe(3);
    expect(error).toEqual({ norm: 'h2', absolute: Infinity, relative: Infinity, exact: false });
    expect(warnings.join()).toMatch(/could not be measured\. The response grows/);
  });

  it('cannot meet a tolerance', () => {
    expect(() => reduce(lags(1, -1, -2, -3), { ...request, tolerance: 0.1 })).toThrow(
      failure('overflow', /A tolerance needs the error/),
    );
  });
});

describe('the response of a model', () => {
  it('is taken at the frequencies given, or on a grid that holds the resonances', () => {
    const system = transferFunction({ numerator: [1], denominator: [1, 0.02, 9] });
    expect(modelResponse(system, { frequencies: [0] }).values[0].get(0, 0)).toEqual({ re: 1 / 9, im: 0 });
    const { frequencies } = modelResponse(system, { band: [1, 10], count: 2 });
    expect(Array.from(frequencies)).toEqual([1, expect.closeTo(3, 4), 10]);
  });

  it('is refused where the request or the model has none', () => {
    expect(() => modelResponse(lags(-1), { frequencies: [1], band: [1, 2] })).toThrow(
      failure('invalid-argument', /not both/),
    );
    expect(() => modelResponse(exampleModel('bilinear-rod', 4))).toThrow(
      failure('unsupported', /Simulate it/),
    );
  });
});
