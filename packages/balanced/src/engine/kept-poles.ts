import { Complex } from '@mor/linalg';
import { type SchurRealization, unstablePolesOf } from '@mor/lti/internal';
import type { Variant } from './analysis.js';

/** The fields of a variant that keep the split-off part of a model, and say so. */
export function keptPart(
  part: SchurRealization | undefined,
): Pick<Variant, 'kept' | 'keptIsStable'> & { warnings: string[] } {
  if (!part || part.poles.length === 0) return { warnings: [] };
  const { length } = part.poles;
  const unstable = unstablePolesOf(part).length;
  const kind = unstable === 0 ? 'slow' : unstable === length ? 'unstable or marginal' : 'unstable or slow';
  const listed = part.poles.slice(0, 4).map((pole) => Complex.format(pole, 4));
  return {
    kept: part.system,
    keptIsStable: unstable === 0,
    warnings: [
      `Kept ${length} ${kind} pole${length > 1 ? 's' : ''} (${listed.join(', ')}${length > 4 ? ', ...' : ''}); only the rest of the model was reduced.`,
    ],
  };
}
