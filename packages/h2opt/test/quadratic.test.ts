import { balancedTruncation, frequencyLimitedTruncation, timeLimitedTruncation } from '@mor/balanced';
import {
  add,
  type DenseMatrix,
  frobeniusNorm,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  subtract,
  symmetrize,
} from '@mor/linalg';
import { butterworth, h2Norm, type StateSpace, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { irka } from '../src/index.js';
import {
  bandMatrix,
  type DenseQuadraticModel,
  quadraticError,
  quadraticGradient,
  quadraticIrka,
  type QuadraticModel,
  quadraticModel,
  quadraticNorm,
  quadraticRefit,
  quadraticResponse,
  quadraticTruncation,
} from '../src/quadratic.js';
import {
  badlyScaled,
  exactly,
  expectClose,
  expectRefusal,
  expectSameResponse,
  expectSlope,
  randomModel,
  wildScales,
} from './support.js';

function randomQuadratic(seed: number, states: number = 6, strength: number = 0.5): DenseQuadraticModel {
  const random = seededRandom(seed + 100);
  const M = [0, 1, 2].map(() => scale(random.matrix(states, states), strength));
  return quadraticModel({ ...randomModel(seed, { states }), D: 0, M }) as DenseQuadraticModel;
}

const linearPart = (model: QuadraticModel): StateSpace => stateSpace(model);
const system = randomQuadratic(1);

describe.each([
  [{}, 1 / 4, balancedTruncation],
  [{ band: [1, 3] }, (Math.atan(3 / 2) - Math.atan(1 / 2)) / (2 * Math.PI), frequencyLimitedTruncation],
  [{ window: [0.1, 1] }, (Math.exp(-0.4) - Math.exp(-4)) / 4, timeLimitedTruncation],
] as const)('a quadratic output in %o', (focus, phi, truncateLinear) => {
  it('has the norm of the scalar closed form, quadratic in B', () => {
    const scalar = quadraticModel({ A: [[-2]], B: [[2]], C: [[3]], M: [[[5]]] });
    expectClose(quadraticNorm(scalar, focus) ** 2, 36 * phi + (5 * 4 * phi) ** 2, 1e-10);
  });

  it('is reduced as a linear one when M = 0', () => {
    const plain = randomQuadratic(1, 6, 0);
    const options = { order: 2, keep: 'last', ...focus, ...exactly } as const;
    const truncated = (truncateLinear as typeof balancedTruncation)(linearPart(plain), options);
    expectSameResponse(linearPart(quadraticTruncation(plain, options).model), truncated.model, 1e-8);
    expectSameResponse(
      linearPart(quadraticIrka(plain, options).model),
      irka(linearPart(plain), options).model,
      1e-7,
    );
  });

  it('has a gradient that agrees with finite differences', () => {
    const model = randomQuadratic(2, 3);
    const gradient = quadraticGradient(system, model, focus);
    const cost = (change: object): number =>
      quadraticError(system, { ...model, ...change }, focus).absolute ** 2;
    for (const name of ['A', 'B', 'C'] as const)
      expectSlope(gradient[name], model[name], (moved) => cost({ [name]: moved }));
    expectSlope(gradient.M[0], model.M[0], (moved) => cost({ M: [symmetrize(moved), ...model.M.slice(1)] }));
  });

  it('is refitted to the optimum in C and M', () => {
    const start = quadraticTruncation(system, { order: 2, ...focus }).model;
    const { model } = quadraticRefit(system, start, focus);
    expect(quadraticError(system, model, focus).absolute).toBeLessThan(
      quadraticError(system, start, focus).absolute,
    );
    const { C, M } = quadraticGradient(system, model, focus);
    expect(Math.max(...[C, ...M].map(frobeniusNorm))).toBeLessThan(1e-10);
  });

  it('has an error that does not cancel', () => {
    const nudged = { ...system, C: scale(system.C, 1 + 1e-10), M: system.M.map((M) => scale(M, 1 + 1e-10)) };
    expectClose(quadraticError(system, nudged, focus).relative, 1e-10, 1e-4);
  });

  it('does not depend on the scale of its states, even with C = 0', () => {
    const [scales] = wildScales(6);
    const energy = quadraticModel({ A: system.A, B: system.B, M: system.M });
    const M = system.M.map((matrix) => scaleRows(scaleColumns(matrix, scales), scales));
    const scaled = quadraticModel({
      ...badlyScaled(stateSpace({ ...system, C: energy.C, E: undefined })),
      M,
    });
    const [got, expected] = [scaled, energy].map((each) =>
      quadraticError(each, quadraticIrka(each, { order: 2, ...focus }).model, focus),
    );
    expectClose(got.absolute, expected.absolute, 1e-6);
  });
});

describe('the band matrix', () => {
  it('commutes with A and adds over bands', () => {
    const { A } = system;
    const [low, high, both] = (
      [
        [0, 1],
        [1, 4],
        [0, 4],
      ] as const
    ).map((band) => bandMatrix(A, { band }));
    expect(frobeniusNorm(subtract(add(low, high), both))).toBeLessThan(1e-13);
    expect(frobeniusNorm(subtract(A.mmul(both), both.mmul(A)))).toBeLessThan(1e-13);
  });

  it.each([
    ['lowpass', [0, 3], 3, 5],
    ['bandpass', [1, 3], [1, 3], 6],
    ['bandpass', [1, 30], [1, 30], 6],
    ['highpass', [3, Infinity], 3, 4],
  ] as const)('with a filter gives the norm under a %s weight on %j', (type, band, cutoff, filterOrder) => {
    const inputWeight = butterworth({
      type,
      cutoff,
      order: type === 'bandpass' ? filterOrder / 2 : filterOrder,
    });
    const lag = stateSpace({ A: [[-2]], B: [[1]], C: [[1]] });
    expectClose(
      bandMatrix(lag.A, { band, filterOrder }).get(0, 0) / 2,
      h2Norm(lag, { inputWeight }) ** 2,
      1e-10,
    );
  });
});

describe('a quadratic-output model', () => {
  it('is stationary at a fixed point of the plain iteration', () => {
    const { model, converged } = quadraticIrka(system, { order: 2, ...exactly });
    expect(converged).toBe(true);
    const parts: DenseMatrix[] = Object.values(quadraticGradient(system, model)).flat();
    expect(Math.max(...parts.map(frobeniusNorm))).toBeLessThan(1e-8);
  });

  it('is simulated exactly', () => {
    const model = quadraticModel({ E: [[2]], A: [[-2]], B: [[2]], C: [[3]], D: [[1]], M: [[[5]]] });
    const { outputs } = quadraticResponse(model, { input: [2, 4], times: [0, 1], initialState: [1] });
    const x = 2 - Math.exp(-1);
    [3 + 5 + 2, 3 * x + 5 * x * x + 4].forEach((y, k) => expectClose(outputs.get(k, 0), y, 1e-13));
  });

  it('checks its matrices and options', () => {
    expectRefusal(
      () => quadraticModel({ ...system, M: [system.M[0]] }),
      'dimension-mismatch',
      /C has 3 rows, but M has 1/,
    );
    expectRefusal(() => quadraticModel({ A: [[-1]], B: [[1]], M: [[[NaN]]] }), 'not-finite', /M\[0\]/);
    expectRefusal(
      () => quadraticIrka(system, { order: 2, band: [1, 2], filterOrder: 5 }),
      'invalid-argument',
      /even/,
    );
    expectRefusal(
      () => quadraticNorm(quadraticModel({ A: [[1]], B: [[1]], M: [[[1]]] })),
      'unstable',
      /linear part/,
    );
  });
});
