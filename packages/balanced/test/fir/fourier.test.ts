import {
  Complex,
  convolutionOperator,
  DenseMatrix,
  hstack,
  diagonal,
  identity,
  lyapunov,
  maxNorm,
  scale,
  seededRandom,
  singularValues,
  SparseMatrix,
  spectralNorm,
  stein,
  subtract,
  timesTranspose,
  transposeTimes,
  eigenvalues,
  zeros,
  blockDiagonal,
} from '@mor/linalg';
import {
  discretize,
  frequencyResponse,
  poles,
  series,
  type StateSpace,
  stateSpace,
  standardForm,
} from '@mor/lti';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { horizonAnalysis } from '../../src/fir/analysis.js';
import { firModel, fourierReduction } from '../../src/fir/fourier.js';
import { markovSequence } from '../../src/fir/markov.js';
import { packTaps, transposeTaps } from '../../src/fir/taps.js';

function randomSystem(
  seed: number,
  states: number,
  inputs: number,
  outputs: number,
  radius = 0.8,
): StateSpace {
  const random = seededRandom(seed);
  const A = random.matrix(states, states);
  const [B, C, D] = [
    random.matrix(states, inputs),
    random.matrix(outputs, states),
    random.matrix(outputs, inputs),
  ];
  return stateSpace({
    A: scale(A, radius / Math.max(...eigenvalues(A).map(Complex.abs))),
    B,
    C,
    D,
    sampleTime: 0.5,
  });
}

const randomTaps = (seed: number, count: number, size: number): DenseMatrix[] => {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => random.matrix(size, size));
};

const frequencies = [0, 0.05, 0.3, 1, 2.5, 4, 6];

/** The largest distance between two responses, relative to the first one's peak unless `absolute`. */
function distance(first: StateSpace, second: StateSpace, absolute = false): number {
  const [G, H] = [first, second].map((system) => frequencyResponse(system, frequencies));
  const peak = absolute ? 1 : Math.max(...G.map((value) => spectralNorm(value)));
  return Math.max(...G.map((value, i) => spectralNorm(value.minus(H[i])))) / peak;
}

const channels = fc.integer({ min: 1, max: 3 });
const forSystems = (check: (system: StateSpace, seed: number) => void): void =>
  fc.assert(
    fc.property(fc.nat(), channels, channels, (seed, inputs, outputs) => {
      check(randomSystem(seed, 6, inputs, outputs), seed);
    }),
    { seed: 1, numRuns: 12 },
  );

/** A symmetric sparse descriptor model: heat in a rod with a consistent mass matrix. */
function rod(states: number): StateSpace {
  const band = (middle: number, side: number): SparseMatrix =>
    SparseMatrix.from(DenseMatrix.generate(states, states, (i, j) => [middle, side][Math.abs(i - j)] ?? 0));
  const random = seededRandom(5);
  return stateSpace({
    A: band(-210, 100),
    E: band(4, 1),
    B: random.matrix(states, 2),
    C: random.matrix(1, states),
    D: [[0.5, -1]],
  });
}

