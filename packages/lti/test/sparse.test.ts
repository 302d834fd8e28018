import {
  DenseMatrix,
  seededRandom,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  SparseMatrix,
  sparseScale,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  butterworth,
  dcGain,
  forcedResponse,
  frequencyGrid,
  frequencyResponse,
  h2Norm,
  heat2d,
  hinfNorm,
  impulseResponse,
  massSpringDamper,
  nearestPoles,
  poles,
  reusable,
  rlcLadder,
  stability,
  type StateSpace,
  stateSpace,
  stepResponse,
  systemNorm,
} from '../src/index.js';
import { usesSparseSolver } from '../src/internal.js';
import { expectClose, expectRefusal, expectSameMatrix } from './support.js';

const [sparse, dense] = [{ solver: 'sparse' }, { solver: 'dense' }] as const;

/** Heat conduction with a mass matrix, a skew that breaks symmetry, two inputs and D ≠ 0 in discrete time. */
function plate(sampleTime: number, shift = 0): StateSpace {
  const { A, C, states } = heat2d({ gridSize: 9 });
  const weights = Array.from({ length: states }, (_, i) => 1 + (i % 7) / 20);
  const E = sparseDiagonal(weights.map((weight) => weight ** 3));
  const continuous = sparseCombination(
    1,
    sparseScale(SparseMatrix.from(A), weights, weights.toReversed()),
    shift,
    E,
  );
  const B = seededRandom(1).matrix(states, 2);
  if (sampleTime === 0) return stateSpace({ A: continuous, E, B, C });
  return stateSpace({ A: sparseCombination(1, E, 1e-3, continuous), E, B, C, D: [[1, 2]], sampleTime });
}

test('the path goes by structure, not by storage', () => {
  const system = heat2d({ gridSize: 24 });
  expect(usesSparseSolver(stateSpace({ ...system, A: DenseMatrix.from(system.A) }))).toBe(true);
  expect(
    usesSparseSolver(stateSpace({ ...system, A: SparseMatrix.from(seededRandom(1).matrix(576, 576)) })),
  ).toBe(false);
  expect(usesSparseSolver(system, 'dense')).toBe(false);
  expectRefusal(() => h2Norm(system, { solver: 'fast' as never }), 'invalid-argument', /auto, dense, sparse/);
});

describe.each([0, 0.01])('sparse and dense agree at sample time %d', (sampleTime) => {
  const system = reusable(plate(sampleTime));

  test('on the slowest poles', () => {
    const [got, expected] = [sparse, dense].map((solver) => nearestPoles(system, { count: 3, ...solver }));
    expected.forEach(({ re }, k) => expectClose(got[k].re, re, 1e-7));
  });

  test('on the frequency response', () => {
    const frequencies = [0, 3, 200];
    const expected = frequencyResponse(system, frequencies, dense);
    for (const estimate of [false, true])
      frequencyResponse(system, frequencies, { ...sparse, estimate }).forEach((value, k) =>
        expectSameMatrix(value, expected[k]),
      );
  });

  test('on the norms, which are marked as estimates', () => {
    const inputWeight = butterworth({ order: 2, cutoff: 10, channels: 2, sampleTime });
    for (const focus of [{}, { band: [1, 30] }, { window: [0.01, 0.1] }, { inputWeight }] as const) {
      for (const norm of ['h2', 'hinf'] as const) {
        const found = systemNorm(system, { ...focus, norm, ...sparse });
        expectClose(found.value, systemNorm(system, { ...focus, norm, ...dense }).value, 1e-9);
        expect(found.exact).toBe(false);
      }
    }
  });

  test('on the time responses', () => {
    const times = [0.02, 0.03, 0.1];
    for (const response of [stepResponse, impulseResponse]) {
      const [got, expected] = [sparse, dense].map((solver) => response(system, { times, ...solver }));
      got.values.forEach((value, k) => expectSameMatrix(value, expected.values[k], 1e-9));
      expect(got.exact).toBe(sampleTime > 0);
    }
    const random = seededRandom(2);
    const options = {
      times,
      input: random.matrix(3, 2),
      initialState: random.matrix(81, 1).data,
      hold: 'linear',
    } as const;
    expectSameMatrix(
      forcedResponse(system, { ...options, ...sparse }).outputs,
      forcedResponse(system, options).outputs,
      1e-9,
    );
  });

  test('on an unstable model, which has a norm only in a band or a window', () => {
    const unstable = reusable(plate(sampleTime, 30));
    const verdict = stability(unstable, sparse);
    expect([verdict.stable, stability(system, sparse).stable]).toEqual([false, true]);
    expect(hinfNorm(unstable, sparse)).toBe(Infinity);
    for (const focus of [
      { band: [1, 30] },
      ...(sampleTime > 0 ? [{ window: [0, 0.4] } as const] : []),
    ] as const)
      expectClose(h2Norm(unstable, { ...focus, ...sparse }), h2Norm(unstable, focus), 1e-8);
  });
});

test('a model above the dense limit has norms and responses, and refuses what needs dense matrices', () => {
  const system = reusable(heat2d({ gridSize: 80 }));
  // The impulse response is positive, so the peak gain is the DC gain, where the step response ends.
  const gain = dcGain(system).get(0, 0);
  expectClose(hinfNorm(system), gain, 1e-9);
  expectClose(stepResponse(system, { times: [5] }).values[0].get(0, 0), gain, 1e-9);
  expectClose(frequencyGrid(system)[0], Math.PI ** 2 / 5, 1e-2);
  expectRefusal(() => poles(system), 'too-large', /6400/);
});

test('very light damping falls back to the dense solver', () => {
  const system = reusable(massSpringDamper({ masses: 250, damping: 1e-3 }));
  expect(usesSparseSolver(system)).toBe(true);
  expect(systemNorm(system, { norm: 'h2' })).toEqual({ value: h2Norm(system, dense), exact: true });
});

test('a singular E is refused on the sparse path too', () => {
  const system = plate(0);
  const E = sparseScale(sparseIdentity(81), new Float64Array(81).fill(1, 1), new Float64Array(81).fill(1));
  for (const call of [h2Norm, stability, dcGain])
    expectRefusal(() => call(stateSpace({ ...system, E }), sparse), 'singular', /E is singular/);
});

test('a nearly undamped model is proved stable and simulated, though it has no low-rank Gramians', () => {
  const system = massSpringDamper({ masses: 150, damping: 1e-8 });
  expect(stability(system, sparse)).toMatchObject({ stable: true, exact: true });
  const [got, expected] = [sparse, dense].map((solver) =>
    stepResponse(system, { times: [0, 2, 9], ...solver }),
  );
  for (const k of [1, 2]) expectSameMatrix(got.values[k], expected.values[k], 1e-8);
});

test('an integrator has no DC gain on the sparse path either', () => {
  const system = stateSpace({ A: sparseDiagonal([0, -1]), B: [[1], [1]], C: [[1, 1]] });
  expectRefusal(() => dcGain(system, sparse), 'singular', /integrator/);
});

test('a circuit of high quality in SI units is proved stable', () => {
  const circuit = rlcLadder({
    sections: 150,
    inductance: 1e-9,
    capacitance: 1e-12,
    resistance: 1e-6,
    conductance: 1e-9,
  });
  expect(stability(circuit, sparse)).toMatchObject({ stable: true, exact: true });
});
