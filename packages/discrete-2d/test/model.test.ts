import {
  Complex,
  ComplexMatrix,
  columnVector,
  DenseMatrix,
  frobeniusNorm,
  hstack,
  seededRandom,
  spectralNorm,
  subtract,
  zeros,
} from '@mor/linalg';
import { frequencyResponse, stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import * as twoD from '../src/index.js';
import { distance, expectRefusal, modelDistance, OMEGA1, OMEGA2, randomModel } from './support.js';

const { roesser, roesserResponse, simulateRoesser } = twoD;

function transform(h: DenseMatrix, omega1: number, omega2: number): Complex {
  let sum = Complex.of(0);
  for (let k = 0; k < h.rows; k++)
    for (let l = 0; l < h.columns; l++)
      sum = Complex.add(sum, Complex.polar(h.get(k, l), -k * omega1 - l * omega2));
  return sum;
}

function onGrid(value: (omega1: number, omega2: number) => Complex): ComplexMatrix {
  const grid = new ComplexMatrix(zeros(OMEGA1.length, OMEGA2.length));
  OMEGA1.forEach((omega1, k) => OMEGA2.forEach((omega2, l) => grid.set(k, l, value(omega1, omega2))));
  return grid;
}

describe('simulation and response', () => {
  const models = {
    'A3 = 0': randomModel(1, [3, 2], [2, 3]),
    'A2 = 0': twoD.exchangeDirections(randomModel(2, [3, 2], [2, 3])),
    coupled: randomModel(3, [3, 2], [2, 3], 0.15),
    'no xh': randomModel(4, [0, 2], [2, 3]),
    'no xv': randomModel(5, [2, 0], [2, 3]),
  };
  it.each(Object.entries(models))('are a Fourier pair: %s', (_, model) => {
    const pulse = [zeros(110, 110), zeros(110, 110), zeros(110, 110).set(0, 0, 1)];
    const { outputs } = simulateRoesser(model, pulse);
    const entry = roesserResponse(model, OMEGA1, OMEGA2).map((part) => part.pick([1, 3, 5], [2, 5, 8, 11]));
    expect(
      distance(
        onGrid((...omega) => transform(outputs[1], ...omega)),
        entry,
      ),
    ).toBeLessThan(1e-9);
  });

  it('continues from the boundary states of a neighbouring tile', () => {
    const model = randomModel(6, [3, 2], [1, 1], 0.15);
    const image = seededRandom(7).matrix(9, 8);
    const top = simulateRoesser(model, image.slice(0, 4));
    const left = simulateRoesser(model, image.slice(4, 9, 0, 3), {
      boundary: { horizontal: top.boundary.horizontal.sliceColumns(0, 3) },
    });
    const boundary = {
      horizontal: top.boundary.horizontal.sliceColumns(3),
      vertical: left.boundary.vertical,
    };
    const right = simulateRoesser(model, image.slice(4, 9, 3).to2DArray(), { boundary });
    expect(hstack(left.outputs[0], right.outputs[0])).toEqual(
      simulateRoesser(model, image).outputs[0].slice(4, 9),
    );
  });
});

describe('realisation', () => {
  it.each([
    [4, 6],
    [1, 5],
    [3, 1],
    [1, 1],
  ])('reproduces a %d x %d kernel, without its trailing zeros', (rows, columns) => {
    const kernel = zeros(rows + 2, columns + 1).setBlock(0, 0, seededRandom(8).matrix(rows, columns));
    const model = twoD.roesserFromKernel(kernel);
    expect([model.order, twoD.decomposeRoesser(model).rank]).toEqual([
      [rows - 1, columns - 1],
      Math.min(rows, columns),
    ]);
    expect(
      frobeniusNorm(
        subtract(simulateRoesser(model, zeros(rows + 2, columns + 1).set(0, 0, 1)).outputs[0], kernel),
      ),
    ).toBe(0);
    expect(
      distance(
        roesserResponse(model, OMEGA1, OMEGA2),
        onGrid((...omega) => transform(kernel, ...omega)),
      ),
    ).toBeLessThan(1e-12);
  });

  it('reproduces a transfer function whose denominators are not monic, and longer or shorter than the numerator', () => {
    const numerator = seededRandom(9).matrix(2, 4);
    const denominators = [
      [2, -1, 0.4, 0.1],
      [-0.5, 0.2],
    ] as const;
    const denominator = columnVector(denominators[0]).mmul([denominators[1]]);
    const expected = onGrid((...omega) =>
      Complex.divide(transform(numerator, ...omega), transform(denominator, ...omega)),
    );
    expect(
      distance(
        roesserResponse(twoD.roesserFromTransferFunction({ numerator, denominators }), OMEGA1, OMEGA2),
        expected,
      ),
    ).toBeLessThan(1e-12);
  });

  it('decomposes into factors whose product is the model, for either zero block', () => {
    const model = randomModel(10, [4, 3], [2, 3]);
    const { first, second } = twoD.decomposeRoesser(model);
    expect(modelDistance(twoD.joinFactors(first, second), model)).toBeLessThan(1e-10);
    const turned = twoD.exchangeDirections(model);
    const parts = twoD.decomposeRoesser(turned);
    const product = frequencyResponse(parts.second, [-1.9])[0].mmul(frequencyResponse(parts.first, [0.7])[0]);
    expect(parts.exchanged).toBe(true);
    expect(distance(product, roesserResponse(turned, [0.7], [-1.9]))).toBeLessThan(1e-10);
  });
});

describe('stability and gain', () => {
  const scalar = (a: number, b: number) =>
    roesser({ A1: [[0.5]], A2: [[b]], A3: [[-b]], A4: [[a]], B1: [[1]], B2: [[1]], C1: [[1]], C2: [[1]] });

  it('sweeps a coupled model: the radius is the largest |a − b² / (z − 0.5)|', () => {
    expect(twoD.roesserStability(scalar(-0.5, 0.9))).toMatchObject({
      stable: false,
      exact: false,
      spectralRadius: expect.closeTo(2.12, 10),
    });
    expect([0.499, 0.501].map((b) => twoD.roesserStability(scalar(-0.5, b)).stable)).toEqual([true, false]);
  });

  it('finds a sharp peak', () => {
    const resonator = (angle: number) =>
      stateSpace({
        A: [
          [2 * 0.9999 * Math.cos(angle), -(0.9999 ** 2)],
          [1, 0],
        ],
        B: [[1], [0]],
        C: [[1, 0]],
        sampleTime: 1,
      });
    const peakOf = (angle: number): number => 1 / ((1 - 0.9999 ** 2) * Math.sin(angle));
    expect(
      twoD.roesserSupNorm(twoD.joinFactors(resonator(0.61), resonator(2.03))).value /
        (peakOf(0.61) * peakOf(2.03)),
    ).toBeCloseTo(1, 7);
  });

  it('searches negative ω₂ too', () => {
    const wave = DenseMatrix.generate(9, 9, (k, l) => Math.cos(k - 2 * l));
    const { value, frequency } = twoD.roesserSupNorm(twoD.roesserFromKernel(wave));
    expect(frequency).toEqual([expect.closeTo(1, 1), expect.closeTo(-2, 1)]);
    expect(value).toBeGreaterThanOrEqual(Complex.abs(transform(wave, 1, -2)));
  });

  it.each([
    [1, 3],
    [3, 2],
    [2, 4],
    [3, 3],
  ])('gives the largest singular value with %d outputs and %d inputs', (outputs, inputs) => {
    const model = randomModel(12, [2, 2], [outputs, inputs]);
    const { value, frequency } = twoD.roesserSupNorm(model);
    expect(spectralNorm(roesserResponse(model, [frequency[0]], [frequency[1]]))).toBeCloseTo(value, 10);
    for (const omega of OMEGA2)
      expect(spectralNorm(roesserResponse(model, [0.7], [omega]))).toBeLessThan(value);
  });

  it('measures the H2 error of two kernels as the distance of their entries', () => {
    const [first, second] = [1, 2].map((seed) => seededRandom(seed).matrix(4, 5));
    const error = twoD.roesserError(twoD.roesserFromKernel(first), twoD.roesserFromKernel(second), {
      norm: 'h2',
    });
    expect(error.relative).toBeCloseTo(frobeniusNorm(subtract(first, second)) / frobeniusNorm(first), 12);
  });
});

it('refuses bad input by name', () => {
  const model = randomModel(11);
  expectRefusal(() => roesser({ ...model, A2: zeros(3, 4) }), 'dimension-mismatch', /A2 must be 4 x 3/);
  expectRefusal(() => twoD.roesserFromKernel([[1, NaN]]), 'not-finite', /column 2/);
  expectRefusal(() => twoD.roesserFromKernel([]), 'invalid-argument', /at least one entry/);
  expectRefusal(
    () => twoD.roesserFromTransferFunction({ numerator: [[1]], denominators: [[0, 1], [1]] }),
    'invalid-argument',
    /not causal/,
  );
  expectRefusal(
    () => simulateRoesser(model, [zeros(2, 2), zeros(2, 2)]),
    'dimension-mismatch',
    /1 inputs, but got 2/,
  );
  expectRefusal(
    () => twoD.roesserSupNorm(roesser({ ...model, A4: model.A4.clone().mul(9) })),
    'unstable',
    /A4 has the spectral radius/,
  );
});
