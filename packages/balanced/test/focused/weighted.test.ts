import { spawnSync } from 'node:child_process';
import { add, hstack, inverse, multiply, scale, seededRandom, subtract, zeros } from '@mor/linalg';
import {
  butterworth,
  dcGain,
  type DenseStateSpace,
  dual,
  modelError,
  parallel,
  series,
  stateSpace,
  staticGain,
  zeroPoleGain,
} from '@mor/lti';
import { describe, expect, test } from 'vitest';
import { sidesOf } from '../../src/gramians/sides.js';
import { enlarge } from '../../src/weighted/enlargement.js';
import {
  balancedTruncation,
  weightedAnalysis,
  type WeightedOptions,
  weightedTruncation,
} from '../../src/index.js';
import {
  badlyScaled,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  expectWithinBound,
  peakError,
  randomModel,
  randomProblem,
  seeds,
  transformed,
} from './support.js';

const invariant = ['enns', 'lin-chiu', 'varga-anderson', 'partial-fraction', 'sreeram-ghafoor'] as const;
const bounded: WeightedOptions[] = [
  { variant: 'wang' },
  { variant: 'sreeram-ghafoor' },
  { variant: 'sreeram-ghafoor', alpha: 0.3, beta: 4, mirrorWeights: false },
  { repair: 'norm' },
  { repair: 'shift', shiftFactor: 2 },
  { repair: 'shift-root', shiftFactor: 1.5 },
];

