import { describe, expect, it } from 'vitest';
import {
  bandProjections,
  blockDiagonal,
  Complex,
  type DenseMatrix,
  eigenvalues,
  eigenvaluesNear,
  expm,
  exponentialAction,
  frobeniusNorm,
  identity,
  lowRankGramians,
  lowRankLyapunov,
  lowRankStein,
  lyapunov,
  Pencil,
  pencilStability,
  scale,
  scaleColumns,
  scaleRows,
  seededRandom,
  shiftedSolve,
  singularValues,
  sparseBlockMatrix,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  type SparseMatrix,
  sparseScale,
  spectralNorm,
  stein,
  subtract,
  timesTranspose,
  transposeTimes,
  zeros,
} from '../../src/index.js';
import { grid, mass, secondOrder } from './models.js';

const distance = (X: DenseMatrix, Y: DenseMatrix): number => frobeniusNorm(subtract(X, Y)) / frobeniusNorm(Y);
const outer = (Z: DenseMatrix): DenseMatrix => timesTranspose(Z, Z);
const standard = (pencil: Pencil): DenseMatrix => pencil.apply(identity(pencil.size));
const shifted = (A: SparseMatrix, shift: number, factor = 1): SparseMatrix =>
  sparseCombination(factor, A, shift, sparseIdentity(A.rows));
const ports = (n: number): [DenseMatrix, DenseMatrix] => [
  seededRandom(1).matrix(n, 2),
  seededRandom(2).matrix(3, n),
];

const sides = [12, 10];
const continuous: Record<string, Pencil> = {
  heat: new Pencil(grid(sides), mass(sides)),
  convection: new Pencil(grid(sides, { drift: 3 }), mass(sides)),
  'an unsymmetric E': new Pencil(grid(sides), shifted(grid(sides, { drift: 0.5 }), 1, 0.1)),
  vibration: new Pencil(secondOrder(grid([8, 7]), 0.05, 0.1)),
};
const discrete: Record<string, Pencil> = {
  diffusion: new Pencil(shifted(grid(sides), 1, 0.25)),
  'implicit convection': new Pencil(
    shifted(grid(sides, { drift: 3 }), 1, 0.4),
    shifted(grid(sides, { drift: 3 }), 1, -0.6),
  ),
};
const all = [
  ...Object.entries(continuous).map(([name, pencil]) => ({ name, pencil, discrete: false })),
  ...Object.entries(discrete).map(([name, pencil]) => ({ name, pencil, discrete: true })),
];

describe.each(all)('$name', ({ pencil, discrete }) => {
  const [B, C] = ports(pencil.size);
  const solver = discrete ? stein : lyapunov;

  it('has the dense Gramians', () => {
    const A = standard(pencil);
    const { controllability, observability } = lowRankGramians(pencil, B, C, { discrete });
    expect(distance(outer(controllability.factor), solver(A, outer(pencil.solveE(B))))).toBeLessThan(1e-10);
    expect(distance(outer(observability.factor), solver(A.transpose(), transposeTimes(C, C)))).toBeLessThan(
      1e-10,
    );
  });

  it('reports the true residual of an indefinite equation', () => {
    const { factor, signs, residual } = lowRankLyapunov(pencil, B, {
      discrete,
      signs: [1, -1],
      tolerance: 1e-4,
    });
    const cross = (left: DenseMatrix, right: DenseMatrix): DenseMatrix =>
      timesTranspose(scaleColumns(left, signs), right);
    const [AZ, EZ] = [pencil.timesA(factor), pencil.timesE(factor)];
    const source = timesTranspose(scaleColumns(B, [1, -1]), B);
    const left = discrete ? cross(AZ, AZ).sub(cross(EZ, EZ)) : cross(AZ, EZ).add(cross(EZ, AZ));
    expect(spectralNorm(left.add(source) as DenseMatrix) / spectralNorm(source) / residual).toBeCloseTo(1, 5);
    expect(residual).toBeLessThan(1e-4);
  });

  it('is found stable', () => expect(pencilStability(pencil, { discrete }).stable).toBe(true));

  it('is matched on a band, on both sides', () => {
    const A = standard(pencil);
    const { input, output } = bandProjections(pencil, B, C, [0.1, 0.9], { discrete });
    const s = discrete ? Complex.polar(1, 0.4321) : Complex.of(0, 0.4321);
    expect(
      distance(input.lift(shiftedSolve(input.A, s, input.B).im), shiftedSolve(A, s, pencil.solveE(B)).im),
    ).toBeLessThan(1e-8);
    expect(
      distance(
        output.lift(shiftedSolve(output.A, s, output.B).re),
        shiftedSolve(A.transpose(), s, C.transpose()).re,
      ),
    ).toBeLessThan(1e-8);
  });

  it('has the dense exponential', () => {
    const times = [0, 0.3, 0.6, 9];
    exponentialAction(pencil, B, times).forEach((X, i) => {
      const exact = expm(scale(standard(pencil), times[i])).mmul(pencil.solveE(B));
      expect(frobeniusNorm(subtract(X, exact))).toBeLessThan(
        1e-9 * Math.max(frobeniusNorm(B), frobeniusNorm(exact)),
      );
    });
  });
});

