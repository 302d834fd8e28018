import {
  Complex,
  DenseMatrix,
  scaleColumns,
  scaleRows,
  seededRandom,
  sparseCombination,
  sparseDiagonal,
  sparseIdentity,
  SparseMatrix,
  sparseScale,
} from '@mor/linalg';
import {
  butterworth,
  type Focus,
  heat2d,
  massSpringDamper,
  modelError,
  reusable,
  type StateSpace,
  stateSpace,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import {
  approximateGramianFactor,
  approximateTruncation,
  cure,
  irka,
  isrka,
  polish,
  pork,
  relativeIrka,
} from '../src/index.js';
import {
  quadraticError,
  quadraticIrka,
  quadraticModel,
  quadraticResponse,
  quadraticTruncation,
} from '../src/quadratic.js';
import { expectClose, expectSameResponse, h2Error, wildScales } from './support.js';

/** Convection and diffusion on a line with uneven cells: A is not symmetric, and E is not the identity. */
function transport(states: number, sampleTime: number = 0): StateSpace {
  const random = seededRandom(1);
  const stencil = (i: number, j: number): number => (i === j ? -41 : i === j + 1 ? 22 : i === j - 1 ? 18 : 0);
  const A = SparseMatrix.from(DenseMatrix.generate(states, states, stencil));
  const E = sparseDiagonal(Array.from({ length: states }, () => 0.5 + random.uniform()));
  const ports = { B: random.matrix(states, 2), C: random.matrix(2, states), E, sampleTime };
  return reusable(stateSpace({ ...ports, A: sampleTime > 0 ? sparseCombination(1, E, sampleTime, A) : A }));
}

const [sparse, dense] = [{ solver: 'sparse' }, { solver: 'dense' }] as const;
const directions = [
  [1, 2],
  [1, 2],
  [1, -1],
];
const points = {
  shifts: [Complex.of(2, 1), Complex.of(2, -1), 9],
  rightDirections: directions,
  leftDirections: directions,
};

describe.each([0, 0.01])('the sparse solver with sample time %f', (sampleTime) => {
  const system = transport(120, sampleTime);
  const weight = butterworth({ order: 2, type: 'lowpass', cutoff: 3, channels: 2, sampleTime });
  const focuses: Focus[] = [
    {},
    { band: [1, 4] },
    { window: [0.1, 1] },
    { inputWeight: weight, outputWeight: weight },
  ];

  it.each(focuses.map((focus) => [Object.keys(focus), focus] as const))(
    'agrees with the dense one in %j',
    (_, focus) => {
      const same = (
        reduce: (solver: typeof sparse | typeof dense) => { model: StateSpace },
        tolerance: number,
      ): void =>
        expectClose(
          h2Error(system, reduce(sparse).model, focus),
          h2Error(system, reduce(dense).model, focus),
          tolerance,
        );
      const steps = { ...points, ...focus, keep: 'last', poleTolerance: 0, maxIterations: 3 } as const;
      expectSameResponse(
        irka(system, { ...steps, ...sparse }).model,
        irka(system, { ...steps, ...dense }).model,
        1e-6,
      );
      same((solver) => irka(system, { order: 4, ...focus, ...solver }), 1e-4);
      same((solver) => pork(system, { ...points, ...focus, ...solver }), 1e-7);
      const truncated = (solver: object): StateSpace =>
        approximateTruncation(system, { ...points, order: 2, ...focus, ...solver }).model;
      expectSameResponse(truncated(sparse), truncated(dense), 1e-6);
      const [first, second] = [sparse, dense].map((solver) =>
        approximateGramianFactor(system, { ...points, ...focus, ...solver, side: 'output' }),
      );
      expectClose(first.norm(), second.norm(), 1e-6);
      if (focus.inputWeight) return;
      const start = pork(system, { ...points, ...focus }).model;
      same((solver) => polish(system, start, { ...focus, ...solver }), 1e-4);
    },
  );
});

describe('the sparse solver', () => {
  const system = transport(120);

  it('serves ISRKA, CURE and the relative error', () => {
    const methods = [
      (solver: object) => isrka(system, { ...points, ...solver }),
      (solver: object) => cure(system, { steps: [points, points], ...solver }),
      (solver: object) => relativeIrka(system, { order: 4, window: [0, 1], regularization: 10, ...solver }),
    ];
    for (const method of methods)
      expectClose(h2Error(system, method(sparse).model), h2Error(system, method(dense).model), 1e-4);
  });

  it.each([{}, { band: [0.5, 2] }] as const)('does not depend on the scale of the states in %o', (focus) => {
    const chain = massSpringDamper({ masses: 60 });
    const [scales, inverse] = wildScales(chain.states);
    const A = sparseScale(SparseMatrix.from(chain.A), inverse, scales);
    const scaled = stateSpace({ A, B: scaleRows(chain.B, inverse), C: scaleColumns(chain.C, scales) });
    const [got, expected] = [scaled, chain].map(
      (model) => irka(model, { order: 4, ...focus, ...sparse }).model,
    );
    expectClose(h2Error(chain, got, focus), h2Error(chain, expected, focus), 1e-4);
  });

  it('reduces a model too large for dense matrices, in a few passes', () => {
    const plate = reusable(heat2d({ gridSize: 80 }));
    const { model, converged, iterations } = irka(plate, { order: 5 });
    expect(converged).toBe(true);
    expect(iterations).toBeLessThan(5);
    expect(h2Error(plate, model)).toBeLessThan(
      1e-3 * h2Error(plate, stateSpace({ ...model, C: model.C.clone().mul(0) })),
    );
  });

  it('keeps an unstable pole, as the dense solver does', () => {
    const [A, last] = [
      SparseMatrix.from(system.A),
      { rowIndices: [119], columnIndices: [119], values: [1e3] },
    ];
    const unstable = stateSpace({
      ...system,
      A: sparseCombination(1, A, 1, SparseMatrix.fromTriplets(120, 120, last)),
    });
    const [got, expected] = (['sparse', 'dense'] as const).map((solver) =>
      irka(unstable, { order: 5, solver }),
    );
    expect(got.warnings.join()).toMatch(/1 unstable or marginal pole was kept/);
    const [error, least] = [got, expected].map(
      ({ model }) => modelError(unstable, model, { norm: 'h2' }).absolute,
    );
    expect(error / least).toBeCloseTo(1, 4);
  });

  it.each([{}, { band: [1, 4] }, { window: [0, 1] }] as const)(
    'agrees on quadratic outputs in %o',
    (focus) => {
      const energy = quadraticModel({ ...system, M: [sparseIdentity(120), SparseMatrix.from(system.A)] });
      const error = (
        reduce: typeof quadraticTruncation | typeof quadraticIrka,
        solver: object,
        meter: object,
      ): number =>
        quadraticError(energy, reduce(energy, { order: 4, ...focus, ...solver }).model, {
          ...focus,
          ...meter,
        }).absolute;
      expectClose(error(quadraticTruncation, sparse, sparse), error(quadraticTruncation, dense, dense), 1e-6);
      // In a band the sparse iteration takes the filter for the band.
      expectClose(
        error(quadraticIrka, sparse, dense),
        error(quadraticIrka, dense, dense),
        'band' in focus ? 1e-2 : 1e-4,
      );
    },
  );

  it('simulates a quadratic output through a projection', () => {
    const plate = heat2d({ gridSize: 24 });
    const initialState = new Float64Array(plate.states).fill(1);
    const options = { input: [1, 1, 0, 0], times: [0, 0.01, 0.02, 0.03], initialState };
    const C = plate.C;
    const squared = quadraticModel({ ...plate, M: [C.transpose().mmul(C)] });
    const linear = quadraticResponse(
      quadraticModel({ ...plate, M: [sparseDiagonal(new Float64Array(plate.states))] }),
      options,
    );
    const { outputs, exact } = quadraticResponse(squared, options);
    expect(exact).toBe(false);
    expectClose(linear.outputs.get(0, 0), C.sum(), 1e-8);
    linear.outputs.data.forEach((y, k) => expectClose(outputs.data[k], y + y * y, 1e-8));
  });
});
