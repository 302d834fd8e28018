import {
  add,
  Complex,
  type DenseMatrix,
  diagonal,
  hstack,
  identity,
  matrixPower,
  multiply,
  scale,
  seededRandom,
  shiftedSolve,
  singularValues,
  subtract,
  timesTranspose,
  vstack,
  zeros,
} from '@mor/linalg';
import {
  type Band,
  type DenseStateSpace,
  discretize,
  dual,
  forcedResponse,
  h2Norm,
  massSpringDamper,
  modelError,
  parallel,
  penzlModel,
  schurForm,
  stateSpace,
  type TimeWindow,
} from '@mor/lti';
import { bandOperator, gaussLegendre } from '@mor/lti/internal';
import { describe, expect, test } from 'vitest';
import {
  balancedTruncation,
  crossGramianTruncation,
  frequencyLimitedAnalysis,
  frequencyLimitedTruncation,
  timeFrequencyAnalysis,
  timeFrequencyGramians,
  timeFrequencyTruncation,
  timeLimitedAnalysis,
  timeLimitedDiagnostics,
  timeLimitedTruncation,
} from '../../src/index.js';
import { bandProduct } from '../../src/limited/band-product.js';
import {
  badlyScaled,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  expectWithinBound,
  randomModel,
  randomProblem,
  seeds,
  transformed,
} from './support.js';

const repairs = ['absolute', 'positive', 'shift', 'shift-root', 'norm'] as const;
const band: Band = [0.5, 1.5];
const window: TimeWindow = [1, 9];
const everything = [0, Infinity] as const;
const order = 3;

/** The band's Gramian by brute-force quadrature of its definition. */
function integratedGramian({ A, B, sampleTime, states }: DenseStateSpace): DenseMatrix {
  const { nodes, weights } = gaussLegendre(120);
  return nodes.reduce(
    (sum, node, k) => {
      const { re, im } = shiftedSolve(
        A,
        sampleTime ? Complex.polar(1, 1 + node / 2) : Complex.of(0, 1 + node / 2),
        B,
      );
      return add(sum, timesTranspose(hstack(re, im), hstack(re, im)), weights[k] / (2 * Math.PI));
    },
    zeros(states, states),
  );
}