describe('ADI', () => {
  it('gives the same Hankel singular values in units 16 decades apart', () => {
    const modes = sparseDiagonal(Array.from({ length: 60 }, (_, i) => -(1.2 ** i)));
    const cascade = sparseBlockMatrix([
      [grid([6, 5]), sparseIdentity(30)],
      [null, shifted(grid([30]), 0, 100)],
    ]);
    const decoupled = sparseBlockMatrix([
      [modes, null],
      [null, secondOrder(grid([3]), 0.1, 0)],
    ]);
    for (const pencil of [
      continuous.vibration,
      continuous.convection,
      ...[modes, cascade, decoupled].map((A) => new Pencil(A)),
    ]) {
      const [B, C] = ports(pencil.size);
      const random = seededRandom(5);
      const units = Array.from({ length: pencil.size }, () => 10 ** (16 * random.uniform() - 8));
      const inverse = units.map((unit) => 1 / unit);
      const rescaled = new Pencil(
        sparseScale(pencil.A, inverse, units),
        pencil.E && sparseScale(pencil.E, inverse, units),
      );
      const [plain, scaled] = [
        lowRankGramians(pencil, B, C),
        lowRankGramians(rescaled, scaleRows(B, inverse), scaleColumns(C, units)),
      ].map(({ controllability, observability }) =>
        singularValues(transposeTimes(observability.factor, controllability.factor)),
      );
      for (let i = 0; i < 15; i++) expect(Math.abs(scaled[i] - plain[i])).toBeLessThan(1e-9 * plain[0]);
    }
  });

  it('does not take units that drift along a chain for instability', () => {
    const A = secondOrder(grid([60]), 0.3, 0.1);
    const units = Array.from({ length: 120 }, (_, i) => 10 ** ((i % 60) / 4));
    const inverse = units.map((unit) => 1 / unit);
    const drifting = new Pencil(sparseScale(A, inverse, units));
    const [B, C] = ports(120);
    const [plain, scaled] = [
      lowRankGramians(new Pencil(A), B, C),
      lowRankGramians(drifting, scaleRows(B, inverse), scaleColumns(C, units)),
    ];
    expect(
      distance(outer(scaleRows(scaled.controllability.factor, units)), outer(plain.controllability.factor)),
    ).toBeLessThan(1e-9);
    expect(pencilStability(drifting).stable).toBe(true);
    const { input } = bandProjections(drifting, scaleRows(B, inverse), scaleColumns(C, units), [0, 0.5]);
    const s = Complex.of(0, 0.123);
    expect(
      distance(
        scaleRows(input.lift(shiftedSolve(input.A, s, input.B).re), units),
        shiftedSolve(A.toDense(), s, B).re,
      ),
    ).toBeLessThan(1e-8);
  });

  it('takes a zero right-hand side', () =>
    expect(lowRankLyapunov(continuous.heat, zeros(120, 2)).factor.columns).toBe(0));

  it('refuses what it cannot solve, with the residual', () => {
    const [B] = ports(120);
    expect(() => lowRankLyapunov(new Pencil(shifted(grid(sides), 0.2)), B)).toThrow(/diverges.*residual/);
    expect(() => lowRankLyapunov(new Pencil(grid(sides, { insulated: true })), B)).toThrow(/residual/);
    expect(() => lowRankLyapunov(new Pencil(secondOrder(grid([60]), 0, 0)), B)).toThrow(/residual/);
    expect(() => lowRankLyapunov(continuous.heat, B, { maxIterations: 3 })).toThrow(
      /out of steps: after 3 steps/,
    );
    expect(() => lowRankLyapunov(continuous.heat, B, { signs: [1] })).toThrow(/signs/);
  });

  it('reports progress and can be aborted', () => {
    const control = new AbortController();
    const seen: unknown[] = [];
    const onProgress = ({ iteration }: { iteration?: number }): void => {
      if (seen.push(iteration) === 3) control.abort();
    };
    expect(() =>
      lowRankLyapunov(continuous.heat, ports(120)[0], { onProgress, signal: control.signal }),
    ).toThrow(/Aborted/);
    expect(seen).toEqual([0, 1, 2]);
  });
});

