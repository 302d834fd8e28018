import { balancedTruncation } from '@mor/balanced';
import { Complex, DenseMatrix, frobeniusNorm, identity, MorError, seededRandom } from '@mor/linalg';
import {
  butterworth,
  h2Norm,
  modelError,
  parallel,
  poles,
  project,
  type Progress,
  stateSpace,
  staticGain,
} from '@mor/lti';
import { describe, expect, it } from 'vitest';
import { iterate } from '../src/engine/iterate.js';
import { h2Gradient, irka, isrka, pork } from '../src/index.js';
import {
  badlyScaled,
  exactly,
  expectClose,
  expectRefusal,
  expectSameResponse,
  h2Error,
  randomModel,
  seeds,
  withoutFeedthrough,
} from './support.js';

describe('the start of irka', () => {
  it('keeps a low, wide resonance that has more energy than a high, narrow one', () => {
    const resonance = (frequency: number, decay: number, gain: number) =>
      stateSpace({
        A: [
          [-decay, frequency],
          [-frequency, -decay],
        ],
        B: [[gain], [0]],
        C: [[1, 0]],
      });
    const [narrow, wide] = [resonance(1, 1e-3, 1e-2), resonance(100, 1, 2)];
    const system = parallel(narrow, wide);
    const fromTruncation = irka(system, { start: balancedTruncation(system, { order: 2 }).model }).model;
    expect(h2Error(system, fromTruncation)).toBeGreaterThan(0.9 * h2Norm(wide));
    expect(h2Error(system, irka(system, { order: 2 }).model)).toBeLessThanOrEqual(h2Norm(narrow));
  });
});

describe('the iteration', () => {
  const at = (pole: number) => ({ A: DenseMatrix.from([[pole]]), B: identity(1), sampleTime: 0 });
  const run = (next: (pole: number) => number, options = {}, cost = (pole: number) => (pole + 2) ** 2) => {
    const scheme = {
      name: 'Test',
      step: ({ A }: ReturnType<typeof at>) => at(next(A.get(0, 0))),
      cost: ({ A }: ReturnType<typeof at>) => cost(A.get(0, 0)),
    };
    const result = iterate(at(-1), scheme, options);
    return { ...result, pole: result.model.A.get(0, 0) };
  };

  it('stops at a cycle and keeps its better end', () => {
    expect(run((pole) => -3.5 - pole)).toMatchObject({
      stopReason: 'stagnated',
      iterations: 2,
      pole: -2.5,
      converged: false,
    });
  });

  it('keeps the best iterate of a run that passes it, and the last on request', () => {
    const drift = (pole: number): number => pole - 0.5;
    expect(run(drift, { maxIterations: 6 })).toMatchObject({
      stopReason: 'max-iterations',
      pole: -2,
      keptIteration: 2,
    });
    expect(run(drift, { maxIterations: 6, keep: 'last' }).pole).toBe(-4);
  });

  it('survives an unstable iterate and a breakdown', () => {
    const result = run(
      (pole) => {
        if (pole === -3) throw new MorError('singular', 'no basis.');
        return pole < 0 ? 5 : -3;
      },
      {},
      (pole) => (pole > 0 ? Infinity : pole),
    );
    expect(result).toMatchObject({ stopReason: 'breakdown', pole: -3, stable: true });
    expect(result.warnings[0]).toMatch(/broke down in step 3/);
  });

  it('gives up on poles that wander', () => {
    const random = seededRandom(1);
    const result = run(() => -3 - 100 * random.uniform(), { maxIterations: 1000 });
    expect(result).toMatchObject({ stopReason: 'stagnated', keptIteration: 0 });
    expect(result.iterations).toBeLessThan(200);
  });
});