describe('fourierReduction', () => {
  it('reproduces a model at its order, and lowers a higher one', () => {
    forSystems((system) => {
      for (const weights of [{}, { inputWeight: [1, 0.5], outputWeight: [1, -0.3, 0.1] }])
        expect(distance(system, fourierReduction(system, { order: 6, ...weights }).model)).toBeLessThan(1e-8);
    });
    const impulseResponse = [1, 2, -1, 0.5, 0, 0, 0, 0];
    const { model, warnings } = fourierReduction({ impulseResponse, sampleTime: 0.5 }, { order: 5 });
    expect([model.states, model.sampleTime]).toEqual([3, 0.5]);
    expect(warnings.join()).toMatch(/exact at order 3/);
    expect(distance(firModel({ impulseResponse, sampleTime: 0.5 }).model, model)).toBeLessThan(1e-13);
  });

  it('has the singular values of Enns on the full model, with model weights', () =>
    forSystems((system, seed) => {
      const [inputWeight, outputWeight] = [system.inputs, system.outputs].map((size, i) =>
        randomSystem(seed + i + 1, 2, size, size, 0.5),
      );
      const [driven, observed] = [series(inputWeight, system), series(system, outputWeight)];
      const P = stein(driven.A, timesTranspose(driven.B, driven.B)).slice(2, 8, 2, 8);
      const Q = stein(observed.A.transpose(), transposeTimes(observed.C, observed.C)).slice(0, 6, 0, 6);
      const expected = eigenvalues(P.mmul(Q))
        .map(({ re }) => Math.sqrt(Math.abs(re)))
        .sort((a, b) => b - a);
      const { singularValues: values, model } = fourierReduction(system, {
        order: 3,
        inputWeight,
        outputWeight,
      });
      values.forEach((value, i) => expect(Math.abs(value - expected[i])).toBeLessThan(1e-7 * expected[0]));
      expect(model.D.to2DArray()).toEqual(system.D.to2DArray());
    }));

  it('writes down the Gramian factor of the FIR model behind its weight, with the cross block', () => {
    const [size, length, taps] = [2, 5, randomTaps(3, 4, 2)];
    const lags = size * (taps.length - 1);
    const { model } = firModel({ impulseResponse: randomTaps(1, length + 1, size), sampleTime: 1 });
    const weight = firModel({ impulseResponse: taps, sampleTime: 1 }).model;
    const { A, B } = series(weight, model);
    const S = convolutionOperator(transposeTaps(packTaps(taps, 'The weight')), length);
    // The states of the weight are the last inputs themselves.
    const factor = hstack(identity(S.rows, lags), zeros(S.rows, S.columns));
    for (let j = 0; j < S.columns; j++)
      factor.columnData(lags + j).set(S.apply(identity(S.columns).columnData(j)));
    expect(maxNorm(subtract(transposeTimes(factor, factor), stein(A, timesTranspose(B, B))))).toBeLessThan(
      1e-12,
    );
  });

  it('ignores the scale and the delay of a weight, and is stable with one', () =>
    forSystems((system, seed) => {
      const reduce = (options: object): StateSpace => {
        const { model, stable } = fourierReduction(system, { order: 3, length: 30, ...options });
        expect(stable && poles(model).every((pole) => Complex.abs(pole) < 1)).toBe(true);
        return model;
      };
      expect(distance(reduce({}), reduce({ inputWeight: [1], outputWeight: [0, 2] }))).toBeLessThan(1e-8);
      for (const [side, size] of [
        ['inputWeight', system.inputs],
        ['outputWeight', system.outputs],
      ] as const) {
        const taps = randomTaps(seed, 3, size);
        expect(
          distance(
            reduce({ [side]: taps }),
            reduce({ [side]: [zeros(size, size), ...taps.map((tap) => scale(tap, -7))] }),
          ),
        ).toBeLessThan(1e-8);
      }
    }));

  it('gives one SISO model for a weight on either side', () => {
    const [system, taps] = [randomSystem(3, 8, 1, 1), [0.3, 1, 0.6]];
    const [input, output] = [{ inputWeight: taps }, { outputWeight: taps }].map(
      (weight) => fourierReduction(system, { order: 3, ...weight }).model,
    );
    expect(distance(input, output)).toBeLessThan(1e-8);
  });

  it('reports that two weights made a model unstable, which merging them avoids', () => {
    const response = { impulseResponse: [0.0, 4.0, -4.0, 1.0, 0.0, 3.0], sampleTime: 1 };
    const options = { order: 4, inputWeight: [1, 0, -3, -2], outputWeight: [1, 1, -1, -1] };
    expect(fourierReduction(response, options)).toMatchObject({
      stable: false,
      errorBound: null,
      warnings: [expect.stringMatching(/unstable/)],
    });
    expect(fourierReduction(response, { ...options, mergeWeights: true }).stable).toBe(true);
  });

  it('keeps its bound, and gives none that it cannot know', () => {
    const response = { impulseResponse: [0.2, 3, -1, 0.7, 0.3, -0.1, 0.05], sampleTime: 0.5 };
    const { model, errorBound } = fourierReduction(response, { tolerance: 0.1 });
    expect(model.states).toBeLessThan(6);
    expect(distance(firModel(response).model, model, true)).toBeLessThanOrEqual(errorBound ?? NaN);
    expect(fourierReduction(randomSystem(1, 6, 1, 1), { order: 2 }).errorBound).toBeNull();
  });

  it('finds both copies of each value of two equal channels', () => {
    const single = standardForm(randomSystem(2, 12, 1, 1, 0.95));
    const [A, B, C] = [single.A, single.B, single.C].map((matrix) => blockDiagonal(matrix, matrix));
    const { singularValues: values, warnings } = fourierReduction(stateSpace({ A, B, C, sampleTime: 1 }), {
      order: 3,
    });
    fourierReduction(single, { order: 1 }).singularValues.forEach((value, i) => {
      for (const copy of [2 * i, 2 * i + 1]) expect(values[copy] / value).toBeCloseTo(1, 8);
    });
    expect(warnings.join()).toMatch(/splits equal/);
  });

  it('reduces a sparse continuous model with a mass matrix as balanced truncation does', () => {
    const system = rod(120);
    const { A, B, C } = standardForm(system);
    const product = lyapunov(A, timesTranspose(B, B)).mmul(lyapunov(A.transpose(), transposeTimes(C, C)));
    const expected = eigenvalues(product)
      .map(({ re }) => Math.sqrt(Math.abs(re)))
      .sort((a, b) => b - a);
    const { model, singularValues: values } = fourierReduction(system, { tolerance: 1e-3 });
    expect([model.sampleTime, model.states]).toEqual([
      0,
      expected.filter((value) => value > 1e-3 * expected[0]).length,
    ]);
    for (let i = 0; i < model.states; i++) expect(values[i] / expected[i]).toBeCloseTo(1, 6);
    expect(distance(system, model, true)).toBeLessThan(
      2 * expected.slice(model.states, 12).reduce((sum, value) => sum + value),
    );
  });

  it('waits for an echo after a long silence, and warns of a short length', () => {
    const impulseResponse = Array.from({ length: 151 }, (_, k) => Number(k === 1) + Number(k === 150));
    expect(firModel(firModel({ impulseResponse, sampleTime: 1 }).model).taps[150].get(0, 0)).toBe(1);
    expect(
      fourierReduction(randomSystem(1, 4, 1, 1, 0.99), { order: 2, length: 20 }).warnings.join(),
    ).toMatch(/cuts the impulse response off early/);
  });

  it.each<[RegExp, StateSpace, object]>([
    [/stable/, randomSystem(1, 4, 1, 1, 1.01), { length: 50 }],
    [/input weight.*stable/s, randomSystem(1, 4, 1, 1), { inputWeight: randomSystem(2, 2, 1, 1, 1.2) }],
    [/is 3 x 3, but the model has 2 inputs/, randomSystem(1, 4, 2, 1), { inputWeight: [identity(3)] }],
    [
      /same sample time/,
      randomSystem(1, 4, 1, 1),
      { outputWeight: stateSpace({ A: [[-1]], B: [[1]], C: [[1]] }) },
    ],
    [/Give tustinPeriod/, rod(5), { inputWeight: [1, 1] }],
    [/is zero/, randomSystem(1, 4, 1, 1), { inputWeight: [0, 0] }],
    [/sample 1, holds NaN/, randomSystem(1, 4, 1, 1), { inputWeight: [1, NaN] }],
    [/exceeds the limit/, randomSystem(1, 4, 1, 1), { length: 1e9 }],
    [
      /has not died away/,
      stateSpace({ A: diagonal([1 - 1e-7, 0.5]), B: [[1], [1]], C: [[1, 1]], sampleTime: 1 }),
      {},
    ],
    [/Aborted/, randomSystem(1, 4, 1, 1), { signal: AbortSignal.abort() }],
  ])('refuses with %s', (message, system, options) => {
    expect(() => fourierReduction(system, { order: 2, ...options })).toThrow(message);
  });
});

