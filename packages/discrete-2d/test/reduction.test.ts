import { blockDiagonal, DenseMatrix, diagonal, inverse, multiply, seededRandom } from '@mor/linalg';
import { stateSpace } from '@mor/lti';
import { describe, expect, it } from 'vitest';
import * as twoD from '../src/index.js';
import { distance, expectRefusal, modelDistance, randomModel } from './support.js';

const { exchangeDirections, reduceRoesser, roesser, roesserAnalysis, roesserError, roesserResponse } = twoD;
const lowPass = (pole: number) =>
  stateSpace({ A: [[pole]], B: [[1]], C: [[1 - pole]], D: 0.1, sampleTime: 1 });
const weights = {
  inputWeight: twoD.joinFactors(lowPass(0.7), lowPass(0.4)),
  outputWeight: twoD.joinFactors(lowPass(-0.2), lowPass(0.6)),
};
const mimo = randomModel(1, [4, 3], [2, 2]);

const VARIANTS: twoD.RoesserAnalysisOptions[] = [
  { method: 'structured' },
  { method: 'structured', technique: 'residualize', ...weights },
  { method: 'separable' },
  { method: 'separable', technique: 'residualize' },
  { method: 'separable', technique: 'hankel' },
  { method: 'enns', ...weights },
  { repair: 'absolute', ...weights },
  { repair: 'absolute', technique: 'residualize', inputWeight: randomModel(2, [1, 2], [2, 3], 0.1) },
  { repair: 'positive', ...weights },
  { repair: 'shift', technique: 'hankel', ...weights },
  { repair: 'shift-root', ...weights },
];

describe.each(
  VARIANTS.map(
    (options) =>
      [`${options.method ?? options.repair}, ${options.technique ?? 'truncate'}`, options] as const,
  ),
)('%s', (_, options) => {
  const analysis = roesserAnalysis(mimo, options);

  it('returns the system at full order', () => {
    expect(modelDistance(analysis.reduce({ order: [4, 3] }).model, mimo)).toBeLessThan(1e-9);
  });

  it('is stable, keeps the zero block and respects any bound', () => {
    for (const order of [
      [2, 1],
      [0, 2],
    ] as const) {
      const { model, stable, errorBound, rankCondition } = analysis.reduce({ order });
      expect([stable, model.order, model.A3.norm()]).toEqual([true, order, 0]);
      expect(errorBound !== null).toBe(rankCondition ?? false);
      if (errorBound !== null) expect(analysis.measure(model).absolute).toBeLessThanOrEqual(errorBound);
      if (options.technique === 'residualize')
        expect(distance(roesserResponse(model, [0], [0]), roesserResponse(mimo, [0], [0]))).toBeLessThan(
          1e-10,
        );
    }
  });

  it('commutes with exchanging the directions', () => {
    const [inputWeight, outputWeight] = [options.inputWeight, options.outputWeight].map(
      (weight) => weight && exchangeDirections(weight),
    );
    const turned = reduceRoesser(exchangeDirections(mimo), {
      ...options,
      inputWeight,
      outputWeight,
      order: [1, 2],
    }).model;
    expect(modelDistance(exchangeDirections(turned), analysis.reduce({ order: [2, 1] }).model)).toBeLessThan(
      1e-9,
    );
  });

  it.each([
    [3, 0],
    [0, 3],
  ])('takes the order (%d, %d)', (n, m) => {
    const line = randomModel(3, [n, m], [2, 2]);
    expect(modelDistance(reduceRoesser(line, { ...options, order: [n, m] }).model, line)).toBeLessThan(1e-9);
  });
});

