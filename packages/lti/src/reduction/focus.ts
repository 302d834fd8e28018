import { MorError } from '@mor/linalg';
import { requireSameTime, requireStateSpace, type StateSpace } from '../model/state-space.js';

/** Frequencies `[low, high]` in rad/s, in discrete time too. `high` may be `Infinity`, there the Nyquist frequency. */
export type Band = readonly [low: number, high: number];

/**
 * Times `[start, end]` in seconds; `end` may be `Infinity`. In discrete time it holds the impulse response at
 * `start < k · sampleTime ≤ end`, and the feedthrough if `start` is 0.
 */
export type TimeWindow = readonly [start: number, end: number];

/** Where the accuracy of a reduced model matters. With no field set: everywhere. */
export interface Focus {
  readonly band?: Band;
  readonly window?: TimeWindow;
  /** V in the error `W (G − Gr) V`. It needs an output for each input of G. */
  readonly inputWeight?: StateSpace;
  /** W in the error `W (G − Gr) V`. It needs an input for each output of G. */
  readonly outputWeight?: StateSpace;
}

/** The band in the units of the poles: rad/s, or rad/sample within `[0, π]`. Throws if it is empty or past Nyquist. */
export function normalizedBand(band: Band, sampleTime: number): [number, number] {
  requireInterval(band, 'band', 'rad/s');
  if (sampleTime === 0) return [band[0], band[1]];
  const nyquist = Math.PI / sampleTime;
  const [low, high] = [band[0], band[1] === Infinity ? nyquist : band[1]];
  if (low >= nyquist || high > nyquist * (1 + 1e-9)) {
    throw new MorError(
      'invalid-argument',
      `The band [${band[0]}, ${band[1]}] rad/s reaches past the Nyquist frequency, ${nyquist} rad/s at the sample ` +
        `time ${sampleTime} s. End it there or below.`,
    );
  }
  return [low * sampleTime, high >= nyquist * (1 - 1e-15) ? Math.PI : high * sampleTime];
}

/** The window in seconds or, in discrete time, as the half-open range `[n1, n2)` of the powers of A in it. */
export function normalizedWindow(window: TimeWindow, sampleTime: number): [number, number] {
  requireInterval(window, 'window', 's');
  if (sampleTime === 0) return [window[0], window[1]];
  const [first, end] = window.map((time) => Math.floor((time / sampleTime) * (1 + 1e-12) + 1e-9));
  if (end > first) return [first, end];
  throw new MorError(
    'invalid-argument',
    `The window [${window[0]}, ${window[1]}] s holds no step at the sample time ${sampleTime} s. Widen it.`,
  );
}

/** Throws unless the band, the window and the sizes and sample times of the weights suit the model. */
export function requireFocusFits(
  system: StateSpace,
  { band, window, inputWeight, outputWeight }: Focus,
): void {
  requireStateSpace(system);
  if (band !== undefined) normalizedBand(band, system.sampleTime);
  if (window !== undefined) normalizedWindow(window, system.sampleTime);
  for (const [weight, side, facing] of [
    [inputWeight, 'input', 'output'],
    [outputWeight, 'output', 'input'],
  ] as const) {
    if (weight === undefined) continue;
    requireStateSpace(weight, `The ${side} weight`);
    requireSameTime(weight, system, [`The ${side} weight`, 'the model']);
    const [has, needs] = [weight[`${facing}s`], system[`${side}s`]];
    if (has === needs) continue;
    throw new MorError(
      'dimension-mismatch',
      `The ${side} weight needs an ${facing} for each ${side} of the model: ${needs}, but it has ${has}.`,
    );
  }
}

function requireInterval(interval: readonly [number, number], name: string, unit: string): void {
  const isNumber = (value: unknown): boolean => typeof value === 'number' && !Number.isNaN(value);
  if (!Array.isArray(interval) || interval.length !== 2 || !interval.every(isNumber)) {
    throw new MorError('invalid-argument', `The ${name} must be two numbers in ${unit}, such as [0, 10].`);
  }
  const [start, end] = interval;
  if (start >= 0 && start < end) return;
  const fault = start < 0 ? 'starts below 0' : 'is empty';
  throw new MorError(
    'invalid-argument',
    `The ${name} [${start}, ${end}] ${unit} ${fault}: it needs 0 ≤ start < end.`,
  );
}