describe('eigenvalues', () => {
  it('finds those nearest to a point', () => {
    const point = Complex.of(0, 1.2);
    const away = (value: Complex): number => Complex.abs(Complex.subtract(value, point));
    const exact = eigenvalues(standard(continuous.vibration))
      .map(away)
      .sort((a, b) => a - b);
    eigenvaluesNear(continuous.vibration, point, 4).forEach((value, i) =>
      expect(away(value)).toBeCloseTo(exact[i], 7),
    );
  });

  it('finds an unstable pair far from the origin', () => {
    const A = blockDiagonal(
      grid(sides).toDense(),
      identity(2)
        .mul(0.01)
        .add([
          [0, 500],
          [-500, 0],
        ]) as DenseMatrix,
    );
    const { stable, exact, poles } = pencilStability(new Pencil(A));
    expect([stable, exact, poles.length]).toEqual([false, true, 2]);
    expect(poles[0].re).toBeCloseTo(0.01, 7);
  });

  it('proves a structure stable at any damping, and no structure that gains energy', () => {
    const A = secondOrder(grid([200]), 1e-9, 0);
    const masses = Array.from({ length: 400 }, (_, i) => (i < 200 ? 1 : 1 + (i % 7)));
    const lumped = sparseScale(
      A,
      masses,
      masses.map(() => 1),
    );
    for (const pencil of [new Pencil(A), new Pencil(A, sparseDiagonal(masses)), new Pencil(lumped)])
      expect(pencilStability(pencil)).toMatchObject({ stable: true, exact: true });
    for (const other of [
      secondOrder(grid([200]), -1e-9, 0),
      secondOrder(shifted(grid([200]), 0.01, 1), 1e-3, 0),
    ])
      expect(pencilStability(new Pencil(other)).stable).toBe(false);
  });

  it('does not call the boundary stable', () => {
    const insulated = grid(sides, { insulated: true });
    for (const A of [
      insulated,
      grid(sides, { insulated: true, drift: 0.2 }),
      secondOrder(grid([60]), 0, 0),
      secondOrder(insulated, 0.1, 0.1),
    ])
      expect(pencilStability(new Pencil(A))).toMatchObject({ stable: false });
    expect(pencilStability(new Pencil(sparseDiagonal([0.5, -1, 0.1])), { discrete: true }).stable).toBe(
      false,
    );
  });
});

describe.each(['smith', 'smith-arnoldi', 'alternating', 'circle', 'adi'] as const)(
  'lowRankStein by %s',
  (method) => {
    const [B] = ports(120);
    const check = (pencil: Pencil, steps: number): void => {
      const sum = zeros(120, 120);
      let block = pencil.solveE(B);
      for (let k = 0; k < Math.min(steps, 600); k++, block = pencil.apply(block)) sum.add(outer(block));
      const { factor, final, converged } = lowRankStein(pencil, B, {
        steps,
        method,
        tolerance: 1e-10,
        maxIterations: 500,
      });
      expect(converged).toBe(true);
      expect(distance(outer(factor), sum)).toBeLessThan(1e-8);
      expect(frobeniusNorm(subtract(final, block))).toBeLessThan(
        1e-8 * Math.max(frobeniusNorm(B), frobeniusNorm(block)),
      );
    };

    it.each([1, 25, Infinity])('has the sum over %d steps', (steps) =>
      Object.values(discrete).forEach((pencil) => check(pencil, steps)),
    );

    it('serves an integrator for a finite horizon only', () => {
      const pencil = new Pencil(shifted(grid(sides, { insulated: true }), 1, 0.2));
      if (method !== 'adi') check(pencil, 30);
      expect(lowRankStein(pencil, B, { method, maxIterations: 20 }).converged).toBe(false);
    });
  },
);