describe('Markov parameters', () => {
  it('are the same for a sparse model as for its dense Tustin image', () => {
    const dense = markovSequence(discretize(standardForm(rod(120)), { sampleTime: 0.1, method: 'tustin' }), {
      length: 70,
    });
    markovSequence(rod(120), { length: 70, tustinPeriod: 0.1 }).data.forEach((entry, i) =>
      expect(entry).toBeCloseTo(dense.data[i], 12),
    );
  });

  it('give the time-limited truncation of an unstable model', () => {
    const [system, horizon] = [standardForm(randomSystem(4, 5, 2, 3, 1.05)), 12];
    const taps = markovSequence(system, { length: 2 * horizon });
    const analysis = horizonAnalysis(taps, { horizon, maxOrder: 8, sampleTime: 0.5 });
    const hankel = DenseMatrix.generate(
      3 * horizon,
      2 * horizon,
      (i, j) => taps.data[(i % 3) + 3 * (j % 2) + 6 * (Math.floor(i / 3) + (j >> 1) + 1)],
    );
    expect(
      maxNorm(subtract(diagonal(analysis.singularValues), diagonal(singularValues(hankel).subarray(0, 8)))),
    ).toBeLessThan(1e-10);
    expect([analysis.rank, analysis.complete]).toEqual([5, true]);
    expect(distance(system, analysis.truncate(5))).toBeLessThan(1e-9);
  });
});