describe.each([0, 1])('at sample time %d', (sampleTime) => {
  const { system } = randomProblem(5, sampleTime);
  const single = randomModel(8, 6, 1, 1, sampleTime);
  const gramian = (limits: { band?: Band; window?: TimeWindow }, of = system) =>
    timeFrequencyGramians(of, limits).controllability;

  test('the Gramian of a band is its integral, for an unstable model too', () => {
    expectSameMatrix(gramian({ band }), integratedGramian(system));
    const unstable = { ...system, A: sampleTime ? scale(system.A, 2) : add(system.A, identity(6), 2) };
    expectSameMatrix(gramian({ band }, unstable), integratedGramian(unstable), 1e-8);
  });

  test('the Gramians add up over adjacent bands and windows', () => {
    const whole = gramian({ band, window });
    expectSameMatrix(add(gramian({ band, window: [1, 4] }), gramian({ band, window: [4, 9] })), whole);
    expectSameMatrix(
      add(gramian({ band: [0.5, 0.7], window }), gramian({ band: [0.7, 1.5], window })),
      whole,
    );
  });

  test('the contour integral is the band operator, also with an edge at a sharp resonance', () => {
    const chain = massSpringDamper({ masses: 10, damping: 1e-4 });
    const { A, B } = schurForm(sampleTime ? discretize(chain, { sampleTime }) : chain);
    const resonance = Math.sqrt(Math.abs(A.get(0, 1) * A.get(1, 0)));
    const top = sampleTime ? Math.PI : Infinity;
    for (const edges of [
      [0, 1],
      [resonance, 3],
      [1, top],
      [0, top],
      [1, 1.0001],
    ] as const)
      expectSameMatrix(
        bandProduct(A, B, edges, sampleTime > 0),
        bandOperator(A, edges, sampleTime > 0).mmul(B),
        1e-8,
      );
  });

  test('without limits every method is plain truncation', () => {
    const plain = balancedTruncation(single, { order });
    const results = [undefined, ...repairs].flatMap((repair) => [
      frequencyLimitedTruncation(single, { band: everything, repair, order }),
      timeLimitedTruncation(single, { window: everything, repair, order }),
      timeFrequencyTruncation(single, { repair, order }),
    ]);
    for (const { model } of [...results, crossGramianTruncation(single, { order })])
      expectSameResponse(model, plain.model, 1e-9);
    for (const { errorBound } of results.slice(3)) expectClose(errorBound ?? 0, plain.errorBound ?? 0, 1e-9);
  });

  test('with one limit the eigenvector methods are the balancing ones', () => {
    const [inBand, inWindow] = [
      frequencyLimitedTruncation(single, { band, order }),
      timeLimitedTruncation(single, { window, order }),
    ];
    for (const method of [timeFrequencyTruncation, crossGramianTruncation]) {
      expectSameResponse(method(single, { band, order }).model, inBand.model, 1e-7);
      expectSameResponse(method(single, { window, order }).model, inWindow.model, 1e-7);
    }
  });

  test('for a symmetric model the cross Gramian is a root of P Q', () => {
    const B = seededRandom(1).matrix(6, 2);
    const modes = [0.9, 0.7, 0.4, 0.1, -0.3, -0.6].map((pole) => (sampleTime ? pole : pole - 1));
    const symmetric = transformed(
      stateSpace({ A: diagonal(modes), B, C: B.transpose(), sampleTime }),
      'general',
    );
    const [product, cross] = [timeFrequencyTruncation, crossGramianTruncation].map((method) =>
      method(symmetric, { band, window, order: 2 }),
    );
    expectSameResponse(cross.model, product.model, 1e-6);
    for (const k of [0, 1, 2]) expectClose(cross.singularValues[k], product.singularValues[k], 1e-7);
  });

  test('the unrepaired methods depend on no coordinates', () => {
    const methods = [
      (of: DenseStateSpace) => frequencyLimitedTruncation(of, { band, order }),
      (of: DenseStateSpace) => timeLimitedTruncation(of, { window, order }),
      (of: DenseStateSpace) => timeFrequencyTruncation(of, { band, window, tolerance: 0.5 }),
      (of: DenseStateSpace) => crossGramianTruncation(of, { band, window, tolerance: 0.5, pairing: 'sum' }),
    ];
    for (const method of methods)
      for (const other of [transformed(system, 'general'), badlyScaled(system, 'mixed')])
        expectSameResponse(method(other).model, method(system).model, 1e-7);
  });

  test.each(repairs)(
    'the repair %s is stable, within any bound it gives, and blind to rotations',
    (repair) => {
      for (const seed of seeds(6)) {
        const { system } = randomProblem(seed, sampleTime);
        const options = {
          repair,
          order: 1 + (seed % 5),
          technique: seed % 2 ? 'truncate' : 'residualize',
        } as const;
        const results = [
          frequencyLimitedTruncation(system, { ...options, band }),
          timeLimitedTruncation(system, { ...options, window }),
          timeFrequencyTruncation(system, { ...options, band, window }),
        ];
        for (const result of results) {
          expect(result.stable).toBe(true);
          if (result.errorBound !== null) expectWithinBound(system, result);
        }
        expect(results[0].errorBound !== null).toBe(repair === 'absolute' || repair === 'norm');
        const rotated = frequencyLimitedTruncation(transformed(system, 'orthogonal'), { ...options, band });
        expectSameResponse(rotated.model, results[0].model, 1e-8);
        if (repair === 'shift-root') continue;
        const unrepaired = frequencyLimitedAnalysis(system, { band }).singularValues;
        unrepaired.forEach((value, k) =>
          expect(results[0].singularValues[k]).toBeGreaterThan(value - 1e-7 * unrepaired[0]),
        );
      }
    },
  );

  test('a band keeps unstable poles; a finite window reduces them', () => {
    const drift = stateSpace({ A: [[sampleTime]], B: [[1]], C: [[1e-6]], sampleTime });
    const drifting = parallel(single, drift);
    const kept = frequencyLimitedTruncation(drifting, { band, order: 4 });
    expectSameResponse(
      kept.model,
      parallel(frequencyLimitedTruncation(single, { band, order }).model, drift),
      1e-7,
    );
    const reduced = timeLimitedTruncation(drifting, { window: [0, 9], order });
    expectSameResponse(reduced.model, timeLimitedTruncation(single, { window: [0, 9], order }).model, 1e-3);
    expectRefusal(() => timeFrequencyAnalysis(drifting, { band, window }), 'unstable', /stability boundary/);
  });

  test('bad limits are refused by name', () => {
    expectRefusal(
      () => frequencyLimitedTruncation(system, { band: [2, 2], order }),
      'invalid-argument',
      /is empty/,
    );
    expectRefusal(
      () => frequencyLimitedTruncation(system, { order } as never),
      'invalid-argument',
      /needs a band/,
    );
    expectRefusal(
      () => timeLimitedTruncation(system, { window: [5, 2], order }),
      'invalid-argument',
      /is empty/,
    );
    expectRefusal(() => crossGramianTruncation(system, { order }), 'dimension-mismatch', /pairing/);
    const opposed = stateSpace({ ...single, B: hstack(single.B, scale(single.B, -1)), D: 0 });
    expectRefusal(
      () => crossGramianTruncation(opposed, { order, pairing: 'sum' }),
      'no-solution',
      /channels cancel/,
    );
    if (sampleTime)
      expectRefusal(
        () => frequencyLimitedTruncation(system, { band: [1, 4], order }),
        'invalid-argument',
        /Nyquist/,
      );
  });
});

