import {
  blockDiagonal,
  Complex,
  DenseMatrix,
  diagonal,
  seededRandom,
  singularValues,
  ComplexMatrix,
  blockMatrix,
  identity,
  scale,
  zeros,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  butterworth,
  frequencyResponse,
  h2Norm,
  hinfNorm,
  isStable,
  massSpringDamper,
  parallel,
  penzlModel,
  poles,
  project,
  rlcLadder,
  series,
  splitStable,
  stability,
  type StateSpace,
  stateSpace,
  transferFunction,
  transmissionZeros,
  zeroPoleGain,
} from '../src/index.js';
import {
  badlyScaled,
  directResponse,
  expectClose,
  expectRefusal,
  expectSameMatrix,
  expectSameResponse,
  randomModel,
} from './support.js';

/** A chain with the given couplings forwards and backwards, driven at one point and observed at another. */
function chain(n: number, forwards: number, backwards: number, [from, to]: number[]): StateSpace {
  const entry = (i: number, j: number): number =>
    i === j ? -forwards - backwards : i === j + 1 ? forwards : j === i + 1 ? backwards : 0;
  return stateSpace({
    A: DenseMatrix.generate(n, n, entry),
    B: zeros(n, 1).set(from, 0, 1),
    C: zeros(1, n).set(0, to, 1),
  });
}

const siso = { inputs: 1, outputs: 1 };
const mixed = (system: StateSpace): StateSpace =>
  project(system, seededRandom(7).matrix(system.states, system.states));

describe('a diagonal change of coordinates over 16 decades', () => {
  const dense = randomModel(1, { states: 20 });
  const triangular = DenseMatrix.generate(20, 20, (i, j) => (i <= j ? dense.A.get(i, j) : 0));
  const models: Record<string, StateSpace> = {
    dense,
    discrete: randomModel(2, { states: 20, sampleTime: 0.1 }),
    triangular: stateSpace({ ...dense, A: triangular }),
    decoupled: penzlModel({ realPoles: 20 }),
    'in series': series(randomModel(3, siso), randomModel(4, siso), butterworth({ order: 5, cutoff: 2 })),
    diffusion: chain(100, 400, 400, [33, 66]),
    convection: chain(100, 400, 100, [0, 99]),
    masses: massSpringDamper({ masses: 30 }),
    ladder: rlcLadder({ sections: 30 }),
    'partly hidden': stateSpace({
      ...dense,
      A: blockDiagonal(dense.A.slice(0, 10, 0, 10), triangular.slice(10, 20, 10, 20)),
      B: dense.B.clone().setBlock(5, 0, zeros(15, 2)),
    }),
  };

  test.each(Object.keys(models))('changes nothing: %s', (name) => {
    const system = stateSpace({ ...models[name], D: 0 });
    const [h2, hinf] = [h2Norm(system), hinfNorm(system)];
    for (const order of ['rising', 'falling', 'mixed'] as const) {
      const scaled = badlyScaled(system, order);
      for (const frequency of [0, 0.4, 2])
        expectSameMatrix(frequencyResponse(scaled, [frequency])[0], directResponse(system, frequency), 1e-9);
      expectClose(h2Norm(scaled), h2, 1e-9);
      expectClose(hinfNorm(scaled), hinf, 1e-9);
    }
  });

  test('polynomial coefficients over 36 decades give the right poles', () => {
    const roots = Array.from({ length: 9 }, (_, k) => -(10 ** k));
    const denominator = roots.reduce((p, root) => [...p, 0].map((c, k) => c - root * (p[k - 1] ?? 0)), [1]);
    const system = transferFunction({ numerator: [denominator[9]], denominator });
    poles(system).forEach(({ re }, k) => expectClose(re, roots[k], 1e-9));
    expectClose(hinfNorm(system), 1, 1e-9);
  });
});

describe('stability', () => {
  test('tells slow poles from marginal ones, in both time domains', () => {
    const withPoles = (values: number[], sampleTime = 0): StateSpace =>
      mixed(zeroPoleGain({ poles: values, sampleTime }));
    expect(isStable(withPoles([-1e-9, -1, -2]))).toBe(true);
    expect(isStable(zeroPoleGain({ poles: [-1e-12, -1, -100] }))).toBe(true);
    expect(isStable(withPoles([0, -1, -2]))).toBe(false);
    expect(isStable(withPoles([0.5, -0.999999], 1))).toBe(true);
    expect(isStable(withPoles([0.5, -1], 1))).toBe(false);
    expect(stability(withPoles([1, -1, 3])).unstablePoles.map(({ re }) => Math.round(re))).toEqual([3, 1]);
  });

  test.each([0, 0.1])('the split adds up to the model (sample time %d)', (sampleTime) => {
    const stable = randomModel(1, { sampleTime });
    const system = mixed(
      parallel(
        stable,
        stateSpace({
          ...randomModel(2, { states: 2, sampleTime }),
          A: [
            [1, 2],
            [-2, 1],
          ],
        }),
      ),
    );
    const parts = splitStable(system);
    expect([parts.stable.states, parts.unstable.states]).toEqual([8, 2]);
    expectSameResponse(parallel(parts.stable, parts.unstable), system);
  });

  test.each([1, 2, 3])('an integrator of multiplicity %d stays whole', (count) => {
    const integrators = zeroPoleGain({ poles: new Array<number>(count).fill(0) });
    const system = mixed(series(integrators, randomModel(3, siso)));
    const { stable, unstable } = splitStable(system);
    expect(unstable.states).toBe(count);
    expectSameResponse(parallel(stable, unstable), system, 1e-7);
  });

  test('the boundary moves slow poles to the unstable part', () => {
    const system = zeroPoleGain({ poles: [-1e-4, -1, -2] });
    expect([0, 1e-3].map((boundary) => splitStable(system, { boundary }).unstable.states)).toEqual([0, 1]);
    expectRefusal(() => splitStable(system, { boundary: -1 }), 'invalid-argument', /boundary/);
  });
});

describe('transmissionZeros', () => {
  test('recovers the zeros at any relative degree', () => {
    for (const roots of [
      [-1, -2],
      [-1, -2, -5],
      [-1, -2, -5, -6, -7],
    ]) {
      const found = transmissionZeros(mixed(zeroPoleGain({ zeros: [3, -4], poles: roots, gain: 1e-6 })));
      expect(found).toHaveLength(2);
      found.forEach(({ re }, k) => expectClose(re, [3, -4][k], 1e-7));
    }
  });

  test('the system matrix loses rank at each', () => {
    const { A, B, C, D } = stateSpace({ ...randomModel(5, { outputs: 2 }), D: diagonal([1, 0]) });
    const found = transmissionZeros(stateSpace({ A, B, C, D }));
    expect(found).toHaveLength(7);
    for (const zero of found) {
      const pencil = new ComplexMatrix(blockDiagonal(identity(8), scale(D, 0))).times(zero).minus(
        blockMatrix([
          [A, B],
          [C, D],
        ]),
      );
      expect(singularValues(pencil)[9]).toBeLessThan(1e-11 * (1 + Complex.abs(zero)));
    }
  });

  test('a tall model has only the zeros that its outputs share', () => {
    const tall = randomModel(6, { inputs: 1 });
    expect(transmissionZeros(tall)).toEqual([]);
    const found = transmissionZeros(series(zeroPoleGain({ zeros: [2], poles: [-3] }), tall));
    expect(found.map(({ re }) => Number(re.toFixed(9)))).toEqual([2]);
  });
});
