import { maximum } from '../reference/calculus.js';
import { distance } from '../reference/distance.js';
import { solve } from '../reference/elimination.js';
import { allFrequencies, type Linear, responseOf } from '../reference/linear.js';
import { resolvingPoints } from '../reference/phase.js';
import type { Run } from './run.js';

/** A bound that a result reports, with the true value of what it bounds. */
export interface Bounded {
  readonly bound: number;
  readonly truth: number;
}

/** The bound on the peak of the weighted error over all frequencies, under whichever name the focus gives it. */
export function peakBound({ subject, options, result, error }: Run): Bounded | undefined {
  if (result.errorBound !== null) return { bound: result.errorBound, truth: error };
  if (result.details.peakErrorBound === undefined) return undefined;
  const { inputWeight, outputWeight } = options;
  return {
    bound: Number(result.details.peakErrorBound),
    truth: distance(subject.model, result.model, { norm: 'hinf', inputWeight, outputWeight }),
  };
}

/** The bound on the peak of `G⁻¹ (G − Gr)`. */
export function relativeBound({ subject, result }: Run): Bounded | undefined {
  if (result.details.relativeErrorBound === undefined) return undefined;
  const reduced = result.model as Linear;
  const [G, Gr] = [subject.model as Linear, reduced].map(responseOf);
  return {
    bound: Number(result.details.relativeErrorBound),
    truth: maximum(
      (at) => solve(G(at), G(at).minus(Gr(at))).gain(),
      resolvingPoints(reduced, allFrequencies(reduced)),
    ),
  };
}