test('bands and windows are in rad/s and seconds at any sample time', () => {
  const { system } = randomProblem(2, 1);
  const fast = { ...system, sampleTime: 0.01 };
  const got = timeFrequencyAnalysis(fast, { band: [50, 150], window: [0.01, 0.09] }).singularValues;
  expectClose(got[2], timeFrequencyAnalysis(system, { band, window }).singularValues[2], 1e-9);
});

test('both routes to the Gramian of a band agree', () => {
  const chain = massSpringDamper({ masses: 60, damping: 1e-3 });
  const wide = frequencyLimitedAnalysis(chain, { band: [0.2, 1.8] }).singularValues;
  const reference = timeFrequencyAnalysis(chain, { band: [0.2, 1.8] }).singularValues;
  for (const k of [0, 10, 40]) expectClose(wide[k], reference[k], 1e-7);
});

test('a narrow band is resolved far below the root of the rounding level', () => {
  const penzl = penzlModel();
  const { model } = frequencyLimitedTruncation(penzl, { band: [11, 15], order: 8 });
  expect(modelError(penzl, model, { band: [11, 15] }).relative).toBeLessThan(1e-11);
});

describe('a discrete window', () => {
  const steps = 12;
  const window = [0, steps] as const;
  const problem = (seed: number) => {
    const system = randomModel(seed, 5, 1 + (seed % 2), 1 + (seed % 3), 1);
    return { ...system, A: scale(system.A, seed % 3 ? 1 : 1.5) };
  };

  test.each(seeds(6))(
    'has the singular values of the Hankel matrix, and bounds the output (seed %d)',
    (seed) => {
      const system = problem(seed);
      const { A, B, C } = system;
      const hankel = vstack(
        ...seeds(steps).map((i) => hstack(...seeds(steps).map((j) => multiply(C, matrixPower(A, i + j), B)))),
      );
      const analysis = timeLimitedAnalysis(system, { window });
      for (const k of [0, 1, 2]) expectClose(analysis.singularValues[k], singularValues(hankel)[k], 1e-9);
      expect(modelError(system, analysis.reduce({ order: 5 }).model, { window }).relative).toBeLessThan(1e-9);

      const input = seededRandom(seed).matrix(steps + 1, system.inputs);
      const [y, yr] = [system, analysis.reduce({ order: 2 }).model].map(
        (model) => forcedResponse(model, { input }).outputs,
      );
      const worst = Math.max(
        ...subtract(y, yr)
          .to2DArray()
          .map((row) => Math.hypot(...row)),
      );
      expect(worst).toBeLessThanOrEqual(
        timeLimitedDiagnostics(system, { window, order: 2 }).outputBound * input.norm(),
      );
    },
  );

  test.each(seeds(9))('satisfies the error identity, the bounds and the certificate (seed %d)', (seed) => {
    const system = problem(seed);
    const options = { window: seed === 8 ? everything : window, order: 1 + (seed % 4) };
    const { outputBound, terms, bounds, stabilityMargin } = timeLimitedDiagnostics(system, options);
    const size = h2Norm(system, { window: options.window }) ** 2;
    expect(Math.abs(terms.discarded + terms.gramianGap + terms.horizon - outputBound ** 2)).toBeLessThan(
      1e-9 * size,
    );
    const mirror = timeLimitedDiagnostics(dual(system), options).terms;
    expect(Math.abs(mirror.discarded + mirror.gramianGap + mirror.horizon - outputBound ** 2)).toBeLessThan(
      1e-9 * size,
    );
    for (const bound of [bounds.general, bounds.spectral.value, bounds.numericalRange.value])
      expect(bound ?? Infinity).toBeGreaterThanOrEqual(outputBound ** 2);
    expect(bounds.numericalRange.full.rate).toBeGreaterThanOrEqual(bounds.spectral.full.rate * (1 - 1e-9));
    expect(stabilityMargin <= 0 || timeLimitedTruncation(system, options).stable).toBe(true);
  });

  test('tends to plain truncation as it grows', () => {
    const system = problem(1);
    expectSameResponse(
      timeLimitedTruncation(system, { window: [0, 1000], order }).model,
      balancedTruncation(system, { order }).model,
    );
  });

  test('with both limits has the Gramian of the defining sum', () => {
    const { A, B, ...rest } = problem(1);
    const half = timesTranspose(bandOperator(A, band, true).mmul(B), B);
    const terms = seeds(8).map((k) =>
      multiply(matrixPower(A, k + 1), add(half, half.transpose()), matrixPower(A, k + 1).transpose()),
    );
    const { controllability } = timeFrequencyGramians({ A, B, ...rest }, { band, window: [1, 9] });
    expectSameMatrix(
      controllability,
      terms.reduce((sum, term) => add(sum, term)),
    );
  });

  test('that is too short limits the order', () => {
    const system = problem(0);
    expect(timeLimitedTruncation(system, { window: [0, 2], order: 4 }).model.states).toBe(2);
    expectRefusal(
      () => timeLimitedDiagnostics(system, { window: [0, 2], order: 1 }),
      'not-positive-definite',
      /rank 2/,
    );
    expectRefusal(
      () => timeFrequencyTruncation(system, { band, window: [0, 1], order: 4 }),
      'invalid-order',
      /at most 2/,
    );
  });
});

test.each([0, 0.1])(
  'a repair takes no stable pole of a badly scaled model for unstable (sample time %d)',
  (sampleTime) => {
    const system = randomModel(3, 6, 2, 2, sampleTime);
    const analysis = frequencyLimitedAnalysis(badlyScaled(system), { band: [1, 3], repair: 'norm' });
    expect(analysis.keptStates).toBe(0);
    const result = analysis.reduce({ order: 2 });
    expect(result.stable).toBe(true);
  },
);

test('a bound allows for the rounding of a pole next to the boundary', () => {
  const resonance = stateSpace({
    A: [
      [-1e-9, 2.2],
      [-2.2, -1e-9],
    ],
    B: identity(2),
    C: identity(2),
  });
  const system = parallel(randomModel(4, 4, 2, 2, 0), resonance);
  const options = { order: 4, repair: 'absolute' } as const;
  expectWithinBound(system, frequencyLimitedTruncation(system, { ...options, band: [0.5, 3] }));
  expectWithinBound(system, timeLimitedTruncation(system, { ...options, window: [0, 3] }));
});