describe.each([0, 0.1])('at sample time %d', (sampleTime) => {
  const { system, ...weights } = randomProblem(5, sampleTime);
  const model = (options: WeightedOptions, of = system) =>
    weightedTruncation(of, { ...weights, order: 3, ...options }).model;

  test.each(bounded)('%j is stable and within its bound by every technique', (options) => {
    for (const seed of [0, 1, 3, 5]) {
      const { system, ...weights } = randomProblem(seed, sampleTime);
      const analysis = weightedAnalysis(system, { ...weights, ...(options as object) });
      for (const technique of ['truncate', 'residualize', 'hankel'] as const) {
        const result = analysis.reduce({ order: 1 + seed, technique });
        expect(result.stable).toBe(true);
        expectWithinBound(system, result, weights);
        if (technique === 'truncate') expectSameMatrix(result.model.D, system.D, 0);
        if (technique === 'residualize') expectSameMatrix(dcGain(result.model), dcGain(system), 1e-8);
      }
    }
  });

  test('the variants with no bound claim none, and are stable where that is proved', () => {
    for (const seed of seeds(12)) {
      const { system, ...weights } = randomProblem(seed, sampleTime);
      const cases: WeightedOptions[] = [
        { ...weights, variant: 'lin-chiu' },
        { ...weights, variant: 'partial-fraction' },
        { ...weights, repair: 'positive' },
        { inputWeight: weights.inputWeight },
        { outputWeight: weights.outputWeight },
      ];
      for (const options of cases)
        expect(weightedTruncation(system, { ...options, order: 2 })).toMatchObject({
          stable: true,
          errorBound: null,
        });
    }
  });

  test.each(invariant)('%s depends on no coordinates', (variant) => {
    const expected = model({ variant });
    expectSameResponse(model({ variant }, transformed(system, 'general')), expected, 1e-9);
    expectSameResponse(model({ variant }, badlyScaled(system, 'mixed')), expected, 1e-8);
    const inputWeight = badlyScaled(transformed(weights.inputWeight, 'general'), 'rising');
    expectSameResponse(model({ variant, inputWeight }), expected, 1e-8);
  });

  test.each([1e-12, 1e12])('a gain of %d in the model or a weight changes nothing', (gain) => {
    const loud = { ...system, B: scale(system.B, gain), D: scale(system.D, gain) };
    const inputWeight = series(
      weights.inputWeight,
      staticGain(
        [
          [gain, 0],
          [0, gain],
        ],
        sampleTime,
      ),
    );
    for (const variant of [...invariant, 'wang'] as const) {
      const expected = weightedAnalysis(system, { ...weights, variant }).singularValues;
      for (const [of, more] of [
        [loud, {}],
        [system, { inputWeight }],
      ] as const)
        expectClose(
          weightedAnalysis(of, { ...weights, ...more, variant }).singularValues[3],
          gain * expected[3],
          1e-7,
        );
    }
  });

  test('a repair is the same in any orthogonal coordinates', () => {
    for (const repair of ['absolute', 'positive', 'shift', 'shift-root', 'norm'] as const)
      expectSameResponse(model({ repair }, transformed(system, 'orthogonal')), model({ repair }), 1e-8);
  });

  test('the variants meet in their special cases', () => {
    const plain = balancedTruncation(system, { order: 3 }).model;
    for (const variant of [...invariant, 'wang'] as const)
      expectSameResponse(weightedTruncation(system, { variant, order: 3 }).model, plain);
    expectSameResponse(model({ variant: 'sreeram-ghafoor', alpha: 1e6 }), plain, 1e-6);
    expectSameResponse(model({ variant: 'varga-anderson', alpha: 0 }), model({}));
    expectSameResponse(model({ variant: 'varga-anderson', alpha: 1 }), model({ variant: 'lin-chiu' }));
    const constant = {
      inputWeight: staticGain([
        [1, 2],
        [0, 1],
      ]),
      outputWeight: undefined,
    };
    expectSameResponse(model({ ...constant, variant: 'wang' }), model(constant));
    expectSameResponse(model({ ...constant, variant: 'lin-chiu' }), model(constant));
  });

  test('an all-pass weight gives plain truncation', () => {
    const single = randomModel(3, 6, 1, 2, sampleTime);
    const [zero, pole, gain] = sampleTime > 0 ? [2, 0.5, 0.5] : [2, -2, 1];
    const inputWeight = zeroPoleGain({ zeros: [zero], poles: [pole], gain, sampleTime });
    const cases: WeightedOptions[] = [{}, { repair: 'shift-root' }, { repair: 'norm' }];
    if (sampleTime === 0) cases.push({ variant: 'sreeram-sahlan' }, { variant: 'muda-sreeram-iu' });
    for (const options of cases) {
      const result = weightedTruncation(single, { ...options, inputWeight, order: 3 });
      expectSameResponse(result.model, balancedTruncation(single, { order: 3 }).model, 1e-9);
    }
  });

  test('unstable poles are kept', () => {
    const drift = stateSpace({ A: [[sampleTime > 0 ? 1 : 0]], B: [[1, 1]], C: [[1], [2], [3]], sampleTime });
    const result = weightedTruncation(parallel(system, drift), { ...weights, order: 4 });
    expectSameResponse(result.model, parallel(model({}), drift), 1e-8);
    expect(result.stable).toBe(false);
    expect(result.warnings[0]).toMatch(/Kept 1 unstable/);
  });

  test("alpha 'auto' is at least as accurate as the default", () => {
    const [tuned, fixed] = (['auto', undefined] as const).map((alpha) =>
      peakError(system, model({ variant: 'sreeram-ghafoor', alpha }), weights),
    );
    expect(tuned).toBeLessThan(fixed);
  });

  test('bad requests are refused by name', () => {
    const unstable = { ...weights.inputWeight, A: scale(weights.inputWeight.A, -9) };
    expectRefusal(() => model({ inputWeight: unstable }), 'unstable', /input weight must be stable/);
    expectRefusal(() => model({ outputWeight: weights.inputWeight }), 'dimension-mismatch', /output weight/);
    expectRefusal(
      () => model({ inputWeight: randomModel(1, 2, 2, 2, 0.5) }),
      'sample-time-mismatch',
      /0.5 s/,
    );
    expectRefusal(() => model({ alpha: 2 }), 'invalid-argument', /'enns' has no option alpha/);
    expectRefusal(() => model({ variant: 'varga-anderson', beta: 2 }), 'invalid-argument', /from 0 to 1/);
    expectRefusal(() => model({ repair: 'shift', shiftFactor: 0.5 }), 'invalid-argument', /1 or more/);
    expectRefusal(
      () => model({ repair: 'positive', technique: 'hankel' }),
      'unsupported',
      /out of its range/,
    );
    expectRefusal(
      () => model({ variant: 'muda-sreeram-iu' }),
      'unsupported',
      sampleTime ? /continuous/ : /one weight/,
    );
    const silent = staticGain([
      [0, 0],
      [0, 0],
    ]);
    for (const variant of [...invariant, 'wang'] as const)
      expectRefusal(
        () => model({ variant, inputWeight: silent }),
        'invalid-argument',
        /input weight is zero/,
      );
    const stray = { order: 2, band: [0, 1] };
    expect(weightedTruncation(system, stray).warnings).toEqual(['This method ignores the band.']);
  });
});

