import { scale } from '@mor/linalg';
import {
  discretize,
  feedback,
  series,
  type StateSpace,
  stateSpace,
  stepResponse,
  transferFunction,
} from '@mor/lti';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { closedLoop, firbt, tustinCfe } from '../src/index.js';
import { deviation, motor, motorGains } from './support.js';

const plantOf = (numerator: number[], denominator: number[]): StateSpace =>
  transferFunction({ numerator, denominator });

describe('closedLoop', () => {
  const design = firbt({ ...motorGains, plant: motor });

  it('agrees for the exact and the reduced controller on the motor', () => {
    const { exact, reduced } = design.loop ?? expect.unreachable();
    expect([exact.stable, reduced.stable, design.warnings]).toEqual([true, true, []]);
    expect(reduced.dcGain).toBeCloseTo(1, 7);
    expect(Math.abs(reduced.phaseMargin - exact.phaseMargin)).toBeLessThan(1);
    expect(reduced.gainMargin / exact.gainMargin).toBeCloseTo(1, 2);
    expect(deviation(reduced.output, exact.output)).toBeLessThan(0.01);
  });

  it('simulates the state-space loop, with a feedthrough in the plant', () => {
    const plant = discretize(plantOf([3, 20, 100], [1, 2, 1]), { sampleTime: 0.01, method: 'zoh' });
    const { values } = stepResponse(feedback(series(design.model, plant)), { duration: 7 });
    const { output } = closedLoop(design, plant, { duration: 7 }).reduced;
    expect(output).toHaveLength(701);
    expect(
      deviation(
        output,
        Float64Array.from(values, (value) => value.get(0, 0)),
      ),
    ).toBeLessThan(1e-10);
  });

  it('has the margins of a sampled integrator', () => {
    // L = 0.5 / (z − 1)
    const { exact, reduced } = closedLoop(firbt({ kp: 5, sampleTime: 0.1 }), plantOf([1], [1, 0]));
    for (const { gainMargin, phaseMargin, gainCrossover } of [exact, reduced]) {
      expect(gainMargin).toBeCloseTo(4, 9);
      expect(gainCrossover).toBeCloseTo(20 * Math.asin(0.25), 9);
      expect(phaseMargin).toBeCloseTo(90 - (Math.asin(0.25) * 180) / Math.PI, 8);
    }
  });

  it('turns unstable just past the gain margin', () => {
    const plant = plantOf([200], [1, 3, 3, 1]);
    for (const side of ['exact', 'reduced'] as const) {
      const { gainMargin } = closedLoop(design, plant)[side];
      const stableAt = (factor: number): boolean =>
        closedLoop(design, stateSpace({ ...plant, C: scale(plant.C, factor * gainMargin) }))[side].stable;
      expect([stableAt(0.999), stableAt(1.001)]).toEqual([true, false]);
    }
  });

  it('judges by the phase as the poles do, for integrating, resonant and unstable plants', () => {
    const denominators = [
      [1, 1],
      [1, -1],
      [1, 0],
      [1, 0, 0],
      [1, 0, 4],
      [1, 0.01, 9],
      [1, 1, -2],
      [1, 2, 1, 0],
      [1, -1, 4],
    ];
    const gain = fc.constantFrom(-2.1, -0.3, 0.4, 3.3, 11, 47);
    const verdicts = new Set<boolean>();
    fc.assert(
      fc.property(
        fc.constantFrom(...denominators),
        gain,
        fc.option(gain, { nil: 0, freq: 3 }),
        gain,
        (denominator, kp, ki, kd) => {
          const { exact, reduced } = closedLoop(
            firbt({ kp, ki, kd: kd / 10, sampleTime: 0.02, length: 8 }),
            plantOf([1], denominator),
            { duration: 0.1 },
          );
          verdicts.add(exact.stable);
          expect(exact.stable).toBe(reduced.stable);
        },
      ),
      { seed: 4, numRuns: 80 },
    );
    expect(verdicts.size).toBe(2);
  });

  it('sees a slow instability of the exact loop, and cuts a diverging response', () => {
    expect(
      closedLoop(firbt({ kp: 1, ki: -1e-4, lambda: 0.2, sampleTime: 0.01, length: 100 }), motor).exact.stable,
    ).toBe(false);
    const { loop, warnings } = firbt({ ...motorGains, kp: 5, length: 1000, plant: motor });
    expect(warnings.join()).toMatch(/closed loop is unstable.*Retune/);
    expect(loop?.exact.output.length).toBeLessThan(30);
    expect(loop?.exact.output.every(Number.isFinite)).toBe(true);
  });

  it('shows the steady-state error of a controller without an integrator', () => {
    expect(closedLoop(tustinCfe(motorGains), motor).reduced.dcGain).toBeLessThan(0.9);
  });

  it('refuses a plant that does not fit', () => {
    expect(() => closedLoop(design, stateSpace({ A: [[-1]], B: [[1, 1]], C: [[1]] }))).toThrow(
      /one input and one output/,
    );
    expect(() => closedLoop(design, stateSpace({ A: [[0.5]], B: [[1]], C: [[1]], sampleTime: 1 }))).toThrow(
      /sample time 1 s/,
    );
  });
});