describe.each([0, 0.1])('irka with sample time %f', (sampleTime) => {
  it.each(seeds)('reaches a stationary point no worse than truncation (%i)', (seed) => {
    const system = randomModel(seed, { sampleTime });
    const { model, converged, stable } = irka(system, { order: 3, ...exactly });
    expect({ converged, stable, sampleTime: model.sampleTime }).toEqual({
      converged: true,
      stable: true,
      sampleTime,
    });
    expect(model.D).toEqual(system.D);
    expect(h2Error(system, model)).toBeLessThan(
      h2Error(system, balancedTruncation(system, { order: 3 }).model),
    );
    for (const part of Object.values(h2Gradient(system, model)))
      expect(frobeniusNorm(part)).toBeLessThan(1e-7);
    expectSameResponse(pork(system, { start: model }).model, model, 1e-8);
  });

  it('reaches a fixed point of the plain steps, in fewer of them', () => {
    const steps = { best: 0, last: 0 };
    for (const system of seeds.map((seed) => randomModel(seed, { sampleTime }))) {
      const { model, iterations } = irka(system, { order: 3, ...exactly });
      const again = irka(system, { start: model, keep: 'last', maxIterations: 1 });
      expectSameResponse(again.model, model, 1e-8);
      steps.best += iterations;
      steps.last += irka(system, { order: 3, keep: 'last', ...exactly }).iterations;
    }
    expect(steps.best).toBeLessThan(steps.last / 2);
  });

  it('is what identity weights and an unbounded band or window give', () => {
    const system = randomModel(3, { sampleTime });
    const options = { order: 2, keep: 'last', ...exactly } as const;
    const weights = { inputWeight: staticGain(identity(2)), outputWeight: staticGain(identity(3)) };
    const nearlyAll = sampleTime > 0 ? Math.PI / sampleTime - 1e-9 : 1e9;
    for (const focus of [
      weights,
      { band: [0, nearlyAll] },
      { window: [0, 400] },
      { window: [0, Infinity] },
    ] as const)
      expectSameResponse(irka(system, { ...options, ...focus }).model, irka(system, options).model, 1e-6);
  });

  it('does not depend on the scale of the states, or on E', () => {
    const system = randomModel(4, { sampleTime });
    const E = seededRandom(9).matrix(8, 8);
    const descriptor = stateSpace({ ...system, E, A: E.mmul(system.A), B: E.mmul(system.B) });
    const inputWeight = butterworth({ order: 2, type: 'lowpass', cutoff: 2, channels: 2, sampleTime });
    for (const focus of [{}, { band: [1, 3] }, { window: [0, 1] }, { inputWeight }] as const) {
      const options = { order: 3, ...focus, ...exactly };
      for (const same of [badlyScaled(system), descriptor])
        expectSameResponse(irka(same, options).model, irka(system, options).model, 1e-6);
    }
  });

  it('keeps unstable poles, and names the least order', () => {
    const A =
      sampleTime > 0
        ? [
            [1.2, 0],
            [0, 1],
          ]
        : [
            [0.3, 0],
            [0, 0],
          ];
    const growing = stateSpace({ ...randomModel(5, { states: 2, sampleTime }), A });
    const stable = randomModel(1, { sampleTime });
    const result = irka(parallel(stable, growing), { order: 5, ...exactly });
    expect(result.stable).toBe(false);
    expect(result.warnings[0]).toMatch(/2 unstable or marginal poles were kept/);
    expectSameResponse(result.model, parallel(irka(stable, { order: 3, ...exactly }).model, growing), 1e-7);
    expect(irka(parallel(stable, growing), { order: 2 }).model.states).toBe(2);
    expectRefusal(() => irka(parallel(stable, growing), { order: 1 }), 'invalid-order', /at least 2/);
  });

  it('serves order 1, the full order and an order above the minimal one', () => {
    const system = randomModel(1, { states: 4, sampleTime });
    expect(modelError(system, irka(system, { order: 1 }).model, { norm: 'h2' }).relative).toBeLessThan(1);
    expectSameResponse(irka(system, { order: 4 }).model, system, 1e-9);
    const doubled = irka(parallel(system, system), { order: 6 });
    expect(doubled.model.states).toBe(4);
    expect(doubled.warnings[0]).toMatch(/matched to rounding by 4 states/);
    expectSameResponse(doubled.model, parallel(system, system), 1e-9);
  });

  it('isrka is stable, and optimal in C for its poles and B', () => {
    const system = randomModel(1, { sampleTime });
    const { model, stable, converged } = isrka(system, { order: 3, keep: 'last', ...exactly });
    expect([stable, converged]).toEqual([true, true]);
    expect(frobeniusNorm(h2Gradient(system, model).C)).toBeLessThan(1e-7);
    expect(h2Error(system, model)).toBeLessThan(1.2 * h2Error(system, irka(system, { order: 3 }).model));
  });
});