test('mirroring a discrete weight is the same as passing its mirror image', () => {
  const { system, inputWeight } = randomProblem(1, 1);
  const { A, B, C, D } = inputWeight;
  const N = inverse(A);
  // The mirror image is unstable, so the partial fraction is formed by hand, in modal coordinates.
  const image = stateSpace({
    A: N,
    B: N.mmul(B),
    C: scale(C.mmul(N), -1),
    D: subtract(D, multiply(C, N, B)),
    sampleTime: 1,
  });
  const modal = stateSpace({
    A: [
      [0.3, 0],
      [0, -0.6],
    ],
    B: [
      [1, 2],
      [3, -1],
    ],
    C: system.C.sliceColumns(0, 2),
    sampleTime: 1,
  });
  const rows = [0.3, -0.6].map((pole, i) =>
    modal.B.slice(i, i + 1)
      .mmul(dcGain({ ...image, A: scale(N, 1 / pole), B: scale(image.B, 1 / pole) }))
      .getRow(0),
  );
  const expected = balancedTruncation(stateSpace({ ...modal, B: rows }), { order: 1 }).singularValues;
  const got = weightedAnalysis(modal, { inputWeight, variant: 'partial-fraction' }).singularValues;
  got.forEach((value, k) => expectClose(value, expected[k], 1e-10));
});

