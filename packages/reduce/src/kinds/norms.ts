import type { MeasuredNorm } from '@mor/lti';
import type { ModelNorms } from '../inspect/types.js';

/** The norms of a model as one result, with the larger of their relative uncertainties. */
export function normsOf(h2: MeasuredNorm, hinf?: MeasuredNorm): ModelNorms {
  const norms = hinf ? [h2, hinf] : [h2];
  const uncertainty = Math.max(
    ...norms.map(({ value, uncertainty = 0 }) => uncertainty && uncertainty / value),
  );
  return {
    h2: h2.value,
    hinf: hinf?.value ?? null,
    exact: norms.every(({ exact }) => exact),
    ...(uncertainty > 0 && { uncertainty }),
  };
}
