// Among many resonances of nearly one height, samples do not tell which is the highest.
import { blockDiagonal, DenseMatrix } from '@mor/linalg';
import { describe, expect, it } from 'vitest';
import { peakGain, type StateSpace, stateSpace, transferFunction } from '../src/index.js';

const centres = [0.35, 0.7, 1.1, 1.45, 1.8, 2.1, 2.45, 2.8];
const HIGHEST = 1.0001;

/** A band-pass filter whose gain is largest at `centre`, in rad/s or rad/sample, and is `height` there. */
function resonance(centre: number, height: number, sampleTime: number): StateSpace {
  if (sampleTime === 0) {
    const width = 0.5 * centre;
    return transferFunction({ numerator: [height * width, 0], denominator: [1, width, centre ** 2] });
  }
  const square = 0.8;
  const gain = (height * (1 - square)) / 2;
  const denominator = [1, -(1 + square) * Math.cos(centre), square];
  return transferFunction({ numerator: [gain, 0, -gain], denominator, sampleTime });
}

/** A channel for each centre. */
function bank(highestAt: number, sampleTime: number): StateSpace {
  const channels = centres.map((centre) => resonance(centre, centre === highestAt ? HIGHEST : 1, sampleTime));
  const [A, B, C, D] = (['A', 'B', 'C', 'D'] as const).map((name) =>
    blockDiagonal(...channels.map((channel) => DenseMatrix.from(channel[name]))),
  );
  return stateSpace({ A, B, C, D, sampleTime });
}

describe.each([0, 0.1])('the peak gain at the sample time %d', (sampleTime) => {
  it.each(centres)('is that of the highest resonance, at %d', (centre) => {
    const { gain, frequency, exact } = peakGain(bank(centre, sampleTime));
    expect(gain).toBeCloseTo(HIGHEST, 8);
    expect(frequency * (sampleTime || 1)).toBeCloseTo(centre, 3);
    expect(exact).toBe(true);
  });
});