describe('the enlarged variants', () => {
  test.each(seeds(8))('are stable, within their bounds and share their poles (seed %d)', (seed) => {
    const { system, inputWeight, outputWeight } = randomProblem(seed, 0);
    const options = { inputWeight, alpha: 10 ** ((seed % 4) - 1), order: 1 + (seed % 6) };
    const [sahlan, muda] = (['sreeram-sahlan', 'muda-sreeram-iu'] as const).map((variant) =>
      weightedTruncation(system, { ...options, variant }),
    );
    for (const result of [sahlan, muda]) {
      expect(result.stable).toBe(true);
      expectSameMatrix(result.model.D, system.D, 0);
      expectWithinBound(system, result, { inputWeight });
      if (options.order === 6) expectSameResponse(result.model, system, 1e-8);
    }
    expectClose(muda.model.A.trace(), sahlan.model.A.trace(), 1e-9);
    const both = weightedTruncation(system, { ...options, outputWeight, variant: 'sreeram-sahlan' });
    expectWithinBound(system, both, { inputWeight, outputWeight });
  });

  test('the enlarged model and weight have the product G V', () => {
    const { system, inputWeight } = randomProblem(1, 0);
    const { X, input, enlargedWeight } = enlarge(sidesOf(system).input, inputWeight, 3);
    const D = hstack(system.D, zeros(system.outputs, X.columns), system.C.mmul(X));
    expectSameResponse(
      series(enlargedWeight, stateSpace({ ...system, B: input, D })),
      series(inputWeight, system),
      1e-9,
    );
  });

  test('muda-sreeram-iu ignores the coordinates of G and the sign of alpha, and has a dual', () => {
    const { system, inputWeight } = randomProblem(1, 0);
    const reduce = (of: DenseStateSpace, options: WeightedOptions) =>
      weightedTruncation(of, { order: 3, variant: 'muda-sreeram-iu', ...options }).model;
    const expected = reduce(system, { inputWeight, alpha: 2 });
    expectSameResponse(reduce(transformed(system, 'general'), { inputWeight, alpha: -2 }), expected, 1e-9);
    expectSameResponse(
      dual(reduce(dual(system), { outputWeight: dual(inputWeight), alpha: 2 })),
      expected,
      1e-9,
    );
    const drift = stateSpace({ A: [[0.5]], B: [[1, 2]], C: [[1], [3]] });
    expectSameResponse(
      reduce(parallel(system, drift), { inputWeight, alpha: 2, order: 4 }),
      parallel(expected, drift),
      1e-8,
    );
  });

  test.each([1, 2, 3])('the least-squares B minimises the weighted H2 error (%d channels)', (channels) => {
    const [system, inputWeight] = [randomModel(2, 6, 2, 3, 0), randomModel(3, 3, channels, 2, 0)];
    const options = { inputWeight, order: 3, variant: 'muda-sreeram-iu', leastSquares: true } as const;
    const { model, errorBound } = weightedTruncation(system, options);
    const errorAt = (step: number, seed: number): number => {
      const B = add(model.B, seededRandom(seed).matrix(3, 2), step);
      return modelError(system, { ...model, B }, { inputWeight, norm: 'h2' }).absolute;
    };
    // The squared error is quadratic in B, so it is even about its minimum and about no other point.
    for (const seed of seeds(3)) expectClose(errorAt(0.1, seed), errorAt(-0.1, seed), 1e-9);
    expect(errorBound).toBeNull();
  });

  test('muda-sreeram-iu says that a narrow weight leaves a choice', () => {
    const system = randomModel(2, 5, 2, 2, 0);
    const inputWeight = randomModel(3, 2, 1, 2, 0);
    const result = weightedTruncation(system, { inputWeight, order: 2, variant: 'muda-sreeram-iu' });
    expect(result.warnings.join()).toMatch(/one solution of many/);
    expectWithinBound(system, result, { inputWeight });
  });
});

test('a steep weight keeps the error small in its pass band', () => {
  const system = randomModel(4, 30, 1, 1, 0);
  const inputWeight = butterworth({ order: 10, type: 'bandpass', cutoff: [1, 1.5] });
  const [weighted, plain] = [
    weightedTruncation(system, { inputWeight, order: 6 }),
    balancedTruncation(system, { order: 6 }),
  ];
  expect(peakError(system, weighted.model, { inputWeight })).toBeLessThan(
    peakError(system, plain.model, { inputWeight }) / 3,
  );
  expect(weighted.stable).toBe(true);
});

const octave = (script: string) =>
  spawnSync('octave', ['--no-gui', '--quiet', '--eval', `pkg load control; ${script}`], { encoding: 'utf8' });

test("Enns' method gives the model of Octave's btamodred", ({ skip }) => {
  const { system, inputWeight } = randomProblem(1, 0);
  const outputWeight = randomModel(9, 4, 2, 2, 0);
  const literal = ({ A, B, C, D }: DenseStateSpace) =>
    `ss(${[A, B, C, D]
      .map(
        (M) =>
          `[${M.to2DArray()
            .map((row) => row.join(','))
            .join(';')}]`,
      )
      .join(',')})`;
  const { stdout, stderr, error } = octave(
    `[A, B, C, D] = ssdata(btamodred(${literal(system)}, 3, 'left', ${literal(outputWeight)}, 'right', ${literal(inputWeight)}));` +
      "disp(jsonencode(struct('A', A, 'B', B, 'C', C, 'D', D)))",
  );
  skip(
    error !== undefined || /not installed/.test(stderr),
    'Octave with the control package is not installed',
  );
  const { model } = weightedTruncation(system, { inputWeight, outputWeight, order: 3 });
  expectSameResponse(model, stateSpace(JSON.parse(stdout)), 1e-8);
});
