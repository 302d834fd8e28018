import {
  blockDiagonal,
  DenseMatrix,
  diagonal,
  qr,
  seededRandom,
  sparseDiagonal,
  type SparseMatrix,
} from '@mor/linalg';
import { describe, expect, test } from 'vitest';
import {
  h2Norm,
  hinfNorm,
  project,
  splitStable,
  stability,
  type StateSpace,
  stateSpace,
  stepResponse,
  systemNorm,
  transferFunction,
} from '../src/index.js';
import { modes } from './hard-models.js';
import { badlyScaled, expectClose } from './support.js';

function withPorts(A: DenseMatrix | SparseMatrix): StateSpace {
  const ones = DenseMatrix.generate(A.rows, 1, () => 1);
  return stateSpace({ A, B: ones, C: ones.transpose() });
}

const rotated = (A: DenseMatrix, seed: number): StateSpace =>
  project(withPorts(A), qr(seededRandom(seed).matrix(A.rows, A.rows)).q());

describe('each pole is judged by its own sensitivity', () => {
  test('a slow root of a stiff polynomial is stable', () => {
    const system = transferFunction({
      numerator: [0.4, 2.5e6, 1.9],
      denominator: [3.4e-14, 3.7e-7, 1.4, 2.5e6, 1.9],
    });
    for (const each of [system, badlyScaled(system, 'mixed')]) {
      expect(stability(each)).toMatchObject({ verdict: 'stable', exact: true });
      expectClose(hinfNorm(each), 1.001164, 1e-6);
      expectClose(h2Norm(each), 1119.3, 1e-4);
    }
  });

  test.each([1e-8, 1e-20])('the pole ∓%d beside −1e6 is on its own side', (size) => {
    expect(stability(withPorts(diagonal([-size, -1e6]))).verdict).toBe('stable');
    expect(stability(withPorts(diagonal([size, -1e6]))).verdict).toBe('unstable');
    expectClose(hinfNorm(withPorts(diagonal([-size, -1e6]))), 1 / size + 1e-6, 1e-12);
  });

  test('a denominator that sums to zero is an integrator', () => {
    const system = transferFunction({
      numerator: [3.3308378277752126e-10, 1.3313350422095027e-9, 3.32583960371835e-10],
      denominator: [1, -2.9970024985007084, 2.9940069940040814, -0.997004495503373],
      sampleTime: 0.001,
    });
    expect(stability(system)).toMatchObject({
      verdict: 'unstable',
      exact: true,
      unstablePoles: [{ re: 1, im: 0 }],
    });
    expect([h2Norm(system), hinfNorm(system)]).toEqual([Infinity, Infinity]);
  });

  test('one that rounding could carry across is undecided, with the reason', () => {
    // The determinant is 2⁻⁵², so the stored pole is −1.1e-16: stable, but only by the last bit of one entry.
    const system = withPorts(
      DenseMatrix.from([
        [-1, 1],
        [1, -1 - Number.EPSILON],
      ]),
    );
    expect(stability(system)).toMatchObject({
      verdict: 'undecided',
      stable: false,
      exact: false,
      reason: expect.stringMatching(/either side/),
    });
    expect(systemNorm(system)).toEqual({ value: Infinity, exact: false });
  });

  test.each([1, 2, 3, 4, 5, 6])(
    'hidden integrators are never stable, and are split off whole (seed %d)',
    (seed) => {
      const chain = 1 + (seed % 3);
      const integrators = DenseMatrix.generate(chain, chain, (i, j) => Number(j === i + 1));
      const system = rotated(blockDiagonal(integrators, diagonal([-1e-2, -1, -300])), seed);
      expect(stability(system).stable).toBe(false);
      expect(splitStable(system).unstable.states).toBe(chain);
    },
  );

  test.each([1, 2, 3])('a dense model over twelve decades is stable (seed %d)', (seed) => {
    expect(stability(rotated(diagonal([-1e-6, -1e-3, -1, -1e3, -1e6]), seed)).verdict).toBe('stable');
  });

  test('a double undamped pair is simulated for ten periods', () => {
    const { times, values } = stepResponse(
      transferFunction({ numerator: [1], denominator: [1, 0, 2, 0, 1] }),
    );
    expectClose(times[times.length - 1], 20 * Math.PI, 1e-6);
    times.forEach((t, k) =>
      expect(values[k].get(0, 0)).toBeCloseTo(1 - Math.cos(t) - (t / 2) * Math.sin(t), 9),
    );
  });
});

describe('a large sparse model', () => {
  const flutter = stateSpace(modes(1010, 151));

  test('with one growing mode among many light ones is unstable', () => {
    const { verdict, exact, unstablePoles } = stability(flutter);
    expect([verdict, exact, unstablePoles.length]).toEqual(['unstable', true, 2]);
    expectClose(unstablePoles[0].re, 0.302, 1e-10);
  });

  test('is not called stable by the sparse solver alone', () => {
    expect(stability(flutter, { solver: 'sparse' })).toMatchObject({
      verdict: 'undecided',
      exact: false,
      reason: expect.stringMatching(/too light/),
    });
  });

  test.each([
    ['more unstable poles than can be deflated', 56, (i: number) => 10 * (i + 1)],
    ['a cluster in which none converges', 1000, (i: number) => 1000 + i / 1000],
  ])('with %s has them all counted', (_, count, pole) => {
    const system = withPorts(
      sparseDiagonal(Array.from({ length: 2010 }, (_, i) => (i < count ? pole(i) : -i))),
    );
    const { exact, unstablePoles } = stability(system);
    expect([exact, unstablePoles.length, unstablePoles[0].re]).toEqual([true, count, pole(count - 1)]);
    expect(stability(system, { solver: 'sparse' })).toMatchObject({ verdict: 'unstable', exact: false });
  });
});
