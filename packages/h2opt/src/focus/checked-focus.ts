import { MorError } from '@mor/linalg';
import { type DenseStateSpace, type Focus, schurForm, type StateSpace } from '@mor/lti';
import { normalizedBand, normalizedWindow, requireFocusFits } from '@mor/lti/internal';
import { bandLimit, type Limit, windowLimit } from './limit.js';
import { Weight } from './weight.js';

/** A focus that suits its model: a limit, or weights, or nothing. */
export interface CheckedFocus {
  readonly limit?: Limit;
  readonly inputWeight?: Weight;
  readonly outputWeight?: Weight;
}

/** The limit of a focus, or nothing if it covers all frequencies or times. */
export function checkLimit({ band, window }: Focus, sampleTime: number): Limit | undefined {
  if (band !== undefined && window !== undefined) throw combined('a band and a window');
  if (band !== undefined) {
    const interval = normalizedBand(band, sampleTime);
    const top = sampleTime > 0 ? Math.PI : Infinity;
    return interval[0] === 0 && interval[1] === top ? undefined : bandLimit(interval);
  }
  if (window === undefined) return undefined;
  const interval = normalizedWindow(window, sampleTime);
  return interval[0] === 0 && interval[1] === Infinity ? undefined : windowLimit(interval);
}

/** Checks the focus against the model. */
export function checkFocus(system: StateSpace, focus: Focus): CheckedFocus {
  requireFocusFits(system, focus);
  const limit = checkLimit(focus, system.sampleTime);
  const [inputWeight, outputWeight] = (['input', 'output'] as const).map((side) => {
    const weight = focus[`${side}Weight`];
    if (!weight) return undefined;
    if (limit) throw combined(`a ${limit.kind} and a weight`);
    const model: DenseStateSpace = { ...schurForm(weight), sampleTime: system.sampleTime };
    return Weight.checked(model, side);
  });
  return { limit, inputWeight, outputWeight };
}

/** The focus of the dual model. */
export function dualFocus({ limit, inputWeight, outputWeight }: CheckedFocus): CheckedFocus {
  return { limit, inputWeight: outputWeight?.dual(), outputWeight: inputWeight?.dual() };
}

/** Throws if the focus has a weight. */
export function refuseWeights({ inputWeight, outputWeight }: Focus, method: string): void {
  if (!inputWeight && !outputWeight) return;
  throw new MorError('unsupported', `${method} takes a band or a window, but no weight.`);
}

/** Throws if any focus is set. */
export function refuseFocus({ band, window, inputWeight, outputWeight }: Focus, method: string): void {
  if (!(band ?? window ?? inputWeight ?? outputWeight)) return;
  throw new MorError('unsupported', `${method} takes no band, window or weight. Use irka, which takes them.`);
}

function combined(both: string): MorError {
  return new MorError(
    'unsupported',
    `The H2 methods take a band, a window or weights, but not ${both} together. Drop one; a band-pass ` +
      'weight can stand for a band.',
  );
}
