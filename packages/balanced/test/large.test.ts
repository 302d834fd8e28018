import {
  DenseMatrix,
  maxNorm,
  seededRandom,
  sparseBlockMatrix,
  sparseCombination,
  sparseIdentity,
  SparseMatrix,
  subtract,
  zeros,
} from '@mor/linalg';
import {
  butterworth,
  dcGain,
  frequencyResponse,
  heat2d,
  modelError,
  type Solver,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  type FocusedAnalysis,
  frequencyLimitedAnalysis,
  frequencyLimitedTruncation,
  timeLimitedAnalysis,
  timeLimitedTruncation,
  weightedAnalysis,
  weightedTruncation,
} from '../src/index.js';

/** The constant diagonals below, on and above the main one. */
function tridiagonal(n: number, ...diagonals: [number, number, number]): SparseMatrix {
  const entries = Array.from({ length: 3 * n }, (_, k) => [
    Math.floor(k / 3),
    Math.floor(k / 3) + (k % 3) - 1,
    diagonals[k % 3],
  ]).filter(([, j]) => j >= 0 && j < n);
  const [rowIndices, columnIndices, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return SparseMatrix.fromTriplets(n, n, { rowIndices, columnIndices, values });
}

function corner(n: number, value: number): SparseMatrix {
  return SparseMatrix.fromTriplets(n, n, { rowIndices: [0], columnIndices: [0], values: [value] });
}

function withPorts(A: SparseMatrix, E: SparseMatrix | undefined, sampleTime = 0): StateSpace {
  const random = seededRandom(1);
  return stateSpace({
    A,
    E,
    B: random.matrix(A.rows, 2),
    C: random.matrix(3, A.rows),
    D: random.matrix(3, 2),
    sampleTime,
  });
}

function chain(n: number, damping: number): StateSpace {
  const K = tridiagonal(n, 1, -2, 1);
  const I = sparseIdentity(n);
  return withPorts(
    sparseBlockMatrix([
      [null, I],
      [K, sparseCombination(-damping, I, damping, K)],
    ]),
    undefined,
  );
}

const n = 90;
const E = tridiagonal(n, 0.1, 1, 0.2);
const continuous = withPorts(tridiagonal(n, 21, -40, 19), E);
const discrete = withPorts(tridiagonal(n, 0.5, 0.35, 0.42), E, 0.1);

/** Both solvers give the same leading values, and the same model of order 6. */
function expectSame(
  analyze: (solver: 'sparse' | 'dense') => FocusedAnalysis,
  technique?: 'residualize',
): void {
  const [sparse, dense] = [analyze('sparse'), analyze('dense')];
  for (let i = 0; i < 8; i++)
    expect(Math.abs(sparse.singularValues[i] - dense.singularValues[i])).toBeLessThan(
      1e-9 * dense.singularValues[0],
    );
  const [got, wanted] = [sparse, dense].map(
    (analysis) => frequencyResponse(analysis.reduce({ order: 6, technique }).model, [1.3])[0],
  );
  expect(maxNorm(got.minus(wanted).magnitude())).toBeLessThan(1e-6 * maxNorm(wanted.magnitude()));
}

describe.each([continuous, discrete])('the sparse solver at the sample time $sampleTime', (system) => {
  const { sampleTime } = system;
  const inputWeight = butterworth({ order: 2, type: 'bandpass', cutoff: [1, 3], sampleTime, channels: 2 });
  const outputWeight = butterworth({ order: 2, type: 'lowpass', cutoff: 5, sampleTime, channels: 3 });

  it.each(['enns', 'lin-chiu', 'sreeram-ghafoor'] as const)('matches the dense %s', (variant) =>
    expectSame((solver) => weightedAnalysis(system, { inputWeight, outputWeight, variant, solver })),
  );

  it('keeps a weighted bound valid', () => {
    const { model, errorBound } = weightedTruncation(system, {
      inputWeight,
      variant: 'sreeram-ghafoor',
      order: 8,
      solver: 'sparse',
    });
    expect(modelError(system, model, { inputWeight }).absolute).toBeLessThan(errorBound ?? 0);
  });

  it.each([
    [0, 2],
    [1, 4],
    [1, sampleTime ? Math.PI / sampleTime : Infinity],
  ])('matches the dense band from %d to %d', (low, high) =>
    expectSame((solver) => frequencyLimitedAnalysis(system, { band: [low, high], solver })),
  );

  it.each([
    [0, 3],
    [0.2, 3],
    [0, 900],
    [0.5, Infinity],
  ])('matches the dense window from %d to %d', (start, end) =>
    expectSame((solver) => timeLimitedAnalysis(system, { window: [start, end], solver })),
  );

  it('reduces unstable poles in a finite window, and keeps them otherwise', () => {
    const A = sampleTime ? tridiagonal(n, 0.5, 0.45, 0.42) : tridiagonal(n, 21, -38, 19);
    const unstable = withPorts(A, E, sampleTime);
    for (const start of [0, 0.2])
      expectSame((solver) => timeLimitedAnalysis(unstable, { window: [start, 3], solver }));
    const few = withPorts(
      sparseCombination(1, SparseMatrix.from(system.A), 1, corner(n, sampleTime ? 1 : 60)),
      E,
      sampleTime,
    );
    for (const analyze of [
      (solver: Solver) => frequencyLimitedAnalysis(few, { band: [1, 2], solver }),
      (solver: Solver) => weightedAnalysis(few, { inputWeight, solver }),
    ]) {
      expect(analyze('sparse').keptStates).toBe(1);
      expectSame(analyze);
    }
  });

  it('keeps the true steady state when it residualises', () => {
    const { model } = timeLimitedTruncation(system, {
      window: [0, 3],
      order: 6,
      technique: 'residualize',
      solver: 'sparse',
    });
    expect(maxNorm(subtract(dcGain(model), dcGain(system)))).toBeLessThan(1e-8 * maxNorm(dcGain(system)));
  });

  it('says so when the order exceeds what it resolves', () => {
    const options = { order: n, solver: 'sparse' } as const;
    for (const { model, warnings } of [
      weightedTruncation(system, { ...options, inputWeight }),
      frequencyLimitedTruncation(system, { ...options, band: [0, 1] }),
      timeLimitedTruncation(system, { ...options, window: [0, 3] }),
    ])
      expect(warnings.join()).toContain(`The order is ${model.states}, not ${n}`);
  });

  it('leaves the feedthrough of a model without input', () => {
    const [dead, options] = [{ ...system, B: zeros(n, 2) }, { order: 2, solver: 'sparse' } as const];
    for (const { model } of [
      weightedTruncation(dead, { ...options, inputWeight }),
      frequencyLimitedTruncation(dead, { ...options, band: [0, 1] }),
      timeLimitedTruncation(dead, { ...options, window: [0, 3] }),
    ])
      expect([model.states, model.D.data]).toEqual([0, system.D.data]);
  });

  it('does not promise a tolerance beyond its accuracy', () =>
    expect(() => weightedTruncation(system, { inputWeight, tolerance: 1e-14, solver: 'sparse' })).toThrow(
      /error of the sparse solver/,
    ));

  it('refuses a repair, which depends on the coordinates', () =>
    expect(() =>
      frequencyLimitedAnalysis(system, { band: [0, 1], repair: 'absolute', solver: 'sparse' }),
    ).toThrow(/A repair needs dense/));
});

it('reduces a lightly damped chain in a band, and an undamped one in a window', () => {
  expectSame((solver) => frequencyLimitedAnalysis(chain(80, 1e-3), { band: [1.2, 1.4], solver }));
  expectSame((solver) => timeLimitedAnalysis(chain(80, 0), { window: [0, 10], solver }));
});

it('takes the sparse route by structure, beyond the dense limit', () => {
  const system = heat2d({ gridSize: 80 });
  const inputWeight = butterworth({ order: 2, type: 'lowpass', cutoff: 30, channels: system.inputs });
  for (const [reduce, focus] of [
    [weightedTruncation, { inputWeight }],
    [frequencyLimitedTruncation, { band: [0, 50] }],
    [timeLimitedTruncation, { window: [0, 0.05] }],
  ] as const) {
    const { model } = reduce(system, { ...focus, order: 8 } as never);
    expect(modelError(system, model, focus).relative).toBeLessThan(1e-4);
  }
});

it('measures the window error of a large undamped model', () => {
  const window = [0, 10] as const;
  const [large, twin] = [chain(3200, 0), chain(60, 0)].map((system) => {
    // A wave from one end does not reach the sixtieth mass within the window.
    const B = DenseMatrix.generate(system.states, 1, (i) => Number(i === system.states / 2));
    return stateSpace({ A: system.A, B, C: B.transpose() });
  });
  const { model } = timeLimitedTruncation(large, { window, order: 6 });
  expect(
    modelError(large, model, { window }).absolute / modelError(twin, model, { window }).absolute,
  ).toBeCloseTo(1, 4);
});