describe('the structured method', () => {
  function transformed(model: twoD.Roesser, [S, T]: DenseMatrix[], [Si, Ti]: DenseMatrix[]): twoD.Roesser {
    const { A1, A2, A4, B1, B2, C1, C2, D } = model;
    return roesser({
      A1: multiply(S, A1, Si),
      A2: multiply(S, A2, Ti),
      A4: multiply(T, A4, Ti),
      B1: S.mmul(B1),
      B2: T.mmul(B2),
      C1: C1.mmul(Si),
      C2: C2.mmul(Ti),
      D,
    });
  }

  it('does not depend on the coordinates, nor on a scaling over 16 decades', () => {
    const options = { ...weights, order: 2 };
    const expected = reduceRoesser(mimo, options).model;
    const mixing = [4, 3].map((n) => seededRandom(n).matrix(n, n));
    const exponents = [
      [-8, 8, 0, 3],
      [5, -8, 8],
    ];
    const [up, down] = [1, -1].map((sign) =>
      exponents.map((list) => diagonal(list.map((exponent) => 10 ** (sign * exponent)))),
    );
    expect(
      modelDistance(
        reduceRoesser(
          transformed(
            mimo,
            mixing,
            mixing.map((S) => inverse(S)),
          ),
          options,
        ).model,
        expected,
      ),
    ).toBeLessThan(1e-9);
    expect(modelDistance(reduceRoesser(transformed(mimo, up, down), options).model, expected)).toBeLessThan(
      1e-9,
    );
  });

  it('gains from a weight', () => {
    const ratios = [4, 5, 6, 7, 8].map((seed) => {
      const model = randomModel(seed, [5, 5]);
      const [weighted, plain] = [weights, {}].map(
        (focus) => roesserError(model, reduceRoesser(model, { ...focus, order: 2 }).model, weights).absolute,
      );
      return weighted / plain;
    });
    expect(ratios.sort((a, b) => a - b)[2]).toBeLessThan(0.9);
  });

  it('meets a tolerance with no state to spare', () => {
    const analysis = roesserAnalysis(randomModel(9, [9, 7]));
    const { model, error } = analysis.reduce({ tolerance: 0.01 });
    const [r1, r2] = model.order;
    expect(error?.relative).toBeLessThan(0.01);
    for (const order of [
      [r1 - 1, r2],
      [r1, r2 - 1],
    ] as const)
      expect(analysis.measure(analysis.reduce({ order }).model).relative).toBeGreaterThan(0.01);
    expectRefusal(
      () => analysis.reduce({ tolerance: 1e-30 }),
      'tolerance-not-met',
      /largest order, \(9, 7\)/,
    );
  });

  it('returns the minimal model for an order above it', () => {
    const pad = (matrix: DenseMatrix): DenseMatrix => blockDiagonal(matrix, new DenseMatrix(1, 0));
    const padded = roesser({
      ...mimo,
      A1: blockDiagonal(mimo.A1, diagonal([0.5])),
      A2: pad(mimo.A2),
      A3: undefined,
      B1: pad(mimo.B1),
      C1: pad(mimo.C1.transpose()).transpose(),
    });
    const { model, warnings } = reduceRoesser(padded, { order: [5, 3] });
    expect([model.order, warnings]).toEqual([[4, 3], [expect.stringMatching(/not \(5, 3\)/)]]);
  });
});

it('falls back to the weighted method for a weight that is no product', () => {
  const options = { inputWeight: randomModel(10, [2, 2]), order: 2 };
  expect(reduceRoesser(mimo, options).method).toBe('weighted');
  expectRefusal(
    () => reduceRoesser(mimo, { ...options, method: 'structured' }),
    'unsupported',
    /joinFactors/,
  );
});

it('refuses what it cannot serve', () => {
  const antisymmetric = twoD.roesserFromKernel([
    [0, 1],
    [-1, 0],
  ]);
  expectRefusal(
    () => reduceRoesser(randomModel(11, [2, 2], [1, 1], 0.1), { order: 1 }),
    'unsupported',
    /A2 and A3 are both nonzero/,
  );
  expectRefusal(
    () => reduceRoesser(roesser({ ...mimo, A1: diagonal([1, 0, 0, 0]) }), { order: 1 }),
    'unstable',
    /A1 has the spectral radius 1/,
  );
  expectRefusal(() => reduceRoesser(mimo, { order: [5, 1] }), 'invalid-order', /\(4, 3\)/);
  expectRefusal(() => reduceRoesser(mimo, { order: 1.5 }), 'invalid-order', /whole numbers/);
  expectRefusal(
    () => reduceRoesser(mimo, { order: 1, inputWeight: antisymmetric }),
    'unsupported',
    /vanishes on the line/,
  );
  expectRefusal(
    () => reduceRoesser(mimo, { order: 1, ...weights, repair: 'positive', technique: 'hankel' }),
    'unsupported',
    /rank condition/,
  );
  expectRefusal(
    () => reduceRoesser(mimo, { order: 1, method: 'structured', technique: 'hankel' }),
    'unsupported',
    /no technique 'hankel'/,
  );
});