describe('irka in a band or window', () => {
  it.each([{ band: [0.5, 2] }, { window: [0.2, 1.5] }] as const)(
    'does not depend on the realisation of its start, %o',
    (focus) => {
      const system = randomModel(1);
      const start = randomModel(2, { states: 3 });
      const step = (from: typeof start) =>
        irka(system, { ...focus, start: from, keep: 'last', poleTolerance: 0, maxIterations: 1 }).model;
      expectSameResponse(step(project(start, seededRandom(3).matrix(3, 3))), step(start), 1e-8);
    },
  );

  it('steps from a start whose exponential overflows', () => {
    const system = randomModel(1, { inputs: 1, outputs: 1 });
    const result = irka(system, { window: [0, 4], shifts: [1, 2.5, -400], keep: 'last' });
    expect(result.stopReason).toBe('converged');
    expect(h2Error(system, result.model, { window: [0, 4] })).toBeLessThan(
      0.05 * h2Norm(withoutFeedthrough(system)),
    );
  });

  it('says that its result is unstable, and gives a stable one on request', () => {
    const focus = { band: [0, 1] } as const;
    const unstable = Array.from({ length: 30 }, (_, seed) =>
      randomModel(seed, { states: 5, inputs: 1, outputs: 1 }),
    ).filter((system) => !irka(system, { order: 1, ...focus }).stable);
    expect(unstable.length).toBeGreaterThan(0);
    for (const system of unstable) {
      expect(irka(system, { order: 1, ...focus }).warnings.join()).toMatch(/with requireStable/);
      const { model } = irka(system, { order: 1, ...focus, requireStable: true });
      expect(poles(model)[0].re).toBeLessThan(0);
      expect(h2Error(system, model, focus)).toBeLessThan(h2Norm(withoutFeedthrough(system), focus));
    }
  });

  it('approaches the band through ever sharper weights', () => {
    const system = randomModel(2, { inputs: 1 });
    const shifts = [1, Complex.of(1, 2), Complex.of(1, -2)];
    const limit = pork(system, { shifts, band: [1, 2] }).model;
    const gaps = [2, 4, 8].map((order) => {
      const inputWeight = butterworth({ order, type: 'bandpass', cutoff: [1, 2] });
      return h2Error(limit, pork(system, { shifts, inputWeight }).model);
    });
    expect(gaps[1]).toBeLessThan(gaps[0] / 2);
    expect(gaps[2]).toBeLessThan(gaps[1] / 2);
  });
});

describe('requests', () => {
  const system = randomModel(1);

  it('reports progress, stops on a signal and leaves its input alone', () => {
    const before = structuredClone([system.A.data, system.B.data, system.C.data]);
    const controller = new AbortController();
    const onProgress = ({ iteration }: Progress): void => void (iteration === 2 && controller.abort());
    expectRefusal(() => irka(system, { order: 3, onProgress, signal: controller.signal }), 'aborted', /IRKA/);
    const { model } = irka(system, { order: 3 });
    expect(irka(system, { order: 3 }).model).toEqual(model);
    expect(model.D).not.toBe(system.D);
    expect([system.A.data, system.B.data, system.C.data]).toEqual(before);
  });

  it('finds directions for bare shifts', () => {
    const { model } = irka(system, { shifts: [1, Complex.of(2, 1), Complex.of(2, -1)], ...exactly });
    expectClose(h2Error(system, model), h2Error(system, irka(system, { order: 3 }).model), 0.5);
  });

  it.each([
    [{}, 'invalid-argument', /Give an order/],
    [undefined, 'invalid-argument', /Give an order/],
    [{ order: 9 }, 'invalid-order', /exceeds the 8 states/],
    [{ order: 2, shifts: [1] }, 'invalid-order', /shifts give 1 states/],
    [{ shifts: [Complex.of(1, 1)] }, 'invalid-argument', /conjugate of the shift 1\+1j/],
    [{ shifts: [1, NaN] }, 'invalid-argument', /finite number/],
    [{ shifts: [1, 1, 1, 1] }, 'invalid-argument', /shift 1 4 times/],
    [{ shifts: [1], rightDirections: [[0, 0]] }, 'invalid-argument', /zero or dependent/],
    [{ shifts: [1], rightDirections: [[1]] }, 'dimension-mismatch', /2 numbers for each/],
    [{ start: randomModel(1, { inputs: 1 }) }, 'dimension-mismatch', /1 inputs/],
    [{ start: randomModel(1, { sampleTime: 1 }) }, 'sample-time-mismatch', /discrete/],
    [{ order: 2, band: [0, 1], window: [0, 1] }, 'unsupported', /band and a window/],
    [{ order: 2, poleTolerance: -1 }, 'invalid-argument', /poleTolerance/],
    [{ order: 2, tolerance: 1e-3 }, 'invalid-argument', /poleTolerance/],
    [{ order: 2, feedthrough: 'joint' }, 'unsupported', /one weight/],
    [
      { order: 2, inputWeight: stateSpace({ A: [[1]], B: [[1]], C: [[1], [1]] }) },
      'unstable',
      /input weight/,
    ],
  ] as const)('refuses %j', (options, code, message) => {
    expectRefusal(() => irka(system, options as Parameters<typeof irka>[1]), code, message);
  });
});
