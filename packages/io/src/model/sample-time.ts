import { MorError } from '@mor/linalg';
import { hasSize, isEmpty, realMatrix, unreadable } from './matrices.js';
import type { Lookup } from './lookup.js';
import { findName, type Found } from './scope.js';

/** The names of the sample time; the last is where Octave's control objects keep it. */
const sampleTimeNames = ['Ts', 'sampleTime', 'dt', 'tsam', 'lti.tsam'];

/** MATLAB's and Octave's marks for "discrete, at an unspecified rate" and for a static gain. */
const [UNSPECIFIED, STATIC_GAIN] = [-1, -2];

/** The sample time from the file or from `given`, which must agree; `undefined` if neither has one. */
export function resolveSampleTime(lookup: Lookup, given: number | undefined): number | undefined {
  const [first, ...others] = candidates(lookup);
  if (!first) return given;
  const stored = numberIn(first);
  for (const other of others)
    if (numberIn(other) !== stored) lookup.ignore(other, `differs from ${first.name}`);
  if (stored === STATIC_GAIN && first.name === 'tsam') return given ?? 0;
  if (stored === UNSPECIFIED) {
    if (given === undefined)
      lookup.warn(`${first.name} = -1 marks a discrete model of unspecified rate; 1 s is assumed.`);
    return given ?? 1;
  }
  if (!(stored >= 0 && Number.isFinite(stored))) {
    throw new MorError(
      'invalid-file',
      `${first.name} is ${stored}, but a sample time is positive, or 0 for continuous time.`,
    );
  }
  // The tolerance admits a sample time that was saved in single precision.
  if (given === undefined || Math.abs(given - stored) <= 1e-7 * stored) return given ?? stored;
  throw new MorError(
    'sample-time-mismatch',
    `The sample time ${given} was given, but the file has ${first.name} = ${stored}. Leave out one of the two.`,
  );
}

function numberIn(found: Found): number {
  return realMatrix(found).get(0, 0);
}

function candidates(lookup: Lookup): Found[] {
  const isUsable = (found: Found | undefined): found is Found => {
    if (!found || isEmpty(found.value)) return false;
    if (found.value.type === 'unreadable') throw unreadable(found.name, found.value.reason);
    if (hasSize(found.value, 1, 1)) return true;
    // `ts` and `dt` are also common names for a vector of times.
    if (found.name !== 'Ts' && found.value.type === 'dense')
      return !!lookup.ignore(found, 'is not one number');
    throw new MorError('invalid-file', `${found.name} must be one number: the sample time in seconds.`);
  };
  const inside = sampleTimeNames.map((name) => lookup.find(name)).filter(isUsable);
  if (inside.length > 0 || !lookup.scope.path) return inside;
  const beside = [findName(lookup.file.variables, 'Ts')].filter(isUsable);
  if (beside.length > 0)
    lookup.warn(`${beside[0].name} stands outside ${lookup.scope.path}, and is taken as its sample time.`);
  return beside;
}
